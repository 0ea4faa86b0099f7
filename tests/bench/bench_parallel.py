"""The library alone on some eigenvalue and source cases. With --cores, its threads and its ranks
are set beside one core. The ratios are to the first row of each case. """
import bench_eigen
import bench_source
from harness import LIBRARY, Case, Setting

CHOSEN = ["eigen-grid-1", "eigen-grid-3", "eigen-grid-6", "source-definite-1", "source-definite-3"]

SETTINGS = [Setting(LIBRARY, "one core", alone=True, always_shown=True),
            Setting(LIBRARY, "threads", always_shown=True),
            Setting(LIBRARY, "MPI", mpi=True, always_shown=True)]


def cases(quick: bool) -> list[Case]:
    return [Case(f"parallel-{case.name}", case.job, SETTINGS, mesh=case.mesh)
            for case in bench_eigen.cases(quick) + bench_source.cases(quick) if case.name in CHOSEN]
