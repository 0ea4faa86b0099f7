"""Users' own files and names, in tests/jobs, against values that come from elsewhere."""

import math
import unittest

from support import JobTest

BOX = (math.pi / 2.3) ** 2


class Inputs(JobTest):
    def holds(self, line, right, tolerance=1e-6, digits=10, mode=0):
        """Within the tolerance, and within the estimate as far as the right value has digits."""
        report = self.report(line)
        value = report["n_eff"][mode][0] if "n_eff" in report else report["eigenvalues"][mode]
        self.assert_close([value], [right], tolerance)
        self.assert_close([value], [right], report["error_estimates"][mode] + 10.0 ** (1 - digits))

    def test_names_with_underscores(self):
        # The first root of J0(k / 4) Y0(k) = J0(k) Y0(k / 4), squared.
        self.holds("eigen coax_named.geo --polarisation out-of-plane --count 1", 16.79102678)
        self.holds("eigen box_named.geo --count 1", BOX)
        self.holds("eigen box_named.geo --pmc left_wall --count 1", BOX / 4)

    def test_walls_without_a_name(self):
        self.holds("eigen unnamed_wall.geo --pmc unnamed --count 1", BOX)
        self.holds("eigen unnamed_wall.geo --pmc left --count 1", BOX)
        self.holds("eigen box_named.geo --pmc boundary --count 1", BOX + math.pi ** 2)
        self.refuses("eigen crescent.geo --pmc top", 1, "no edge runs along")

    def test_an_unrolled_script(self):
        self.holds("eigen box.geo_unrolled --count 1", BOX)

    def test_a_region_of_copper_is_as_if_cut_out(self):
        line = "modes ms_region.geo --eps sub=3.66 --pec copper --unit mm --frequency 10GHz"
        self.holds(line, 1.694053, 2e-6, digits=7)
        self.assertIn("copper is a conductor", self.call(line + " --order 1").stdout)
        self.assertNotIn("no wall", self.call(line + " --order 1").stdout)
        self.refuses("eigen ms_region.geo --pec copper --probe 0,0.52", 1, "in a conductor")
        self.refuses("eigen ms_region.geo --pmc copper", 1, "no curve 'copper'")

    def test_a_parameter_and_indices(self):
        self.holds("modes soi.geo --set w=0.45 --index si=3.476 --index ox=1.444 --wavelength 1.55",
                   2.3531534, 2e-6, digits=8)
        self.refuses("mesh soi.geo --set width=1", 1, "no use of 'width'")
        self.refuses("mesh soi.geo --set w=wide", 2, "a number")
        self.refuses("mesh square --set w=1", 2, ".geo files")
        self.refuses("eigen square --index -2", 1, "must be positive")
        graded = [self.report(f"eigen square --order 2 {material}")["eigenvalues"]
                  for material in ("--index 1+x", "--eps (1+x)^2")]
        self.assert_close(*graded, 1e-10)

    def test_splines_cusps_and_typed_arcs(self):
        self.holds("eigen spline.geo --count 1", 3.4967710, digits=8)
        self.holds("eigen spline.geo --count 1 --tol 1e-9", 3.4967710, digits=8)
        self.holds("eigen crescent.geo --count 3", 6.5908032, digits=8, mode=2)  # conformal map
        self.holds("eigen arcs.geo --count 1", 3.38996, 1e-4, digits=5)  # the unit disk
        self.assertIn("curves 1, 3", self.call("mesh arcs.geo").stderr)

    def test_a_fibre_meshed_with_straight_cells(self):
        # Its holes are polygons, so every vertex on them is weakly singular.
        # The index is that of orders 3 and 4.
        self.call("mesh holey_faceted.geo --output holey.msh")
        self.holds("modes holey.msh --eps silica=2.085 --wavelength 1.55 --tol 1e-4", 1.413505,
                   1e-4, digits=6)

    def test_cells_in_no_region_are_reported(self):
        self.assertIn("in no region", self.call("mesh partly_tagged.geo").stderr)
        self.assertEqual(self.call("mesh box_named.geo").stderr, "")

    def test_units_as_engineers_type_them(self):
        # A square guide of 1 inch has its cut-off at c / (2 inch).
        for unit, size in (("in", 1), ("mil", 1000)):
            report = self.report(f"eigen square --count 1 --unit {unit}")
            self.assert_close(report["frequencies_hz"], [299792458 / 0.0508 * size], 1e-6)
        line = "modes square --order 1 --unit in --frequency "
        for text in ("10GHz", "'10 ghz'", "1e4MHz", "0.01THz", "1e10Hz", "1e10"):
            self.assert_close([self.report(line + text)["frequency_hz"]], [1e10], 1e-14)
        steps = self.report(line + "8000MHz:12GHz:3")["sweep"]
        self.assert_close([step["frequency_hz"] for step in steps], [8e9, 1e10, 12e9], 1e-14)
        for text in ("10G", "10mHz", "8:12GHz:3", "8GHz:12GHz:3GHz", "-1GHz"):
            self.refuses(line + text, 2, "10GHz")

    def test_sources_per_region(self):
        line = "solve box_named.geo --omega2 3 --order 3 --probe 0.4,0.3 "
        for by_region, by_formula in (
                ("--fy air=y", "--fy 'x>1?y:0'"),
                ("--fx air=1 --fy x", "--fx x>1 --fy x"),
                ("--fy 2 --fy air_gap=1 --fy-im air=x", "--fy 'x>1?2:1' --fy-im 'x>1?x:0'"),
                ("--fy air_gap=1 --fy 2", "--fy 2")):
            found = [self.report(line + given)["probes"][0] for given in (by_region, by_formula)]
            self.assert_close(*[[complex(*probe["ey"])] for probe in found], 1e-10)
        self.refuses(line + "--fx glass=1", 1, "no region 'glass'")


if __name__ == "__main__":
    unittest.main()
