"""Lossy, open, bent and dispersive problems from geometry and tolerance alone.

The values are roots of exact equations, solved with 30 digits, except where a test says otherwise.
With M2D_STUDY set, the slow ones run at the full tolerance too.
"""

import os
import unittest

from support import JobTest

SLOW = 1e-8 if "M2D_STUDY" in os.environ else 1e-5
AXIAL = " --polarisation out-of-plane"
BOX = "modes half_filled.geo "
WR90 = BOX + "--unit mm --frequency 10GHz --set width={} --set lower={b} --set upper={b} "
PLASMON = (BOX + "--set width=0.1 --set lower=0.1 --set upper=0.5 --eps upper=2.25 --pmc left "
           "--pmc right --wavelength 0.633 --eps lower=")
FIBRE = "modes fibre.geo --set radius={} --set window={} "
HOLE = FIBRE.format(3, 3.5) + "--index cladding=1.45 --open boundary --wavelength 1 "
SLAB = "modes slab.geo --index 1.45 --index core=1.7 --wavelength 1.55 --open left --open right "
WIRE = "modes wire.geo --eps core=12.08 --eps oxide=2.085 --wavelength 1.55 --open boundary "
DISK = "eigen fibre.geo --eps core=4 --open boundary --count 2 "
SILICA = "0.6961663,0.00467914825849,0.4079426,0.01351206307396,0.8974794,97.934002537921"


