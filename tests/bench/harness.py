"""Runs solvers on one job each in a fresh process, checks their answers, and tabulates medians.

A job is a set of NAME=VALUE arguments: `task` (eigen, source, modes or strip), `mesh` and `warm_up`
(mesh files), `order`, `omega2`, and the settings of one solver. A solver first does the job on the
tiny warm-up mesh, so that imports and compilation stay out of its times. Every rank then prints a
line of JSON: seconds for `mesh`, `assemble` and `solve`; peak megabytes at the `start` and at the
end (`peak`); `unknowns`; the `answer`, a list of numbers; and optionally `iterations`.
"""
import json
import os
import statistics
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
LIBRARY = "libmaxwell2d"
Job = dict[str, object]


@dataclass
class Setting:
    """One way to run a solver. With several cores it uses MPI ranks, or else threads."""
    solver: str
    label: str
    job: Job = field(default_factory=dict)
    mpi: bool = False
    alone: bool = False  # on one core, however many there are
    always_shown: bool = False  # even if another of the solver's settings is faster
    fallback: bool = False  # tried only if the setting before it fails


@dataclass
class Case:
    """One problem. Without `exact`, answers and unknowns must be those of the first setting."""
    name: str
    job: Job
    settings: list[Setting]
    tolerance: float = 1e-8
    exact: list[float] | None = None
    mesh: Job | None = None  # n or size of an L-shape; without it, making the mesh is timed too


@dataclass
class Measurement:
    mesh: float
    assemble: float
    solve: float
    start: float
    peak: float
    unknowns: int
    answer: list[float]
    iterations: int = 0
    largest: float = 0  # the peak of one rank


class Failure(Exception):
    """A solver broke down or gave a wrong answer."""


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


@dataclass
class Bench:
    driver: Path
    venv: Path
    folder: Path  # for mesh files
    cores: int
    repeats: int
    tune: bool
    other_build: Path | None = None  # of the command

    @property
    def command_line(self) -> Path:
        return self.driver.parents[2] / "examples/cli/maxwell2d"

    def command(self, solver: str) -> list[str | Path]:
        if solver == LIBRARY:
            return [self.driver]
        from_pypi = solver in ("NGSolve", "femwell")
        python = self.venv / "bin/python" if from_pypi else Path(sys.executable)
        return [python, "-B", HERE / f"peer_{solver.lower()}.py"]

    def launch(self, setting: Setting, job: Job) -> str:
        ranks, threads = (self.cores, 1) if setting.mpi else (1, 1 if setting.alone else self.cores)
        launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
        job = job | setting.job | {"threads": threads}
        words = [f"{name}={value}" for name, value in job.items()]
        return self.run([*launcher, *self.command(setting.solver), *words], threads)

    def run(self, words: list[str | Path], threads: int) -> str:
        variables = dict.fromkeys(
            ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "OMP_THREAD_LIMIT"], str(threads))
        variables |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                      "OMPI_MCA_rmaps_base_oversubscribe": "1"}
        cores = sorted(os.sched_getaffinity(0))[-self.cores:]
        done = subprocess.run(words, env=os.environ | variables, capture_output=True, text=True,
                              stdin=subprocess.DEVNULL,
                              preexec_fn=lambda: os.sched_setaffinity(0, cores))
        if done.returncode != 0:
            raise Failure(f"exit status {done.returncode}: {done.stderr[-1500:]}")
        return done.stdout

    def mesh_file(self, mesh: Job) -> Path:
        path = self.folder / "-".join(f"{name}{value}" for name, value in mesh.items())
        if not path.exists():
            self.launch(Setting(LIBRARY, ""), {"task": "export", "mesh": path} | mesh)
        return path

    def measure(self, case: Case, setting: Setting) -> Measurement:
        """The times of the slowest rank, and the memory of all."""
        job = dict(case.job)
        if case.mesh:
            job |= {"mesh": self.mesh_file(case.mesh), "warm_up": self.mesh_file({"n": 4})}
        ranks = [Measurement(**json.loads(line)) for line in self.launch(setting, job).splitlines()
                 if line.startswith("{")]
        slowest = max(ranks, key=lambda m: seconds(case, m))
        slowest.largest = max(m.peak for m in ranks)
        slowest.start, slowest.peak = sum(m.start for m in ranks), sum(m.peak for m in ranks)
        return slowest

    def compare(self, case: Case) -> list[tuple[Setting, list[Measurement]]]:
        """Tries every setting once, then repeats each solver's fastest, taking turns."""
        settings = [s for s in case.settings if self.cores > 1 or not (s.mpi or s.alone)]
        tried: list[tuple[Setting, Measurement]] = []
        for before, setting in zip([None, *settings], settings):
            solved = any(s.solver == setting.solver for s, _ in tried)
            if (solved and not self.tune and not setting.always_shown
                    or setting.fallback and tried[-1][0] is before):
                continue
            try:
                measured = self.measure(case, setting)
                check(case, measured, tried[0][1] if tried else measured)
                tried.append((setting, measured))
                outcome = f"{seconds(case, measured):.3g} s"
            except Failure as failure:
                if setting is settings[0]:
                    raise
                outcome = f"left out, {failure}"
            note(f"{case.name}: {setting.solver}, {setting.label}: {outcome}")
        chosen = [(s, [first]) for s, first in choose(case, settings, tried)]
        for _ in range(self.repeats - 1):
            for setting, runs in chosen:
                runs.append(self.measure(case, setting))
                check(case, runs[-1], tried[0][1])
        return chosen


