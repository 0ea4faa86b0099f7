"""femwell's side of the waveguide benchmark. Its one call assembles, solves and normalises."""
from importlib.metadata import version

import numpy as np
from femwell.maxwell.waveguide import compute_modes
from skfem import Basis, ElementTriP0, MeshTri

from leaky import GUIDES, WAVELENGTH, read_grid
from peer import JOB, phase, serve


def solve_leaky() -> tuple[int, list[float]]:
    """The absorber is an imaginary part of eps that rises with the square of the depth."""
    guide = GUIDES[JOB["task"]]
    with phase("mesh"):
        xs, ys, start = read_grid(JOB)
        mesh = MeshTri.init_tensor(xs, ys)
        x, y = mesh.p[:, mesh.t].mean(axis=1)
        depth = np.maximum(x - start if JOB["task"] == "bend" else start - y, 0)
        eps = guide.eps(x, y) + 1j * float(JOB["absorption"]) * (depth / float(JOB["layer"])) ** 2
    with phase("solve"):
        mode = compute_modes(Basis(mesh, ElementTriP0()), eps, WAVELENGTH, order=2,
                             radius=guide.radius, n_guess=guide.guess, metallic_boundaries=True)[0]
    return mode.basis.N, [float(mode.n_eff.real), float(mode.n_eff.imag)]


def solve(path: str | None) -> tuple[int, list[float]]:
    if JOB["task"] != "modes":
        return solve_leaky()
    with phase("mesh"):
        steps = np.linspace(-1, 1, 2 * int(JOB["n"]) + 1)
        lines = (1 + np.sign(steps) * np.abs(steps) ** float(JOB["power"])) / 2
        mesh = MeshTri.init_tensor(lines, lines)
        cells = Basis(mesh, ElementTriP0())
        eps = np.where((mesh.p[:, mesh.t].mean(axis=1) < 0.5).all(axis=0), 2.25, 1.0)
    with phase("solve"):
        mode = compute_modes(cells, eps, 1.5, order=int(JOB["order"]), n_guess=1.28,
                             metallic_boundaries=lambda x: (x[0] == 0) | (x[0] == 1))[0]
    return mode.basis.N, [float(mode.n_eff.real)]


serve(f"femwell {version('femwell')}", solve)
