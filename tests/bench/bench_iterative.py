"""The five lowest eigenvalues of the L-shape on ever larger grids by the iterative route, and on
the smallest by the direct one too. The answers are held to those of the continuous problem. """
from bench_digits import EXACT
from harness import LIBRARY, Case, Setting

# Cells per unit length at orders 1 and 3.
SIZES = {"0.2M": (150, 56), "2M": (472, 178), "10M": (1055, 399)}

ITERATIVE = [Setting(LIBRARY, "iterative", {"solver": "iterative"}, always_shown=True),
             Setting(LIBRARY, "iterative, MPI", {"solver": "iterative"}, mpi=True,
                     always_shown=True)]
DIRECT = [Setting(LIBRARY, "direct", always_shown=True)]


def cases(quick: bool) -> list[Case]:
    return [Case(f"iterative-{order}-{size}", {"task": "eigen", "order": order},
                 (DIRECT if size == "0.2M" else []) + ITERATIVE,
                 tolerance=0.1 if quick else 1e-3, exact=EXACT,
                 mesh={"n": ns[column] // 20 if quick else ns[column]})
            for column, order in enumerate((1, 3)) for size, ns in SIZES.items()]
