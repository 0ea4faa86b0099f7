"""DOLFINx with PETSc and SLEPc, or SciPy. The compilation of forms is not timed."""
from typing import Any

import dolfinx
import numpy as np
import ufl
from dolfinx import fem
from mpi4py import MPI
from petsc4py import PETSc
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import LinearOperator, eigsh, splu
from slepc4py import SLEPc

from peer import JOB, MODES, SHIFT, phase, read_mesh, seconds, serve

WORLD = MPI.COMM_WORLD
FACTORS: dict[str, dict[str, object]] = {
    "mumps-amd": {"pc_factor_mat_solver_type": "mumps", "mat_mumps_icntl_7": 0},
    "mumps-amf": {"pc_factor_mat_solver_type": "mumps", "mat_mumps_icntl_7": 2},
    "cholmod": {"pc_factor_mat_solver_type": "cholmod", "mat_cholmod_nmethods": 2},
    "cholmod-ldl": {"pc_factor_mat_solver_type": "cholmod", "mat_cholmod_factor": "simplicial"},
}


def set_options(prefix: str) -> None:
    direct: dict[str, object] = {"ksp_type": "preonly", "pc_type": "cholesky"}
    for name, value in (direct | FACTORS[JOB["factor"]]).items():
        PETSc.Options()[prefix + name] = value


def compiled(form: Any) -> Any:
    return fem.form(form, jit_params={"cffi_extra_compile_args": ["-O3", "-march=native"]})


def graded_fan(layers: int, ratio: float) -> tuple[Any, Any]:
    """Six triangles around the corner, each cut into geometric layers."""
    rim = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1)], float)
    points = np.vstack([rim * ratio ** k for k in range(layers + 1)] + [[(0, 0)]])
    cells = [(7 * layers + j, 7 * layers + j + 1, len(points) - 1) for j in range(6)]
    for a in (7 * k + j for k in range(layers) for j in range(6)):
        # Neighbouring sectors are mirror images.
        cells += ([(a, a + 1, a + 8), (a, a + 8, a + 7)] if a % 7 % 2 == 0
                  else [(a, a + 1, a + 7), (a + 1, a + 8, a + 7)])
    return points, np.array(cells)


def make_mesh(points: Any, cells: Any) -> Any:
    if WORLD.rank > 0:
        points, cells = points[:0], cells[:0]
    domain = ufl.Mesh(ufl.VectorElement("Lagrange", "triangle", 1))
    mesh = dolfinx.mesh.create_mesh(WORLD, cells.astype(np.int64), points, domain,
                                    dolfinx.mesh.GhostMode.none)
    mesh.topology.create_connectivity(1, 2)
    return mesh


def assemble(form: Any, walls: list[Any], diagonal: float) -> Any:
    ready = compiled(form)
    with phase("assemble"):
        matrix = fem.petsc.assemble_matrix(ready, walls, diagonal=diagonal)
        matrix.assemble()
        matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    return matrix


