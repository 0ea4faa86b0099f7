"""The five lowest eigenvalues of the L-shape to 1e-10, with the mesh in the total. The library gets
the polygon and the tolerance. The peers solve the scalar problem for the magnetic field, at an
order and on a grading that were chosen with the answer known.
"""
from harness import LIBRARY, Case, Job, Setting

EXACT = [1.475621823974, 3.534031366788, 9.869604401089, 9.869604401089, 11.389479397948]
BY_HAND: Job = {"order": 10, "layers": 14, "ratio": 0.3}

# Order, layers and their ratio.
GEOMETRIC = [(11, 11, 0.2), (11, 10, 0.2), (10, 12, 0.25), (10, 11, 0.22), (10, 14, 0.3)]


def cases(quick: bool) -> list[Case]:
    settings = [Setting(LIBRARY, "tolerance 1e-10", {"method": "auto", "tolerance": 1e-10})]
    settings += [Setting("DOLFINx", f"order 10, 14 layers of 0.3, {name} to {residual}",
                         BY_HAND | {"factor": factor, "residual": residual})
                 for name, factor in (("SciPy", "scipy"), ("SLEPc with CHOLMOD", "cholmod"))
                 for residual in (1e-10, 1e-13)]
    settings += [Setting("NGSolve", f"order {order}, {layers} layers of {ratio}",
                         {"order": order, "layers": layers, "ratio": ratio, "condense": 1,
                          "residual": 1e-10})
                 for order, layers, ratio in GEOMETRIC]
    return [Case("digits", {"task": "eigen"}, settings, 1e-10, EXACT)]
