"""Two modes of a silicon strip to 1e-6, with the mesh in the total. The library gets the script and
the tolerance. NGSolve gets an order, a grading and a shift that were chosen with the answer known.
"""
from harness import HERE, LIBRARY, Case, Job, Setting

# From a tolerance of 1e-10; NGSolve converges to the same values.
EXACT = [2.445379081207, 1.770262575526]

# Order, size of the cells, and layers of ratio 0.2.
BY_HAND = [(6, 0.8, 3), (5, 0.8, 3), (6, 1.0, 2)]


def cases(quick: bool) -> list[Case]:
    script: Job = {"script": HERE.parent / "jobs/soi.geo", "method": "auto", "tolerance": 1e-6}
    settings = [Setting(LIBRARY, "tolerance 1e-6", script)]
    settings += [Setting("NGSolve", f"order {order}, size {size}, {layers} layers of 0.2",
                         {"order": order, "size": size, "layers": layers, "condense": 1})
                 for order, size, layers in BY_HAND]
    return [Case("strip", {"task": "strip"}, settings, 1e-6, EXACT)]
