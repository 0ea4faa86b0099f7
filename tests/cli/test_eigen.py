"""maxwell2d eigen, against closed forms and the L-shape's benchmark."""

import unittest
from math import log, pi, sqrt

from support import LSHAPE, CommandTest

SQUARE = "eigen square --n 1 --cells quad --order 10 "


class Eigen(CommandTest):
    def assert_spectrum(self, options: str, multiples: "list[float]") -> None:
        found = self.report(f"{SQUARE} --count {len(multiples)} {options}")["eigenvalues"]
        self.assert_close(found, [m * pi**2 for m in multiples], 1e-8)

    def test_keys(self) -> None:
        report = self.report("eigen frame --n=1 --order=1 --count=3")
        self.assertEqual((report["cells"], report["unknowns"], report["static_modes"]), (24, 24, 1))
        self.assertEqual(report["suspect"], [False] * 3)
        self.assertEqual(set(report["seconds"]), {"mesh", "assemble", "solve", "total"})
        self.assertNotIn("error_estimates", report)

    def test_default_count_fits_a_tiny_mesh(self) -> None:
        line = "eigen square --n 2 --cells quad --order 1"
        self.assert_close(self.report(line)["eigenvalues"], [12, 12, 24], 1e-10)
        self.refuses(line + " --count 5", 1, "only 3")

    def test_options_reach_the_problem(self) -> None:
        self.assert_spectrum("", [1, 1, 2, 4])
        self.assert_spectrum("--target 45", [4, 4, 5, 5])
        self.assert_spectrum("--eps 7 --eps domain=2 --mu 1=4", [1 / 8])
        self.assert_spectrum("--eps 'x>=0?2:1' --mu 'domain=y!=7?4:1'", [1 / 8])
        self.assert_spectrum("--eps domain=2,0,5", [1 / 5, 1 / 2, 1 / 5 + 1 / 2])
        self.assert_spectrum("--pmc boundary --pec top --pec bottom --pec right", [1 / 4, 5 / 4])
        self.assert_spectrum("--polarisation out-of-plane --eps 1,0,1,2", [1, 5 / 2])
        self.assert_spectrum("--polarisation out-of-plane --eps-axial 'sqrt(16)'", [1 / 2])

    def test_text_gives_the_frequency(self) -> None:
        row = self.call(SQUARE + "--count 1 --unit mm").stdout.splitlines()[2].split()
        self.assert_close([float(row[1]), float(row[2])], [pi**2, 299792458 / 2e-3], 1e-10)

    def test_probe_of_a_normalised_mode(self) -> None:
        probe = self.report(SQUARE + "--count 1 --target 20 --probe 0.25,0.5")["probes"][0]
        self.assert_close([abs(complex(*probe["ex"]))], [sqrt(2) * sqrt(0.5)], 1e-7)

    def test_default_tolerance(self) -> None:
        report = self.report("eigen lshape --count 2")
        self.assert_close(report["eigenvalues"], LSHAPE, 1e-6)
        self.assertLessEqual(max(report["error_estimates"]), 1e-6)
        self.assertTrue(report["tolerance_met"])
        terms = [t for t in report["singular_coefficients"] if t["exponent"] < 1]
        self.assertEqual([(t["mode"], t["position"]) for t in terms], [(1, [0, 0]), (2, [0, 0])])
        # The second mode has the other symmetry, and so is bounded.
        self.assertLess(abs(terms[1]["value"][0]), 1e-3 * abs(terms[0]["value"][0]))

    def test_missed_tolerance_prints_the_best_result(self) -> None:
        report = self.report("eigen lshape --count 1 --tol 1e-11 --max-unknowns 3000", status=1)
        self.assertFalse(report["tolerance_met"])
        self.assertGreater(report["error_estimates"][0], 1e-11)
        self.assert_close(report["eigenvalues"], LSHAPE[:1], 3 * report["error_estimates"][0])

    def test_adaptive_refinement_restores_the_rate(self) -> None:
        report = self.report("eigen lshape --count 1 --adapt 2000 --history a.svg --no-singular")
        middle, last = report["history"][len(report["history"]) // 2], report["history"][-1]
        self.assertEqual(last["unknowns"], report["unknowns"])
        self.assertGreaterEqual(last["unknowns"], 2000)
        rate = log(last["estimate"] / middle["estimate"], last["unknowns"] / middle["unknowns"])
        self.assertLess(rate, -0.42, "uniform refinement gives -1/3")
        self.assertIn("slope -0.5", (self.folder / "a.svg").read_text())
        self.assertNotIn("singular_coefficients", report)

    def test_element_selects_its_method(self) -> None:
        for element, method in ("cp2", "mixed-h1"), ("dg", "gauss"), ("nedelec2", "nedelec"):
            line = f"eigen square --n 4 --count 1 --element {element}"
            alone, both = self.report(line), self.report(f"{line} --method {method}")
            self.assertEqual(alone["unknowns"], both["unknowns"])
            self.assert_close(alone["eigenvalues"], both["eigenvalues"], 1e-10)

    def test_spurious_modes_are_marked(self) -> None:
        line = "eigen square --n 8 --count 4 --method gauss --param delta=0 --param length=0.7"
        # The square has two modes near pi^2; the rest lie on the spurious branch, below 2 pi^2.
        report = self.report(line)
        self.assertLess(report["eigenvalues"][-1], 1.9 * pi**2)
        self.assertEqual(report["suspect"].count(True), 2)
        done = self.call(line)
        self.assertIn("suspect", done.stdout)
        self.assertIn("length", done.stderr)

    def test_frequency_as_target(self) -> None:
        report = self.report("eigen square --count 1 --frequency 21e9 --unit cm")
        self.assert_close(report["frequencies_hz"], [29.9792458e9 / 2 ** 0.5], 1e-6)


if __name__ == "__main__":
    unittest.main()
