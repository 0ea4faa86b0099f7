"""NGSolve with its sparse Cholesky factorisation, and its Arnoldi solver or SciPy's ARPACK."""
import os
from typing import Any

import netgen.geom2d
import netgen.meshing
import ngsolve as ng
import numpy as np
from ngsolve.meshes import MakeStructured2DMesh
from scipy.sparse.linalg import LinearOperator, eigs, eigsh

from leaky import GUIDES, K, read_grid
from peer import JOB, MODES, SHIFT, phase, read_mesh, serve

CONDENSE = "condense" in JOB and JOB["order"] != "1"


def make_mesh(points: Any, cells: Any) -> Any:
    sides = np.stack([cells, np.roll(cells, -1, axis=1)], axis=2).reshape(-1, 2)
    keys = sides.min(axis=1).astype(np.int64) * len(points) + sides.max(axis=1)
    _, first, counts = np.unique(keys, return_index=True, return_counts=True)
    mesh = netgen.meshing.Mesh(dim=2)
    mesh.AddPoints(np.column_stack([points, np.zeros(len(points))]))
    mesh.AddElements(2, mesh.AddRegion("domain", 2), cells, base=0)
    mesh.AddElements(1, mesh.AddRegion("wall", 1), sides[first[counts == 1]], base=0)
    return ng.Mesh(mesh)


def graded_mesh(layers: int, ratio: float) -> Any:
    geometry = netgen.geom2d.SplineGeometry()
    rim = [(0, 0), (1, 0), (1, 1), (-1, 1), (-1, -1), (0, -1)]
    points = [geometry.AppendPoint(*point, hpref=int(point == (0, 0))) for point in rim]
    for k, point in enumerate(points):
        geometry.Append(["line", points[k - 1], point])
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=1))
    mesh.RefineHP(layers, ratio)
    return mesh


def assemble(integrand: Any, condense: bool = False) -> Any:
    with phase("assemble"):
        return ng.BilinearForm(integrand * ng.dx, symmetric=True, condense=condense).Assemble()


def inverse(form: Any) -> Any:
    skeleton = form.mat.Inverse(form.space.FreeDofs(CONDENSE), inverse="sparsecholesky")
    if not CONDENSE:
        return skeleton
    one = ng.IdentityMatrix()
    return ((one + form.harmonic_extension) @ skeleton @ (one + form.harmonic_extension_trans)
            + form.inner_solve)


def for_scipy(operator: Any, size: int, kind: type = float) -> Any:
    x, y = ng.BaseVector(size, kind is complex), ng.BaseVector(size, kind is complex)

    def apply(vector: Any) -> Any:
        x.FV().NumPy()[:] = vector
        y.data = operator * x
        return y.FV().NumPy()

    return LinearOperator((size, size), apply, dtype=kind)


def eigenvalues(space: Any, stiffness: Any, mass: Any, count: int, shift: float) -> list[float]:
    """Takes the integrands."""
    m = assemble(mass)
    if "arnoldi" in JOB:
        k = assemble(stiffness)
        with phase("solve"):
            vectors = [ng.BaseVector(space.ndof, True) for _ in range(int(JOB["arnoldi"]))]
            values = ng.ArnoldiSolver(k.mat, m.mat, space.FreeDofs(), vectors, shift,
                                      inverse="sparsecholesky")
        nearest = sorted(values, key=lambda value: abs(value - shift))[:count]
        return sorted(value.real for value in nearest)
    shifted = assemble(stiffness - shift * mass, CONDENSE)
    with phase("solve"):
        product, solution = for_scipy(m.mat, space.ndof), for_scipy(inverse(shifted), space.ndof)
        # With a shift, ARPACK asks only for the shape of the first matrix.
        values, _ = eigsh(product, count, product, sigma=shift, OPinv=solution,
                          tol=float(JOB["residual"]),
                          v0=np.random.default_rng(0).standard_normal(space.ndof))
    return sorted(map(float, values))


def norms(space: Any) -> list[float]:
    u, v = space.TnT()
    form = assemble(ng.curl(u) * ng.curl(v) - float(JOB["omega2"]) * u * v, CONDENSE)
    with phase("assemble"):
        load = ng.LinearForm(ng.CF((1 - ng.y, ng.x)) * v * ng.dx).Assemble()
    with phase("solve"):
        field = ng.GridFunction(space)
        field.vec.data = inverse(form) * load.vec
    return [ng.Integrate(w * w, space.mesh, order=2 * int(JOB["order"])) ** 0.5
            for w in (field, ng.curl(field))]


def solve_scalar() -> tuple[int, list[float]]:
    with phase("mesh"):
        mesh = graded_mesh(int(JOB["layers"]), float(JOB["ratio"]))
    with phase("assemble"):
        space = ng.H1(mesh, order=int(JOB["order"]))
    u, v = space.TnT()
    return space.ndof, eigenvalues(space, ng.grad(u) * ng.grad(v), u * v, MODES + 1, -1)[1:]


