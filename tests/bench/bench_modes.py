"""The fundamental mode of Hadley's first corner problem to 1e-6, with the mesh in the total. Both
solvers get a grid of 2n by 2n squares whose lines crowd towards the corner by a power law, at
settings chosen with the answer known; femwell also gets a guess of the index. With a tolerance, the
library starts from four squares and estimates its error, which no other row does.
"""
from harness import LIBRARY, Case, Setting

# Order, n and power. femwell has no order above 2.
OWN = [(3, 2, 2.5), (4, 2, 2.5)]
FEMWELL = [(2, 4, 1.3), (2, 5, 1.4), (2, 6, 1.5)]


def cases(quick: bool) -> list[Case]:
    settings = [Setting(solver, f"order {order}, n = {n}, power {power}",
                        {"order": order, "n": n, "power": power})
                for solver, choices in ((LIBRARY, OWN), ("femwell", FEMWELL))
                for order, n, power in choices]
    settings.append(Setting(LIBRARY, "tolerance 1e-6", {"tolerance": 1e-6, "n": 1, "power": 1},
                            always_shown=True))
    return [Case("modes", {"task": "modes"}, settings, 1e-6, [1.27627404])]
