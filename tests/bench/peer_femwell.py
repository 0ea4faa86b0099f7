"""femwell's side of the waveguide benchmark. Its one call assembles, solves and normalises."""
from importlib.metadata import version

import numpy as np
from femwell.maxwell.waveguide import compute_modes
from skfem import Basis, ElementTriP0, MeshTri

from peer import JOB, phase, serve


def solve(path: str | None) -> tuple[int, list[float]]:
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
