"""Benchmarks libmaxwell2d beside its peers, and prints Markdown tables.

A benchmark is a file bench_<name>.py whose docstring describes it, with a function
cases(quick: bool) -> list[harness.Case].
"""
import argparse
import importlib
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import HERE, LIBRARY, Bench, Case, Failure, note, table_head, table_rows
from programs import PROGRAMS

PEERS = ["dolfinx", "ngsolve", "femwell"]


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("cases", nargs="*", help="run the cases whose names begin with one of these; default: all")
    add("--list", action="store_true", help="list the cases")
    add("--peers", default=",".join(PEERS), help="some of %(default)s, or none")
    add("--cores", type=int, default=1, choices=range(1, len(os.sched_getaffinity(0)) + 1))
    add("--repeats", type=int, help="timed runs of each solver; default: 3, or 1 with --quick")
    add("--quick", action="store_true", help="small meshes, to check that everything works")
    add("--no-tuning", action="store_true", help="take each solver's first setting that works")
    add("--beside", type=lambda text: Path(text).resolve(), metavar="COMMAND",
        help="another build of maxwell2d, for the case everyday")
    add("--driver", type=Path, required=True, help=argparse.SUPPRESS)
    add("--venv", type=Path, default=Path(), help=argparse.SUPPRESS)
    options = parser.parse_args()
    options.peers = [] if options.peers == "none" else options.peers.lower().split(",")
    if not set(options.peers) <= set(PEERS):
        parser.error(f"the peers are {', '.join(PEERS)}")
    if options.repeats is not None and options.repeats < 1:
        parser.error("--repeats must be positive")
    return options


def select(options: argparse.Namespace) -> dict[str, list[Case]]:
    """The chosen cases, with the chosen solvers' settings, under each benchmark's description."""
    chosen: dict[str, list[Case]] = {}
    for path in sorted(HERE.glob("bench_*.py")):
        benchmark = importlib.import_module(path.stem)
        for case in benchmark.cases(options.quick):
            case.settings = [s for s in case.settings
                             if s.solver == LIBRARY or s.solver.lower() in options.peers]
            if case.name.startswith(tuple(options.cases or [""])):
                chosen.setdefault(str(benchmark.__doc__).strip(), []).append(case)
    known = [case.name for cases in chosen.values() for case in cases] + list(PROGRAMS)
    for start in options.cases:
        if not any(name.startswith(start) for name in known):
            sys.exit(f"no case begins with '{start}'; --list shows them")
    return chosen


def install(package: str, venv: Path) -> None:
    python = venv / "bin/python"
    if not (venv / "bin/pip").exists():
        subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    if subprocess.run([python, "-c", f"import {package}, scipy"], capture_output=True).returncode:
        note(f"installing {package} in {venv}")
        subprocess.run([python, "-m", "pip", "install", "--quiet", package, "scipy"],
                       stdout=sys.stderr, check=True)


def describe(bench: Bench, peers: list[str]) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    versions = [subprocess.check_output([*bench.command(solver), "--version"], text=True).strip()
                for solver in ("DOLFINx", "NGSolve", "femwell") if solver.lower() in peers]
    return (f"{bench.cores} of {os.cpu_count()} cores ({model[1] if model else 'unknown model'}), "
            f"load {os.getloadavg()[0]:.1f} at the start, medians of {bench.repeats}. "
            + "".join(version + ". " for version in versions)
            + f"A ratio above 1 means that {LIBRARY} is ahead.")


def report(bench: Bench, benchmarks: dict[str, list[Case]]) -> int:
    """Returns the number of cases that failed."""
    failures = 0
    for description, cases in benchmarks.items():
        print(f"\n{description}\n\n{table_head()}", flush=True)
        for case in cases:
            try:
                print(*table_rows(case, bench.compare(case)), sep="\n", flush=True)
            except Failure as failure:
                note(f"{case.name} FAILED: {failure}")
                failures += 1
    return failures


def main() -> int:
    options = parse()
    benchmarks = select(options)
    programs = [name for name in PROGRAMS if name.startswith(tuple(options.cases or [""]))]
    if options.list:
        print(*(case.name for cases in benchmarks.values() for case in cases), *programs, sep="\n")
        return 0
    for package in ("ngsolve", "femwell"):
        if package in options.peers:
            install(package, options.venv)
    with tempfile.TemporaryDirectory(prefix="maxwell2d-") as folder:
        bench = Bench(options.driver.resolve(), options.venv, Path(folder), options.cores,
                      options.repeats or (1 if options.quick else 3), not options.no_tuning,
                      options.beside)
        print(describe(bench, options.peers), flush=True)
        failures = report(bench, benchmarks)
        for name in programs:
            PROGRAMS[name](bench, options.quick)
        return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
