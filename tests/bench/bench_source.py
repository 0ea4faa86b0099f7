"""curl curl E - omega^2 E = (1 - y, x) on the L-shape, for omega^2 = -1 (definite) and 7
(indefinite), with edge elements of the first kind on one mesh. The total leaves out the mesh.
The answers are the norms of E and of its curl.
"""
from harness import LIBRARY, Case, Setting

# Order and cells per unit length, for a million unknowns.
SIZES = [(1, 334), (3, 126)]


def settings(definite: bool) -> list[Setting]:
    supernodal = [Setting("DOLFINx", "CHOLMOD with AMD", {"factor": "cholmod"})]
    return [
        Setting(LIBRARY, "one process"),
        Setting(LIBRARY, "MPI", mpi=True),
        Setting("DOLFINx", "MUMPS with AMD", {"factor": "mumps-amd"}),
        Setting("DOLFINx", "MUMPS with AMF", {"factor": "mumps-amf"}),
        Setting("DOLFINx", "CHOLMOD LDLt", {"factor": "cholmod-ldl"}),
        *(supernodal if definite else []),
        Setting("DOLFINx", "MPI, MUMPS with AMD", {"factor": "mumps-amd"}, mpi=True),
        Setting("NGSolve", "condensed, sparse Cholesky", {"condense": 1}),
    ]


def cases(quick: bool) -> list[Case]:
    return [Case(f"source-{kind}-{order}", {"task": "source", "order": order, "omega2": omega2},
                 settings(omega2 < 0), mesh={"n": n // 10 if quick else n})
            for kind, omega2 in (("definite", -1), ("indefinite", 7)) for order, n in SIZES]
