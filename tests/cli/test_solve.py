"""maxwell2d solve, against closed forms on the unit square."""

import unittest
from math import pi, sqrt

from support import CommandTest

SQUARE = "solve square --n 1 --cells quad --order 10 "


class Solve(CommandTest):
    def assert_sine(self, options: str, amplitude: complex) -> None:
        """The solution is (amplitude sin(pi y), 0)."""
        report = self.report(f"{SQUARE} --probe 0.3,0.5 {options}")
        norm = abs(amplitude) / sqrt(2)
        self.assert_close([report["norm_l2"], report["norm_curl"]], [norm, pi * norm], 1e-9)
        self.assert_close([complex(*report["probes"][0]["ex"])], [amplitude], 1e-8)

    def test_frequencies(self) -> None:
        self.assert_sine("--omega2 -3 --fx '-sin(pi*y)'", -1 / (pi**2 + 3))
        self.assert_sine("--omega2=5,-2 --fx='sin(pi*y)'", 1 / (pi**2 - 5 + 2j))

    def test_complex_source_in_a_lossy_material(self) -> None:
        self.assert_sine("--omega2 2 --eps domain=3+0.5i,0,7 --mu 2+1e-1i --fx 'sin(pi*y)' "
                         "--fx-im '2*sin(pi*y)'", (1 + 2j) / (pi**2 / (2 + 0.1j) - 6 - 1j))

    def test_a_polynomial_gets_enough_points_and_nothing_else_is_taken_for_one(self) -> None:
        line = "solve square --n 2 --order 2 --omega2 -1 --fx '{0}' --eps '2 + ({0})^2'"
        for formula in ("(1 - y)**2 * x / pi + 2e-1", "-y^2^2", "2^y", "x / (1 + y)", "y^1.5",
                        "(1 + y)^-1", "y > 0.3"):
            found, disguised = (self.report(line.format(text))["norm_l2"]
                                for text in (formula, f"({formula}) * cos(0 * x)"))
            self.assert_close([found], [disguised], 1e-12)

    def test_threads_change_nothing(self) -> None:
        line = "solve lshape --n 24 --order 2 --omega2 2 --fx 'sin(3*y)' --eps '2+cos(x*r)'"
        norms = [self.report(f"{line} --threads {count}")["norm_l2"] for count in (1, 5)]
        self.assert_close(norms[:1], norms[1:], 1e-11)
        self.refuses(line + " --threads 1000", 2, "at most 256")

    def test_formula_syntax(self) -> None:
        one = "-(-2**2) / pow(2, 2) * log(e) * (x >= 0 ? 1 : 0) * r / hypot(x, y)"
        self.assert_sine(f"--omega2 0 --fx '{one} * sin(pi*r*sin(theta))'", 1 / pi**2)

    def test_divergence(self) -> None:
        # E = grad (sin(pi x) sin(pi y)).
        report = self.report(SQUARE + "--omega2 0 --div '-2*pi^2*sin(pi*x)*sin(pi*y)'")
        self.assert_close([report["norm_l2"]], [pi / sqrt(2)], 1e-9)
        self.assertLess(report["norm_curl"], 1e-9)

    def test_tangential_data(self) -> None:
        probe = self.report(SQUARE + "--omega2 -1 --tangential 'boundary=0,exp(x)' "
                            "--probe 0.5,0.5")["probes"][0]
        self.assert_close([complex(*probe["ey"])], [sqrt(2.718281828459045)], 1e-9)

    def test_default_tolerance(self) -> None:
        report = self.report("solve square --omega2 1 --fy 'sin(pi*x)'")
        self.assert_close([report["norm_l2"]], [1 / (pi**2 - 1) / sqrt(2)], 1e-6)
        self.assertEqual((len(report["error_estimates"]), report["suspect"]), (1, [False]))

    def test_iterative_solver(self) -> None:
        line = "solve square --n 16 --order 1 --omega2 -1 --fx y"
        direct, iterative = self.report(line), self.report(line + " --solver iterative")
        self.assert_close([iterative["norm_l2"]], [direct["norm_l2"]], 1e-8)
        self.assertGreater(iterative["iterations"], 0)
        self.assertNotIn("iterations", direct)

    def test_hodge_says_which_solution_it_gives(self) -> None:
        line = "solve square --n 2 --order 2 --method hodge --omega2 1 --fx x"
        self.assertFalse(self.report(line)["divergence_free"])
        self.assertIn("divergence-free part", self.call(line + " --param divergence_free=1").stdout)

    def test_missing_source_is_reported(self) -> None:
        self.assertIn("--fx", self.call("solve square --n 2 --order 1 --omega2 1").stderr)

    def test_frequency_in_hz(self) -> None:
        line = "solve square --n 2 --order 2 --fx y "
        self.assert_close([self.report(line + "--frequency 299792458 --unit m")["norm_l2"]],
                          [self.report(line + "--omega2 39.47841760435743")["norm_l2"]], 1e-10)


if __name__ == "__main__":
    unittest.main()
