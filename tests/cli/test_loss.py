"""How the command takes dispersive materials and open boundaries, and what it says and writes."""

import cmath
import csv
import math
import unittest

import meshio

from support import JobTest

# A guide of 2 by 1 um, whose first mode has n^2 = eps - wavelength^2 / 16.
FILLED = "modes half_filled.geo --set width=2 --set lower=0.5 --set upper=0.5 --unit um --tol 1e-9 "
WIRE = "modes wire.geo --eps core=12.08 --eps oxide=2.085 --wavelength 1.55 --tol 1e-3 "
SLAB = "modes slab.geo --open left --open right --index 1.45 "
ROWS = [(w, 1.2 + 0.3 * w, 0.05 * w) for w in (0.5, 0.7, 0.8, 1.1, 1.5)]


def lines(pattern):
    return "".join(pattern.format(w=w, nm=1000 * w, n=n, k=k) for w, n, k in ROWS)


class Loss(JobTest):
    def check_filling(self, options, eps):
        found = complex(*self.report(FILLED + "--wavelength 1 " + options)["n_eff"][0])
        self.assert_close([found], [cmath.sqrt(eps - 1 / 16)], 1e-9)

    def test_tables_as_they_are_exported_and_saved(self):
        side_by_side = "wl,n,k\n" + lines("{w},{n},{k}\n")
        for text in ("wl,n\r\n" + lines("{w},{n}\r\n") + "\r\nwl,k\r\n" + lines("{w},{k}\r\n"),
                     side_by_side, "\ufeff" + side_by_side + ",,\n", lines("{w} {n} {k}\n"),
                     side_by_side.replace(",", ";").replace(".", ","),
                     '"Wavelength, nm","n","k"\n' + lines('"{nm}","{n}","{k}"\n')):
            (self.folder / "my glass.CSV").write_bytes(text.encode())
            self.check_filling("--index 'my glass.CSV'", (1.5 + 0.05j) ** 2)
        self.refuses(FILLED + "--index 'my glass.CSV' --wavelength 1.6", 1, "from 0.5 to 1.5")

    def test_a_bad_table_names_its_line(self):
        (self.folder / "bad.csv").write_text("wl,n\n0.5,1.5\n0.9,1.4x\n")
        self.refuses(FILLED + "--index bad.csv --wavelength 0.6", 1, "line 3")
        (self.folder / "bad.csv").write_text("wl,eps1,eps2\n0.5,1.5,0\n0.9,1.4,0\n")
        self.refuses(FILLED + "--index bad.csv --wavelength 0.6", 1, "neither n nor k")

    def test_coefficients_and_formulas(self):
        energy = 1.239841984332
        self.check_filling("--drude-lorentz 3,2,0.1", 1 + 9 / (4 - energy ** 2 - 0.1j * energy))
        self.check_filling("--sellmeier 1.2,0.04", 1 + 1.2 / 0.96)
        self.refuses(FILLED + "--sellmeier 0,1.2,0.04 --wavelength 1", 2, "pairs")
        self.check_filling("--index 1.5+0.1*i*lambda", (1.5 + 0.1j) ** 2)

    def test_a_sweep_gives_loss_and_dispersion(self):
        self.call(FILLED + "--eps 2+0.01i --wavelength 0.98:1.02:5 --csv out.csv")
        with open(self.folder / "out.csv", newline="") as file:
            row = list(csv.DictReader(file))[2]
        n = cmath.sqrt(2 + 0.01j - 1 / 16)
        self.assert_close([float(row["loss_db_per_m"])],
                          [40e6 * math.pi * n.imag / math.log(10)], 1e-6)
        self.assert_close([float(row["dispersion_ps_per_nm_km"])],
                          [((2 + 0.01j) / (16 * n ** 3)).real * 1e12 / 299792458], 1e-5)

    def test_a_lossy_line_at_a_low_frequency(self):
        # The static limit, where the line's mode no longer depends on the frequency.
        line = "modes ms_thick.geo --eps sub=4.3+0.08i --unit mm --tol 1e-5 "
        slow, fast = (complex(*self.report(line + options)["n_eff"][0])
                      for options in ("--frequency 1kHz --count 2", "--frequency 1MHz"))
        self.assert_close([slow], [fast], 2e-5)

    def test_a_closed_bend_draws_a_warning(self):
        self.assertIn("no bend loss", self.call(WIRE + "--bend 2").stderr)
        self.assertNotIn("no bend loss", self.call(WIRE + "--bend 2 --open right").stderr)

    def test_a_bound_mode_has_no_loss(self):
        self.assertEqual(self.report(WIRE + "--open boundary")["n_eff"][0][1], 0)

    def test_a_rib_leaks_only_into_a_faster_slab(self):
        rib = "modes rib.geo --eps silicon=12.08 --eps oxide=2.085 --wavelength 1.55 --tol 1e-3 "
        self.assertEqual(self.report(rib + "--open boundary")["loss_error_estimates"], [0])
        # The TM mode is slower than the TE wave of the slab.
        leaky = self.report(rib + "--open boundary --target 1.7")
        self.assertLess(leaky["te_fraction"][0], 0.5)
        self.assertGreater(leaky["n_eff"][0][1], 1e-5)

    def test_tails_far_longer_than_the_window(self):
        # Roots of the slab's and the fibre's equations.
        for line, right in ((SLAB + "--index core=1.456 --wavelength 1.55", 1.4503935134),
                            (SLAB + "--index core=1.456 --wavelength 1.55 --order 4", 1.4503935134),
                            (SLAB + "--index core=1.7 --wavelength 1.75 --target 1.4502",
                             1.45013021),
                            ("modes fibre.geo --index 1.444 --index core=1.45 --set radius=4.1 "
                             "--set window=8 --open boundary --wavelength 4", 1.444067755)):
            self.assert_close([complex(*self.report(line)["n_eff"][0])], [right], 1e-6)

    def test_a_sweep_ends_at_a_cut_off(self):
        done = self.call(SLAB + "--index core=1.7 --wavelength 1.6:1.8:3 --count 2", 1)
        self.assertIn("lost at the wavelength 1.8,", done.stderr)

    def test_the_error_of_the_dispersion_grows_in_tiny_steps(self):
        fine, wide = (self.report(SLAB + "--index core=1.7 --wavelength " + steps)["sweep"][1]
                      for steps in ("1.54995:1.55005:3", "1.549:1.551:3 --tol 1e-10"))
        self.assertLess(abs(fine["dispersion"][0] - wide["dispersion"][0]),
                        fine["dispersion_error_estimates"][0])

    def test_resonances_do_not_depend_on_a_wide_window(self):
        report = self.report("eigen fibre.geo --eps core=4 --open boundary --tol 1e-4 --count 3 "
                             "--set window=6")
        self.assert_close([complex(*omega) for omega in report["omega"]],
                          [1.115540 - 0.239628j] + [1.823886 - 0.292127j] * 2, 1e-4)

    def test_a_slope_at_the_open_boundary_draws_a_warning(self):
        line = SLAB + "--index 1.45+0.05*exp(-x^2) --wavelength 1.55 --tol 1e-3"
        self.assertIn("still changes", self.call(line).stderr)
        self.assertNotIn("still changes", self.call(line + " --set margin=5").stderr)

    def test_adaptivity_takes_the_materials_at_the_wavelength_of_the_source(self):
        found, right = (self.report(f"solve lshape --eps {eps} --wavelength 4 --fx y --adapt 2000")
                        for eps in ("2+0.4/lambda", "2.1"))
        self.assert_close([found["norm_l2"], complex(*found["singular_coefficients"][0]["value"])],
                          [right["norm_l2"], complex(*right["singular_coefficients"][0]["value"])],
                          1e-4)

    def test_a_core_in_an_endless_metal(self):
        line = ("modes fibre.geo --eps cladding=-20+1i --eps core=2.25 --wavelength 2 --tol 1e-3 "
                "--count 5")
        closed, opened = ([complex(*n) for n in self.report(line + walls)["n_eff"]]
                          for walls in ("", " --open boundary"))
        self.assert_close(opened, closed, 2e-3)

    def test_drives_that_make_no_sense(self):
        line = "solve square --omega2 4 --open boundary --current "
        self.refuses(line + "1,0.5", 1, "too near the open boundary")
        self.refuses(line + "0.5,0 --pec bottom", 1, "shorts it")
        self.refuses(line + "0.5,0.5 --plane-wave 0 --polarisation out-of-plane", 1, "each alone")

    def test_surroundings_alone_have_no_modes(self):
        self.refuses("modes fibre.geo --open boundary --wavelength 4", 1, "0 modes were found")
        self.refuses("eigen fibre.geo --open boundary", 1, "0 resonances were found")
        self.refuses("modes frame --open top --wavelength 30", 1, "distant wall")

    def test_files_show_the_users_domain(self):
        self.call(WIRE + "--open boundary --bend 1 --output out.vtu --plot out.svg")
        self.assertAlmostEqual(abs(meshio.read(self.folder / "out.vtu").points[:, 0]).max(), 0.65)

    def test_the_far_field_averages_to_the_scattering_width(self):
        line = "solve body.geo --set sides=3 --eps core=4 --open boundary --wavelength 3 "
        report = self.report(line + "--plane-wave 30 --far-field far.csv")
        with open(self.folder / "far.csv", newline="") as file:
            widths = {int(row["degrees"]): float(row["width"]) for row in csv.DictReader(file)}
        self.assert_close([sum(widths[angle] for angle in range(360)) / 360, widths[210]],
                          [report["scattering_width"], report["backward_width"]], 1e-6)
        self.call(line + "--plane-wave 30 --far-field far.svg")
        self.assertIn("scattering width", (self.folder / "far.svg").read_text())

    def test_an_axial_source(self):
        report = self.report("solve square --omega2 4 --polarisation out-of-plane "
                             "--fz sin(pi*x)*sin(pi*y)")
        self.assert_close([report["norm_l2"]], [0.5 / (2 * math.pi ** 2 - 4)], 1e-6)


if __name__ == "__main__":
    unittest.main()
