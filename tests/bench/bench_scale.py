"""The definite source problem on ever larger grids, by the direct and the iterative route, and with
--cores on as many ranks. The answers are held to those of the continuous problem.
"""
from harness import LIBRARY, Case, Setting

# The norms of E and curl E, from `maxwell2d solve lshape --omega2 -1 --fx 1-y --fy x --tol 1e-9`.
EXACT = [0.441121938, 0.684155668]

# Cells per unit length at orders 1 and 3.
SIZES = {"0.2M": (150, 56), "2M": (472, 178), "20M": (1492, 564)}


def settings(route: str) -> list[Setting]:
    return [Setting(LIBRARY, "one process", {"solver": route}, always_shown=True),
            Setting(LIBRARY, "MPI", {"solver": route}, mpi=True, always_shown=True)]


def cases(quick: bool) -> list[Case]:
    return [Case(f"scale-{route}-{order}-{size}", {"task": "source", "order": order, "omega2": -1},
                 settings(route), tolerance=0.1 if quick else 1e-4, exact=EXACT,
                 mesh={"n": n // 20 if quick else n})
            for route in ("direct", "iterative") for column, order in enumerate((1, 3))
            for size, n in ((size, ns[column]) for size, ns in SIZES.items())
            if route == "iterative" or size != "20M"]
