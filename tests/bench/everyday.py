"""The jobs of tests/jobs/everyday.csv through the command, beside another build of it."""
import csv
import json
import os
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from harness import HERE, Bench, Failure, table_row

JOBS = HERE.parent / "jobs"
AGREEMENT = 2e-6  # twice the default tolerance
LONG_SECONDS = 3  # a run that takes longer is not repeated


@dataclass
class Run:
    seconds: float
    megabytes: float
    answer: list[float]


def run(command: Path, arguments: list[str]) -> Run:
    core = max(os.sched_getaffinity(0))
    start = time.perf_counter()
    with subprocess.Popen([command, *arguments, "--json"], cwd=JOBS, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL,
                          preexec_fn=lambda: os.sched_setaffinity(0, {core})) as process:
        output = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status != 0:
        raise Failure(f"{command} {' '.join(arguments)} failed")
    report = json.loads(output)
    indices = [n[0] for step in report.get("sweep", [report]) for n in step.get("n_eff", [])]
    answer = indices or report.get("eigenvalues") or [report.get("norm_l2", 1)]
    return Run(seconds, usage.ru_maxrss / 1024, answer)


def measure(command: Path, arguments: list[str], repeats: int) -> Run:
    """The median run, less the time that the command needs to start."""
    idle = ["mesh", "box_named.geo" if arguments[1].endswith(".geo") else "square"]
    start_up = min(run(command, idle).seconds for _ in range(repeats))
    runs = [run(command, arguments)]
    while len(runs) < repeats and runs[0].seconds < LONG_SECONDS:
        runs.append(run(command, arguments))
    return Run(statistics.median(r.seconds for r in runs) - start_up, runs[0].megabytes,
               runs[0].answer)


def everyday(bench: Bench, quick: bool) -> None:
    print("\nWhole runs of the command on one core, less its start.\n\n"
          "| Job | Seconds | Peak (MB) | The other build (s) | Ratio |\n|---|--:|--:|--:|--:|")
    jobs = list(csv.DictReader((JOBS / "everyday.csv").read_text().splitlines()))
    for job in jobs[:2] if quick else jobs:
        arguments = job["arguments"].split()
        own = measure(bench.command_line, arguments, bench.repeats)
        cells = [job["name"], f"{own.seconds:.2f}", f"{own.megabytes:.0f}", "", ""]
        if bench.other_build:
            other = measure(bench.other_build, arguments, bench.repeats)
            if any(abs(a / b - 1) > AGREEMENT for a, b in zip(own.answer, other.answer)):
                raise Failure(f"{job['name']}: {own.answer} against {other.answer}")
            cells[3:] = [f"{other.seconds:.2f}", f"{other.seconds / own.seconds:.1f}"]
        print(table_row(cells), flush=True)


# {} stands for the loss.
TWINS = {
    "strip": "soi.geo --eps si=12.08{} --eps ox=2.085 --wavelength 1.55",
    "strip, two modes to 1e-8": "soi.geo --eps si=12.08{} --eps ox=2.085 --wavelength 1.55 "
                                "--count 2 --tol 1e-8",
    "strip at order 4": "soi.geo --eps si=12.08{} --eps ox=2.085 --wavelength 1.55 --count 2 "
                        "--order 4 --size 0.1",
    "fibre": "fibre.geo --set radius=0.6 --set window=4 --eps core=8{} --wavelength 1.5 --count 2",
    "microstrip": "ms_thick.geo --eps sub=4.3{} --unit mm --frequency 10GHz",
    "strip, 11 wavelengths": "soi.geo --eps si=12.08{} --eps ox=2.085 --wavelength 1.5:1.6:11"}


def twins(bench: Bench, quick: bool) -> None:
    print("\nGuides with Im eps = 0.05 in one region, and without; on one core, less the start.\n\n"
          "| Guide | Lossless (s) | Lossy (s) | Ratio |\n|---|--:|--:|--:|")
    for name, line in list(TWINS.items())[:1 if quick else None]:
        plain, lossy = (measure(bench.command_line, ["modes", *line.format(loss).split()],
                                bench.repeats).seconds for loss in ("", "+0.05i"))
        print(table_row([name, f"{plain:.2f}", f"{lossy:.2f}", f"{lossy / plain:.1f}"]), flush=True)


MICROSTRIP = "modes ms_thick.geo --eps sub=3.66 --unit mm --frequency "
COPPER = " --conductivity 5.8e7 --loss-tangent sub=0.004"
LINES = {"lossless": "10GHz", "copper and a lossy substrate": "10GHz" + COPPER,
         "the same with the impedance": "10GHz" + COPPER + " --line inner",
         "50 frequencies to 10 GHz": "0.2GHz:10GHz:50" + COPPER,
         "50 frequencies to 40 GHz": "1GHz:40GHz:50" + COPPER,
         "50 frequencies to 40 GHz with the impedance": "1GHz:40GHz:50" + COPPER + " --line inner"}


def lines(bench: Bench, quick: bool) -> None:
    """The jobs take turns, so that a slow minute of the machine is one for all."""
    jobs = dict(list(LINES.items())[:2 if quick else None])
    rounds = [[measure(bench.command_line, (MICROSTRIP + line).split(), 1).seconds
               for line in jobs.values()] for _ in range(bench.repeats)]
    print("\nA microstrip with 35 um of copper; on one core, less the start.\n\n"
          "| Job | Seconds |\n|---|--:|")
    for name, seconds in zip(jobs, zip(*rounds)):
        print(table_row([name, f"{statistics.median(seconds):.2f}"]))