def scipy_eigenvalues(stiffness: Any, mass: Any, count: int, shift: float) -> list[float]:
    with phase("solve"):
        k, m = (csc_matrix(matrix.getValuesCSR()[::-1]) for matrix in (stiffness, mass))
        factor = splu(k - shift * m, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        values, _ = eigsh(k, count, m, shift, OPinv=LinearOperator(k.shape, factor.solve),
                          tol=float(JOB["residual"]))
    return sorted(map(float, values))


def eigenvalues(stiffness: Any, mass: Any, count: int, shift: float) -> list[float]:
    if JOB["factor"] == "scipy":
        return scipy_eigenvalues(stiffness, mass, count, shift)
    with phase("solve"):
        set_options("st_")
        eps = SLEPc.EPS().create(WORLD)
        eps.setOperators(stiffness, mass)
        eps.setProblemType(SLEPc.EPS.ProblemType.GHEP)
        eps.setDimensions(count)
        eps.setTolerances(float(JOB.get("residual", 1e-8)))
        eps.setTarget(shift)
        eps.setWhichEigenpairs(SLEPc.EPS.Which.TARGET_MAGNITUDE)
        eps.getST().setType(SLEPc.ST.Type.SINVERT)
        eps.getST().setMatStructure(PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
        eps.setFromOptions()
        eps.solve()
        vector = stiffness.createVecRight()
        return sorted(eps.getEigenpair(k, vector).real for k in range(count))


def norms(space: Any, walls: list[Any]) -> list[float]:
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    x, y = ufl.SpatialCoordinate(space.mesh)
    omega2 = float(JOB["omega2"])
    matrix = assemble((ufl.curl(u) * ufl.curl(v) - omega2 * ufl.inner(u, v)) * ufl.dx, walls, 1)
    form = compiled(ufl.inner(ufl.as_vector((1 - y, x)), v) * ufl.dx)
    with phase("assemble"):
        load = fem.petsc.assemble_vector(form)
        load.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
        fem.petsc.set_bc(load, walls)
    with phase("solve"):
        set_options("")
        matrix.setOption(PETSc.Mat.Option.SPD, omega2 < 0)
        field, ksp = fem.Function(space), PETSc.KSP().create(WORLD)
        ksp.setOperators(matrix)
        ksp.setFromOptions()
        ksp.solve(load, field.vector)
        field.x.scatter_forward()
    return [WORLD.allreduce(fem.assemble_scalar(compiled(ufl.inner(w, w) * ufl.dx))) ** 0.5
            for w in (field, ufl.curl(field))]


def make_space(mesh: Any, family: str) -> Any:
    """Building the element belongs to compilation, so its time, on two cells, is taken off."""
    element = ufl.FiniteElement(family, "triangle", int(JOB["order"]))
    tiny = dolfinx.mesh.create_unit_square(MPI.COMM_SELF, 1, 1)
    fem.FunctionSpace(tiny, element)
    with phase("assemble"):
        fem.FunctionSpace(tiny, element)
    element_seconds, seconds["assemble"] = seconds["assemble"], 0
    with phase("assemble"):
        space = fem.FunctionSpace(mesh, element)
    seconds["assemble"] = max(seconds["assemble"] - element_seconds, 0)
    return space


def solve_scalar() -> tuple[int, list[float]]:
    with phase("mesh"):
        mesh = make_mesh(*graded_fan(int(JOB["layers"]), float(JOB["ratio"])))
    space = make_space(mesh, "Lagrange")
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    stiffness = assemble(ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx, [], 1)
    values = eigenvalues(stiffness, assemble(u * v * ufl.dx, [], 1), MODES + 1, -1)
    return stiffness.size[0], values[1:]


def solve(path: str | None) -> tuple[int, list[float]]:
    if path is None:
        return solve_scalar()
    with phase("mesh"):
        mesh = make_mesh(*read_mesh(path))
    space = make_space(mesh, "N1curl")
    with phase("assemble"):
        fixed = fem.locate_dofs_topological(
            space, 1, dolfinx.mesh.exterior_facet_indices(mesh.topology))
        walls = [fem.dirichletbc(fem.Function(space), fixed)]
    numbering = space.dofmap.index_map
    unknowns = numbering.size_global - WORLD.allreduce(int(sum(fixed < numbering.size_local)))
    if JOB["task"] == "source":
        return unknowns, norms(space, walls)
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    # The fixed unknowns get an infinite eigenvalue.
    stiffness = assemble(ufl.curl(u) * ufl.curl(v) * ufl.dx, walls, 1)
    mass = assemble(ufl.inner(u, v) * ufl.dx, walls, 0)
    return unknowns, eigenvalues(stiffness, mass, MODES, SHIFT)


if __name__ == "__main__":
    serve(f"DOLFINx {dolfinx.__version__}", solve)
