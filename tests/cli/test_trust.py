"""Problems on which a tolerance is easily deceived, against values that come from elsewhere."""

import math
import unittest

from support import JobTest

OUT_OF_PLANE = " --polarisation out-of-plane"
STRIP = " --eps si=12.082576 --eps ox=2.085136 --wavelength 1.55 --count 2"
PEAK = "eigen square --count 1 --eps 1+50*exp(-((x-0.37)^2+(y-0.58)^2)/0.005^2)" + OUT_OF_PLANE
WAFER = "modes buried.geo --eps core=4 --eps oxide=2.085 --eps si=12.08 --tol 1e-4 --in core "


class Trust(JobTest):
    def holds(self, line, *right, known=1e-9):
        """Within the estimate, as far as the right values are known."""
        report = self.report(line)
        values = report.get("eigenvalues") or [n[0] for n in report.get("n_eff", [])]
        for found, exact, estimate in zip(values or [report["norm_l2"]], right,
                                          report["error_estimates"]):
            self.assert_close([found], [exact], estimate + known)

    def test_a_mode_near_the_target_has_many_waves_in_one_cell(self):
        self.holds("eigen square --eps 1000,0,1 --target 9.4847 --count 1",
                   (31 * math.pi) ** 2 / 1000)
        self.holds("eigen film.geo --eps r2=1000 --target 200.826 --count 1" + OUT_OF_PLANE,
                   200.8260131)

    def test_the_null_vector_is_no_mode(self):
        report = self.report("eigen strip_1e-5.geo --count 2 --target 12 --method hodge --order 4")
        self.assert_close(report["eigenvalues"], [math.pi ** 2, 4 * math.pi ** 2], 1e-3)

    def test_a_cluster_far_from_zero(self):
        self.holds("eigen strip_1e-3.geo --count 3 --tol 1e-8" + OUT_OF_PLANE,
                   *(math.pi ** 2 * (1e6 + m * m) for m in (1, 2, 3)), known=0)

    def test_corners_of_mu(self):
        # By Keller's duality, a checkerboard acts as the geometric mean of its two materials.
        self.holds("modes checkerboard --pmc left --pmc right --mu diagonal=10 --wavelength 1e6 "
                   "--tol 1e-4", 10 ** 0.25)

    def test_narrow_data(self):
        # From NGSolve at orders 5 and 7, and from Fourier series.
        self.holds(PEAK, 19.4853257, known=1e-8)
        self.holds("solve square --omega2 30 --tol 1e-4 --fx "
                   "sin(pi*y)+1e4*exp(-((x-0.62)^2+(y-0.33)^2)/0.002^2)", 0.59264, known=2e-5)
        self.holds("solve square --omega2 5 --tangential bottom=(x>0.36&&x<0.37)?100:1,0 "
                   "--tol 1e-2", 2.329, known=5e-4)
        self.holds("solve square --omega2 30 --fx exp(-((x-0.37)^2+(y-0.58)^2)/0.02^2)",
                   0.00060926377, known=2e-8)

    def test_the_resolution_sets_what_is_found(self):
        # To first order a thin sheet lowers 2 pi^2 by its weight times 2 sin^2(pi x).
        line = ("eigen square --count 1 --tol 1e-4 --eps 1+20*exp(-((x-0.3137)/1e-4)^2)"
                + OUT_OF_PLANE)
        weight = 20 * 1e-4 * math.sqrt(math.pi) * 2 * math.sin(math.pi * 0.3137) ** 2
        self.holds(line + " --resolution 5e-4 --tol 1e-3", 2 * math.pi ** 2 / (1 + weight),
                   known=1e-4)
        self.refuses(line + " --resolution 2", 2, "from 1e-05 to 1")
        self.refuses("eigen square --order 2 --resolution 0.01", 2, "--resolution is for --tol")

    def test_a_budget_that_ends_the_survey_leaves_no_estimate(self):
        report = self.report(PEAK + " --tol 1e-2 --max-unknowns 150", 1)
        self.assertEqual(report["error_estimates"], [None])

    def test_kinks_and_steep_slopes(self):
        # From spectral elements in one dimension.
        self.holds("eigen square --eps 1+4*abs(x-0.83) --count 1 --tol 1e-5" + OUT_OF_PLANE,
                   8.01556344)
        self.holds("eigen square --eps 2+tanh((x-0.52)/0.01) --count 1 --tol 1e-3", 4.8350912,
                   known=2e-8)

    def test_the_skin_of_a_good_conductor(self):
        # From a series of Bessel functions.
        self.holds("solve rod.geo --eps r1=1+1e7i --omega2 10 --tol 1e-4 "
                   "--tangential c2=-sin(theta)*cos(theta),cos(theta)^2", 1.19905, known=1e-5)

    def test_the_error_of_an_iterative_solver_is_in_the_estimate(self):
        self.holds("eigen square --count 1 --tol 1e-9 --solver iterative", math.pi ** 2, known=0)

    def test_a_guide_above_a_wafer(self):
        # Mode 194 of all, at order 3.
        self.holds(WAFER + "--wavelength 1.55", 1.6407, known=1e-4)
        steps = self.report(WAFER + "--wavelength 1.55:1.57:3")["sweep"]
        for step in steps:
            shares = {region["name"]: region["shares"][0] for region in step["power_shares"]}
            self.assertLess(shares["si"], 0.01)
        self.assertGreater(steps[0]["n_eff"][0][0], steps[2]["n_eff"][0][0])
        self.refuses(WAFER + "--wavelength 1.55 --in cladding", 1, "cladding")

    def test_a_mode_may_have_a_higher_index_than_its_region(self):
        # The strip's second mode has 56% of its power in the oxide.
        self.holds("modes soi.geo --tol 1e-3 --in ox" + STRIP + " --count 1", 1.770262576)

    def test_many_modes(self):
        # From the exact equation of the first.
        self.holds("modes multimode.geo --eps core=2.1425 --eps clad=2.1025 --wavelength 0.8 "
                   "--count 40 --tol 1e-5", 1.463444822)

    def test_the_core_mode_of_a_holey_fibre(self):
        line = "modes pcf.geo --eps silica=2.085136 --wavelength 1.55 "
        self.assertIn("held by the outer wall", self.call(line + "--tol 1e-3").stderr)
        # Modes 7 and 8 of all.
        self.holds(line + "--target 1.4185 --count 2 --tol 1e-5", 1.418475, 1.418475, known=1e-6)

    def test_a_window_that_is_too_small(self):
        self.assertIn("widen the window", self.call("modes soi_small.geo" + STRIP).stderr)
        self.assertEqual(self.call("modes soi_small.geo --pec boundary" + STRIP).stderr, "")
        self.assertEqual(self.call("modes soi.geo --tol 1e-4" + STRIP).stderr, "")


if __name__ == "__main__":
    unittest.main()
