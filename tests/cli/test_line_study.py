"""Seeded lines and lossy cavities: every estimate holds, against a far tighter solve.

M2D_STUDY=FIRST:END chooses the seeds, and prints the errors over their estimates.
"""

import os
import random
import time
import unittest

import numpy as np

from support import JobTest

QUICK_SEEDS = "0:5"
TIGHTER = 1e-3  # the reference's tolerance, over the trial's


def values(report, key):
    return np.array([complex(*value) for value in report.get(key, []) if value])


def frequency(rng, low, high):
    return f"--unit mm --frequency {10 ** rng.uniform(low, high):.4g}"


def metal(rng):
    return f"{10 ** rng.uniform(5, 7.8):.3g}"


def traces(rng):
    count, height = rng.choice([1, 1, 2]), round(rng.uniform(0.1, 1), 3)
    line = (f"modes traces.geo --set count={count} --set width={rng.uniform(0.1, 2):.3f} "
            f"--set gap={rng.uniform(0.05, 1):.3f} --set height={height} "
            f"--set copper={rng.uniform(0.01, 0.1):.3f} --set box={rng.uniform(6, 12):.1f} "
            f"--eps substrate={rng.uniform(2, 10):.2f} {frequency(rng, 7, 10.4)} "
            + "".join(f"--line trace{k + 1} " for k in range(count)))
    line += f"--loss-tangent substrate={10 ** rng.uniform(-4, -1.5):.3g} " * rng.randrange(2)
    line += rng.choice([f"--conductivity {metal(rng)}", f"--conductivity trace1={metal(rng)} "
                        "--pec trace1", f"--conductivity ground={metal(rng)}"])
    return line + f" --path 0.01,{height},0.01,0" * (count == 1) * rng.randrange(2)


def strips(rng):
    count, width = rng.randint(1, 3), round(rng.uniform(0.2, 1), 2)
    line = (f"modes strips.geo --set count={count} --set width={width} --set side=4 "
            f"--set pitch={width + rng.uniform(0.1, 1):.2f} --eps below={rng.uniform(1, 10):.2f} "
            f"{frequency(rng, 8, 10.3)} " + "".join(f"--line strip{k + 1} " for k in range(count)))
    line += rng.choice(["", f"--conductivity boundary={metal(rng)}", "--conductivity below=0.3"])
    end = rng.choice(["0.3,-1", "0.2,0.5,4,0.4", "0,-0.5"])
    return line + f" --path 0.05,0,{end}" * (count == 1)


def solid(rng):
    return (f"modes coax.geo --set solid=1 --set a={rng.uniform(0.2, 1):.2f} --pmc boundary "
            f"--eps gap={rng.uniform(1, 4):.2f} --conductivity wire={metal(rng)} --line wire "
            f"--conductivity tube={metal(rng)} {frequency(rng, 2, 8)}")


def pipe(rng):
    return (f"modes half_filled.geo --eps lower={rng.uniform(1, 6):.2f} "
            f"{frequency(rng, 11.2, 11.4)} "
            f"--surface-impedance {10 ** rng.uniform(-2, 1):.3g}-{10 ** rng.uniform(-2, 1):.3g}i "
            f"--path {rng.uniform(-0.3, 0.3):.2f},{rng.choice([-1, 0])},"
            f"{rng.uniform(-0.3, 0.3):.2f},1")


def cavity(rng):
    shape = rng.choice(["lshape", "frame", "checkerboard --eps diagonal=3", "rod.geo --eps r1=5"])
    wall = "" if "rod" in shape else rng.choice(["", "boundary=", "left="])
    return (f"eigen {shape} --unit {rng.choice(['mm', 'cm', 'm'])} --count {rng.randint(1, 4)} "
            f"--conductivity {wall}{metal(rng)} --no-singular"
            + " --polarisation out-of-plane" * rng.randrange(2))


class Study(JobTest):
    def compare(self, what, found, right, estimate, known):
        """`known` is the reference's own estimate."""
        error, estimate = np.abs(np.array(found) - np.array(right)), np.array(estimate)
        self.assertTrue(np.all(error <= estimate + known), f"{what}: {error} over {estimate}")
        if np.any(estimate > 0):
            share = np.max(error / np.maximum(estimate, 1e-300))
            self.worst[what] = max(self.worst.get(what, 0), share)

    def compare_relative(self, key, errors, trial, reference):
        right = values(reference, key)
        if len(right):
            self.compare(key, values(trial, key), right, np.abs(right) * trial[errors],
                         np.abs(right) * reference[errors])

    def compare_lines(self, trial, reference, tolerance):
        indices = values(trial, "n_eff")
        gap = np.min(np.abs(np.diff(indices) / indices[1:]), initial=1)
        for key in "impedance", "impedance_pv", "impedance_vi":
            if gap > tolerance:  # else they are copies, with a basis by convention
                self.compare_relative(key, key + "_error_estimates", trial, reference)
        if gap > 0.02:
            self.assertLessEqual(max(trial.get("impedance_error_estimates", [0])), tolerance)
        for key, matrix in trial.get("rlgc", {}).items():
            self.compare(key, matrix, reference["rlgc"][key], trial["rlgc_error_estimates"][key],
                         reference["rlgc_error_estimates"][key])
        for key, value in trial.get("pair_impedances", {}).items():
            if key != "error_estimate":
                self.compare("pair", complex(*value) / complex(*reference["pair_impedances"][key]),
                             1, trial["pair_impedances"]["error_estimate"], 0)

    def hold(self, line, tolerance):
        trial = self.report(f"{line} --tol {tolerance}")
        reference = self.report(f"{line} --tol {TIGHTER * tolerance}")
        key = "n_eff" if "n_eff" in trial else "omega"
        self.compare_relative(key, "error_estimates", trial, reference)
        self.compare("Im", values(trial, key).imag, values(reference, key).imag,
                     trial["loss_error_estimates"], reference["loss_error_estimates"])
        self.compare_lines(trial, reference, tolerance)
        for own, right in zip(trial.get("loss_shares", []), reference.get("loss_shares", [])):
            if key == "n_eff":  # the copies of a cavity's mode may mix
                self.compare("share", own["shares"], right["shares"],
                             trial["loss_share_error_estimates"], 0)

    def test_every_estimate_holds(self):
        families = [traces, strips, solid, pipe, cavity]
        for seed in range(*map(int, os.environ.get("M2D_STUDY", QUICK_SEEDS).split(":"))):
            line = families[seed % len(families)](random.Random(seed))
            tolerance, self.worst, start = 10.0 ** (-2 - seed // 5 % 5), {}, time.perf_counter()
            with self.subTest(seed=seed, line=line, tolerance=tolerance):
                self.hold(line, tolerance)
                if "M2D_STUDY" in os.environ:
                    print(f"seed {seed}: tolerance {tolerance:.0e},",
                          *(f"{key} {share:.2f}" for key, share in self.worst.items()),
                          f"in {time.perf_counter() - start:.1f} s", flush=True)


if __name__ == "__main__":
    unittest.main()
