"""Seeded open guides and resonators. Each mode that is returned must be a root of the exact
equation, or where there is none stay put when the window is doubled; a mode of the absorbing layer
does neither. M2D_STUDY=FIRST:END chooses the seeds, and prints a line for each."""

import os
import random
import time
import unittest

import numpy as np

import dispersion_relations as exact
from support import JobTest

QUICK_SEEDS = "0:10"
ORDERS = range(25)


def text(value):
    return f"{value.real!r}{value.imag:+}i"


def lossy(rng, eps):
    return complex(round(eps, 3), rng.choice([0, 0, round(10 ** rng.uniform(-6, -1), 7)]))


def window(rng):
    return (f"--set round={rng.randrange(2)} --set offset={rng.choice([0, 0.3])} "
            f"--set turn={rng.choice([0, 0.4])} --open boundary")


class OpenStudy(JobTest):
    def solve(self, line):
        """The complex values, each with its absolute error and that of its imaginary part."""
        self.lines.append(line)
        report = self.report(f"{line} --tol {self.tolerance}")
        values = [complex(*value) for value in report.get("n_eff") or report["omega"]]
        return [(value, abs(value) * error, loss_error) for value, error, loss_error
                in zip(values, report["error_estimates"], report["loss_error_estimates"])]

    def check(self, mode, right, known=0, loss_known=0):
        value, error, loss_error = mode
        rounding = 2e-14 * abs(value)
        ratios = (abs(value - right) / (error + known + rounding),
                  abs(value.imag - right.imag) / (loss_error + loss_known + rounding))
        self.worst = np.maximum(self.worst, ratios)
        self.assertTrue(ratios[0] <= 1 and ratios[1] <= 1, f"{self.lines}: {mode} against {right}")

    def check_roots(self, modes, functions):
        for mode in modes:
            roots = np.array([exact.root_near(function, mode[0]) for function in functions])
            self.check(mode, roots[np.argmin(np.nan_to_num(abs(roots - mode[0]), nan=np.inf))])

    def check_doubled(self, line, name, size):
        narrow, wide = (self.solve(f"{line} --set {name}={s:.3f}") for s in (size, 2 * size))
        for mode, other in zip(narrow, wide):
            self.check(mode, *other)

    def try_stack(self, rng):
        eps = [complex(rng.choice([1, 2.1])), lossy(rng, rng.uniform(4, 12)), 2.1 + 0j,
               complex(rng.choice([2.1, 6, 12.25]))]
        core, gap = round(rng.uniform(0.25, 0.9), 3), round(rng.uniform(0.2, 0.7), 3)
        magnetic = rng.random() < 0.5
        line = (f"modes stack.geo --wavelength 1.55 --open left --open right --set core={core} "
                f"--set gap={gap} --set margin={rng.uniform(0.1, 1.5):.2f} "
                + "--pmc top --pmc bottom " * magnetic + "--in core " * (rng.random() < 0.3)
                + " ".join(f"--eps {name}={text(value)}"
                           for name, value in zip(["cover", "core", "gap", "wafer"], eps)))
        self.check_roots(self.solve(line),
                         [exact.stack(2 * np.pi / 1.55, eps, [core, gap], magnetic)])

    def try_disk(self, rng):
        eps, axial, count = lossy(rng, rng.uniform(4, 14)), rng.random() < 0.5, rng.randint(1, 4)
        target = rng.choice([0, round(rng.uniform(20, 120) / eps.real, 2)])
        modes = self.solve(f"eigen body.geo --eps core={text(eps)} --count {count} {window(rng)} "
                           f"--set window={rng.uniform(1.1, 2.5):.2f}"
                           + f" --target {target}" * (target > 0)
                           + " --polarisation out-of-plane" * axial)
        functions = [exact.disk(eps, order, axial) for order in ORDERS]
        self.check_roots(modes, functions)
        # No resonance with a Q above 4 lies nearer the target than the last one returned.
        reach = max(abs(mode[0] ** 2 - target) - 4 * abs(mode[0]) * mode[1] for mode in modes)
        guesses = np.linspace(0.2, np.sqrt(target + reach) + 0.2, 12) * (1 - 0.02j)
        for root in (exact.root_near(f, guess) for f in functions[:14] for guess in guesses):
            if root.real > -8 * root.imag > 0 and abs(root ** 2 - target) < reach:
                self.assertLess(min(abs(mode[0] / root - 1) for mode in modes), 2 * self.tolerance,
                                f"{self.lines} lacks {root}")

    def try_fibre(self, rng):
        hollow = rng.random() < 0.3
        cladding = complex(round(rng.uniform(1.5, 4), 3))
        core = 1 + 0j if hollow else lossy(rng, cladding.real * rng.uniform(1.01, 3))
        k = rng.uniform(7, 12) if hollow else rng.uniform(1.3, 4) / np.sqrt((core - cladding).real)
        wavelength = round(2 * np.pi / k, 4)
        modes = self.solve(f"modes body.geo --eps core={text(core)} --wavelength {wavelength} "
                           f"--eps cladding={text(cladding)} "
                           f"--count {rng.randint(1, 2)} {window(rng)} "
                           f"--set window={rng.uniform(1.1, 1.4 if hollow else 3):.2f}"
                           + " --target 0.98" * hollow)
        self.check_roots(modes, [exact.fibre(2 * np.pi / wavelength, core, cladding, 1)])

    def try_polygon(self, rng):
        self.check_doubled(f"eigen body.geo --set sides={rng.randint(3, 7)} {window(rng)} "
                           f"--eps core={text(lossy(rng, rng.uniform(8, 14)))} "
                           f"--count {rng.randint(1, 3)}"
                           + " --polarisation out-of-plane" * rng.randrange(2),
                           "window", rng.uniform(1.1, 1.6))

    def try_wire(self, rng):
        core = f"--eps core={text(lossy(rng, rng.uniform(9, 12.2)))}"
        line = rng.choice([
            f"leaky.geo {core} --index wafer=3.5 --in core "
            f"--index oxide={rng.uniform(1.45, 1.9):.2f}",
            f"wire.geo {core} --eps oxide=2.085 --count {rng.randint(1, 2)}",
            f"wire.geo {core} --eps oxide=2.085 "
            f"--bend {rng.choice([-1, 1]) * rng.uniform(1.5, 6):.2f}"])
        self.check_doubled(f"modes {line} --wavelength {rng.uniform(1.3, 1.6):.3f} --open boundary",
                           "margin", rng.uniform(0.2, 0.5))

    def test_no_mode_is_the_layers_and_every_estimate_holds(self):
        families = [self.try_stack, self.try_disk, self.try_fibre, self.try_polygon, self.try_wire]
        for seed in range(*map(int, os.environ.get("M2D_STUDY", QUICK_SEEDS).split(":"))):
            self.tolerance, self.lines, self.worst = 10.0 ** (-3 - seed // 5 % 5), [], np.zeros(2)
            start = time.perf_counter()
            with self.subTest(seed=seed):
                families[seed % len(families)](random.Random(seed))
                if "M2D_STUDY" in os.environ:
                    print(f"seed {seed}: tolerance {self.tolerance:.0e}, error over estimate "
                          f"{self.worst[0]:.3f}, of Im {self.worst[1]:.3f}, "
                          f"{time.perf_counter() - start:.1f} s; {self.lines[0]}", flush=True)


if __name__ == "__main__":
    unittest.main()
