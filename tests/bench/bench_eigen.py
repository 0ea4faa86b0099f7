"""The five lowest eigenvalues of the L-shape, with edge elements of the first kind on one mesh.
The total leaves out the mesh. The peers are given a shift that keeps the gradients away.
"""
from harness import LIBRARY, Case, Setting

# Order and cells per unit length.
SIZES = [(1, 256), (3, 64), (6, 24)]

# Where two eigenvalues agree to rounding, a Krylov method finds both only at a tight tolerance.
SETTINGS = [
    Setting(LIBRARY, "one process"),
    Setting(LIBRARY, "MPI", mpi=True),
    Setting("DOLFINx", "CHOLMOD LDLt", {"factor": "cholmod-ldl"}),
    Setting("DOLFINx", "CHOLMOD LDLt to 1e-12", {"factor": "cholmod-ldl", "residual": 1e-12},
            fallback=True),
    Setting("DOLFINx", "MUMPS with AMD", {"factor": "mumps-amd"}),
    Setting("DOLFINx", "MPI, MUMPS with AMD", {"factor": "mumps-amd"}, mpi=True),
    Setting("DOLFINx", "MPI, MUMPS with AMD to 1e-12", {"factor": "mumps-amd", "residual": 1e-12},
            mpi=True, fallback=True),
    Setting("NGSolve", "condensed, ARPACK to 1e-8", {"condense": 1, "residual": 1e-8}),
    Setting("NGSolve", "condensed, ARPACK to 1e-12", {"condense": 1, "residual": 1e-12},
            fallback=True),
    Setting("NGSolve", "its Arnoldi with 15 vectors", {"arnoldi": 15}),
    Setting("NGSolve", "its Arnoldi with 22 vectors", {"arnoldi": 22}, fallback=True),
]


def cases(quick: bool) -> list[Case]:
    sizes = [(order, n // 8 if quick else n) for order, n in SIZES]
    # Gmsh's triangles of this size are about as many as the 6 n^2 of the grid.
    return [Case(f"eigen-{kind}-{order}", {"task": "eigen", "order": order}, SETTINGS,
                 mesh={"n": n} if kind == "grid" else {"size": round(1.075 / n, 5)})
            for kind in ("grid", "gmsh") for order, n in sizes]
