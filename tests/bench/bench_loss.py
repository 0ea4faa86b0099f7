"""A silicon wire that leaks into its wafer, and one in a bend of 2 um, to 1% in Im n_eff and with
the mesh in the total. Every solver gets a guess of the index. Grids, orders and the peers'
absorbers are the fastest of a random search with the answer known, among those that also have
Re n_eff to 1e-3, and that stay within 1% at the next order and with an absorber up to twice as
thick: others are right only because two errors cancel. With a tolerance, the library gets only a
script with every side open, and estimates both errors.
femwell's model of a bend misses the loss by a factor of 20 on any grid, so it has no row there.
"""
from harness import HERE, LIBRARY, Case, Job, Setting
from leaky import GUIDES, Grid

# By two other codes; the library converges to the same values.
EXACT = {"leaky": [2.41237198, 2.913482e-8], "bend": [2.45393418, 1.796745e-6]}
SCRIPTS = {"leaky": "leaky.geo", "bend": "wire.geo"}

BY_HAND: dict[str, list[tuple[str, Grid, Job]]] = {
    "leaky": [(LIBRARY, Grid(0.3, 5, 0.4, 0.7, 1, 0.05), {"order": 4}),
              ("NGSolve", Grid(0.3, 3, 0.34, 0.7, 1, 0.2), {"order": 3, "alpha": "1j"}),
              ("NGSolve", Grid(0.3, 5, 0.4, 0.7, 1, 0.2), {"order": 4, "alpha": "1j"}),
              ("femwell", Grid(0.05, 2, 0.07, 0.7, 1, 0.6), {"order": 2, "absorption": 10})],
    "bend": [(LIBRARY, Grid(0.2, 2, 1, 1.4, 1.5), {"order": 3}),
             ("NGSolve", Grid(0.2, 5, 0.5, 1.4, 1, 1), {"order": 3, "alpha": "1+1j"}),
             ("NGSolve", Grid(0.3, 5, 0.6, 1.4, 1.5, 1.5), {"order": 4, "alpha": "2+2j"})]}


def case(task: str) -> Case:
    script: Job = {"script": HERE.parent / "jobs" / SCRIPTS[task], "tolerance": 1e-3}
    settings = [Setting(solver, f"by hand, order {job['order']}",
                        job | grid.job(task) | {"condense": 1})
                for solver, grid, job in BY_HAND[task]]
    settings.insert(1, Setting(LIBRARY, "tolerance 1e-3", script, always_shown=True))
    return Case(f"loss-{task}", {"task": task, "guess": GUIDES[task].guess}, settings, 1e-2,
                EXACT[task])


def cases(quick: bool) -> list[Case]:
    return [case(task) for task in GUIDES]