class Table(JobTest):
    def holds(self, line, *right, tolerance=1e-8, known=1e-12, loss_known=1e-9):
        """Each right value is found, within the estimates. It is itself `known` so far, and its
        imaginary part so far relative to that."""
        report = self.report(f"{line} --tol {tolerance} --loss-tol 1e-3")
        modes = list(zip((complex(*value) for value in report.get("n_eff") or report["omega"]),
                         report["error_estimates"], report["loss_error_estimates"]))
        for exact in right:
            found, error, loss_error = mode = min(modes, key=lambda m: abs(m[0] - exact))
            modes.remove(mode)
            self.assertLessEqual(error, tolerance, line)
            self.assert_close([found], [exact], error + known)
            self.assertLessEqual(loss_error, 1.001e-3 * abs(exact.imag), line)
            self.assertLessEqual(abs(found.imag - exact.imag),
                                 loss_error + loss_known * abs(exact.imag), line)
        return report

    def test_lossy_guides(self):
        self.holds(WR90.format(22.86, b=5.08) + "--eps 2.25+0.0225i --count 2",
                   1.349114019107 + 8.338805943e-3j, 0.728282241162 + 1.544730788e-2j)
        self.holds(BOX + "--eps lower=2.45+0.5i --wavelength 2.25",
                   0.488514647529 + 0.126029018727j)
        fibre = FIBRE.format(0.6, 4) + "--wavelength 1.5 --count 2 --eps core="
        self.holds(fibre + "8+0.5i", *[2.685550602798 + 0.092234758943j] * 2)
        self.holds(fibre + "8+1e-8i", *[2.684019321609 + 1.845675687e-9j] * 2)

    def test_metals(self):
        self.holds(FIBRE.format(0.025, 1) + "--eps core=-18+0.5i --eps cladding=2.25 "
                   "--wavelength 0.633", 2.576620291957 + 0.031961696790j)
        self.holds(PLASMON + "-18+0.5i", 1.604839133054 + 3.091818102e-3j)

    def test_lossy_cavities(self):
        cavity = "eigen half_filled.geo --eps lower=2.45+0.5i --count 1"
        self.holds(cavity + AXIAL, 5.637058736379 - 0.457051714323j)
        self.holds(cavity, 2.574688821897 - 0.097497546383j)

    def test_a_hollow_fibre(self):
        self.holds(HOLE + "--target 0.992 --count 2", *[0.992000048493 + 1.269649024e-3j] * 2)
        self.holds(HOLE + "--target 0.9797 --count 4", 0.980045550762 + 4.463015760e-3j,
                   0.979281117592 + 2.109161066e-3j, tolerance=SLOW)

    def test_six_holes(self):
        # By multipoles, to all digits.
        self.holds("modes six_holes.geo --index silica=1.45 --open boundary --wavelength 1.45 "
                   "--count 3", *[1.445395232149 + 3.194525e-8j] * 2, 1.438583647291 + 5.310787e-7j,
                   tolerance=SLOW, loss_known=4e-7)

    def test_a_wire_that_leaks_into_its_wafer(self):
        # By two other codes, to one unit of the last digit.
        self.holds("modes leaky.geo --index core=3.5 --index wafer=3.5 --index oxide=1.45 "
                   "--wavelength 1.55 --open boundary", 2.41237198 + 2.913482e-8j,
                   tolerance=SLOW, known=5e-9, loss_known=4e-7)

    def test_bent_slabs(self):
        self.holds(SLAB + "--bend 10", 1.644786068164 + 2.150571021e-3j)
        self.holds(SLAB + "--bend 30", 1.630194457241 + 2.288275862e-7j)
        self.holds(SLAB + "--bend 10 --pmc top --pmc bottom", 1.632640511912 + 3.339711387e-3j)
        self.holds(SLAB + "--bend 30 --pmc top --pmc bottom", 1.617050819033 + 9.908345636e-7j)

    def test_bent_pipes(self):
        self.holds(WR90.format(22.86, b=5.08) + "--bend 30", 0.750256444908)
        self.holds(WR90.format(10.16, b=11.43) + "--bend 15", 0.755492422881)

    def test_bent_wires(self):
        # By two other codes, to one unit of the last digit.
        for radius, right in ((1, 2.48350418 + 1.214057e-3j), (2, 2.45393418 + 1.796745e-6j)):
            self.holds(WIRE + f"--bend {radius}", right, tolerance=SLOW, known=5e-9,
                       loss_known=9e-7)

    def test_resonances_of_a_disk(self):
        for options, right in ((AXIAL + " --target 3.05", 1.756262914330 - 0.174351973460j),
                               (AXIAL + " --target 42.8", 6.542363507397 - 3.469272534e-3j),
                               (AXIAL + " --target 158.87", 12.604187868595 - 1.564426418e-6j),
                               ("--target 5.6 --count 5", 2.398165234265 - 0.378152736918j),
                               ("--target 48.65", 6.974968970062 - 5.634534569e-3j),
                               ("--target 170.21", 13.046548667846 - 2.142945766e-6j)):
            report = self.holds(DISK + options, right, right)
        self.assert_close(report["q"], [3044068.794] * 2, 1e-3)

    def test_scattering_by_a_cylinder(self):
        for options, right in (("--pec core" + AXIAL, [5.2265414491, 3.4160454919]),
                               ("--pec core", [2.7175104395, 3.5179060253]),
                               ("--eps core=4" + AXIAL, [8.5864636461, 2.1279268836]),
                               ("--eps core=4", [7.3977612880, 3.7595226217]),
                               ("--eps core=4+1i" + AXIAL,
                                [4.2981325388, 0.1126693788, 6.4417898395]),
                               ("--eps core=4+1i", [3.6432968965, 1.2324196897, 5.6888494571])):
            report = self.report(f"solve fibre.geo --open boundary --omega2 4 --plane-wave 20 "
                                 f"{options} --tol {SLOW}")
            widths = [report[name + "_width"] for name in ("scattering", "backward", "extinction")]
            self.assert_close(widths[:len(right)], right, min(1e-8, report["error_estimates"][0]))
            self.assert_close([widths[0] + report["absorption_width"]], widths[2:], 1e-8)

    def test_group_indices_with_dispersion(self):
        report = self.holds(FIBRE.format(0.6, 1.2) + "--open boundary --unit um --wavelength 1.55 "
                            f"--sellmeier core={SILICA}", 1.2331584094, known=1e-10)
        self.assert_close([complex(*report["group_index"][0])], [1.5649100500], 1e-8)
        report = self.holds(PLASMON + "1-(19-0.5*i)*(lambda/0.633)^2",
                            1.604839133054 + 3.091818102e-3j)
        self.assert_close([complex(*report["group_index"][0])], [1.8323962611 + 0.0120313666j],
                          1e-8)


if __name__ == "__main__":
    unittest.main()