def strip_mesh() -> Any:
    geometry = netgen.geom2d.SplineGeometry()
    for x, y, inside, outside in ((2, 1.5, 1, 0), (0.25, 0.11, 2, 1)):
        points = [geometry.AppendPoint(a * x, b * y, hpref=outside)
                  for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        for k, point in enumerate(points):
            geometry.Append(["line", points[k - 1], point], leftdomain=inside, rightdomain=outside,
                            bc="core" if outside else "wall")
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=float(JOB["size"])))
    mesh.RefineHP(int(JOB["layers"]), 0.2)
    return mesh


def solve_strip() -> tuple[int, list[float]]:
    """A x = -beta^2 B x, by Lee, Sun and Cendes (1991), with a shift between the two modes."""
    k2, order = (2 * np.pi / 1.55) ** 2, int(JOB["order"])
    shift = 4.6 * k2
    with phase("mesh"):
        mesh = strip_mesh()
    with phase("assemble"):
        space = (ng.HCurl(mesh, order=order, type1=True, dirichlet="wall", low_order_space=False)
                 * ng.H1(mesh, order=order, dirichlet="wall", low_order_space=False))
    (e, p), (v, q) = space.TnT()
    eps = ng.CF([2.085136, 12.082576])
    b = (e + ng.grad(p)) * (v + ng.grad(q)) - k2 * eps * p * q
    mass = assemble(b)
    shifted = assemble(ng.curl(e) * ng.curl(v) - k2 * eps * e * v + shift * b, CONDENSE)
    with phase("solve"):
        values, _ = eigs(for_scipy(inverse(shifted) @ mass.mat, space.ndof), 2, tol=1e-7, ncv=12,
                         v0=np.random.default_rng(0).standard_normal(space.ndof))
    return space.FreeDofs().NumSet(), sorted(np.sqrt((shift - 1 / values.real) / k2))[::-1]


def solve_leaky() -> tuple[int, list[float]]:
    """As the strip, on quadrilaterals, with the weights of a bend and of complex coordinates."""
    guide, order, alpha = GUIDES[JOB["task"]], int(JOB["order"]), complex(JOB["alpha"])
    with phase("mesh"):
        xs, ys, start = read_grid(JOB)
        mesh = MakeStructured2DMesh(nx=len(xs) - 1, ny=len(ys) - 1, mapping=lambda s, t: (
            xs[round(s * (len(xs) - 1))], ys[round(t * (len(ys) - 1))]))
    with phase("assemble"):
        options = {"order": order, "dirichlet": ".*", "low_order_space": False, "complex": True}
        space = (ng.HCurl(mesh, **(options | {"order": order - 1})) * ng.H1(mesh, **options))
        eps = ng.GridFunction(ng.L2(mesh))
        eps.vec.FV().NumPy()[:] = guide.eps(
            *np.meshgrid((xs[1:] + xs[:-1]) / 2, (ys[1:] + ys[:-1]) / 2)).ravel()
    bent = np.isfinite(guide.radius)
    stretch = ng.IfPos(ng.x - start if bent else start - ng.y, alpha, 1)
    sx, sy = (stretch, 1) if bent else (1, stretch)
    h = 1 + (start + sx * (ng.x - start)) / guide.radius if bent else 1
    (e, p), (v, q) = space.TnT()

    def product(a: Any, b: Any) -> Any:
        return sy / sx * a[0] * b[0] + sx / sy * a[1] * b[1]

    shift = (K * guide.guess) ** 2
    b = (product(e + ng.grad(p), v + ng.grad(q)) - K * K * eps * sx * sy * p * q) / h
    mass = assemble(b)
    shifted = assemble(h / (sx * sy) * ng.curl(e) * ng.curl(v) - K * K * eps * h * product(e, v)
                       + shift * b, CONDENSE)
    with phase("solve"):
        values, _ = eigs(for_scipy(inverse(shifted) @ mass.mat, space.ndof, complex), 1, tol=1e-10,
                         ncv=6, v0=np.random.default_rng(0).standard_normal(space.ndof))
    index = np.sqrt(shift - 1 / values[0]) / K
    return space.FreeDofs().NumSet(), [index.real, index.imag]


def solve(path: str | None) -> tuple[int, list[float]]:
    if JOB["task"] == "strip":
        return solve_strip()
    if JOB["task"] in ("leaky", "bend"):
        return solve_leaky()
    if path is None:
        return solve_scalar()
    with phase("mesh"):
        mesh = make_mesh(*read_mesh(path))
    with phase("assemble"):
        order = int(JOB["order"])
        # NGSolve calls the lowest order 0.
        space = ng.HCurl(mesh, order=order if order > 1 else 0, type1=order > 1, dirichlet="wall",
                         low_order_space=False)
    u, v = space.TnT()
    return space.FreeDofs().NumSet(), (
        norms(space) if JOB["task"] == "source"
        else eigenvalues(space, ng.curl(u) * ng.curl(v), u * v, MODES, SHIFT))


if __name__ == "__main__":
    ng.SetNumThreads(int(os.environ.get("OMP_NUM_THREADS", "1")))
    with ng.TaskManager():
        serve(f"NGSolve {ng.__version__}", solve)