def seconds(case: Case, m: Measurement) -> float:
    return m.assemble + m.solve + (0 if case.mesh else m.mesh)


def deviation(case: Case, m: Measurement, first: Measurement) -> float:
    return max(abs(a / b - 1) for a, b in zip(m.answer, case.exact or first.answer))


def check(case: Case, m: Measurement, first: Measurement) -> None:
    expected = case.exact or first.answer
    if len(m.answer) != len(expected) or not all(
            abs(a / b - 1) <= case.tolerance for a, b in zip(m.answer, expected)):
        raise Failure(f"the answer is {m.answer}, not {expected}")
    if not case.exact and m.unknowns != first.unknowns:
        raise Failure(f"there are {m.unknowns} unknowns, not {first.unknowns}")


def choose(case: Case, settings: list[Setting],
           tried: list[tuple[Setting, Measurement]]) -> list[tuple[Setting, Measurement]]:
    chosen = []
    for solver in dict.fromkeys(setting.solver for setting in settings):
        own = sorted((t for t in tried if t[0].solver == solver), key=lambda t: seconds(case, t[1]))
        if not own:
            raise Failure(f"no setting of {solver} gives the right answer")
        chosen += [t for place, t in enumerate(own) if place == 0 or t[0].always_shown]
    return chosen


HEADINGS = ["Case", "Solver", "Unknowns", "Mesh (s)", "Assemble (s)", "Solve (s)", "Total (s)",
            "Peak (MB)", "Of it at start", "Largest rank", "Iterations", "Deviation", "Total ratio",
            "Assemble ratio", "Peak ratio"]


def table_row(cells: list[str]) -> str:
    return "| " + " | ".join(cells) + " |"


def table_head() -> str:
    return table_row(HEADINGS) + "\n" + table_row(["---"] * 2 + ["--:"] * (len(HEADINGS) - 2))


def table_rows(case: Case, results: list[tuple[Setting, list[Measurement]]]) -> list[str]:
    """Ratios are to the first row, so that above 1 it is ahead."""
    def medians(runs: list[Measurement]) -> list[float]:
        return [statistics.median(column) for column in zip(
            *((m.mesh, m.assemble, m.solve, seconds(case, m), m.peak, m.start, m.largest)
              for m in runs))]

    first = results[0][1]
    base, rows = medians(first), []
    for setting, runs in results:
        own = medians(runs)
        rows.append(table_row(
            [case.name, f"{setting.solver}, {setting.label}", f"{runs[0].unknowns:,}"]
            + [f"{value:.3g}" for value in own[:4]] + [f"{value:.0f}" for value in own[4:]]
            + [str(runs[0].iterations or ""), f"{deviation(case, runs[0], first[0]):.0e}"]
            + [f"{own[k] / base[k]:.2f}" for k in (3, 1, 4)]))
    return rows
