"""Other programs read the VTU and MSH files of write_samples.c, and find what was written.

meshio and Gmsh always take part, and VTK if this Python has it. The argument is the writer.
"""
import importlib.util
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

import gmsh
import meshio
import numpy as np
from numpy.testing import assert_allclose

WRITER = os.path.abspath(sys.argv.pop(1))
CURL = "curl <&> \u00e9"
REGION = "a <b> & 'c'"

# The degree of the field, the area, and the cells in the VTU file.
SAMPLES = {
    "linear": (1, 1.5, 2),
    "order7": (7, 1.5, 2),
    "curved": (1, 1.5 + 1 / 12 + 1 / 8, 2),
    "powell-sabin": (1, 1.0, 12),
    "clough-tocher": (2, 1.0, 6),
}


def assert_field(name: str, sample: str, points: Any, values: Any) -> None:
    degree = SAMPLES[sample][0]
    x, y = np.transpose(points)[:2]
    p, slope = (x + 2 * y) ** degree, degree * (x + 2 * y) ** (degree - 1)
    exact = {
        "E_re": [p, x - y, 0 * x],
        "E_im": [0 * x, p, 0 * x],
        CURL + "_re": [1 - 2 * slope],
        CURL + "_im": [slope],
        "tensor": [entry + 0 * x for entry in (1.5, 2.5, 0, 2.5, 3.5, 0, 0, 0, 0)],
    }[name]
    assert_allclose(np.reshape(values, (len(x), -1)).T, exact, atol=1e-10 * 3 ** degree)


FIELDS = ["E_re", "E_im", CURL + "_re", CURL + "_im", "tensor"]


def comma_locale() -> dict[str, str]:
    """Compiles a locale with a decimal comma, since few machines have one."""
    characters = "".join(f"<U{c:04X}> /x{c:02x}\n" for c in range(128))
    Path("charmap").write_text(
        f"<code_set_name> ASCII\n<escape_char> /\nCHARMAP\n{characters}END CHARMAP\n")
    Path("source").write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n')
    subprocess.run(["localedef", "--quiet", "-c", "-f", "./charmap", "-i", "./source", "./comma"])
    return {"LOCPATH": os.getcwd(), "LC_NUMERIC": "comma", "LC_ALL": ""}


def setUpModule() -> None:
    printed = subprocess.check_output([WRITER], env=os.environ | comma_locale(), text=True)
    assert printed == "0,5\n", printed


class Meshio(unittest.TestCase):
    def test_vtu_has_the_fields_at_its_points(self) -> None:
        for sample, (_, _, cell_count) in SAMPLES.items():
            mesh = meshio.read(sample + ".vtu")
            for name in FIELDS:
                assert_field(name, sample, mesh.points, mesh.point_data[name])
            cells = [cell for block in mesh.cells for cell in block.data]
            regions = np.concatenate(mesh.cell_data["region"])
            self.assertEqual(list(regions), [3] * (cell_count // 2) + [4] * (cell_count // 2))
            for cell, region in zip(cells, regions):  # the jump between the cells is sharp
                assert_allclose(mesh.point_data["cell"][cell], region - 2.5)
            self.assertEqual({name: number[0] for name, number in mesh.field_data.items()},
                             {REGION: 3, "both": 4})

    def test_msh_has_the_cells_and_groups(self) -> None:
        mesh = meshio.read("curved.msh", "gmsh")
        self.assertEqual({block.type for block in mesh.cells}, {"line3", "quad9", "triangle6"})
        for name, size in {REGION: 1, "both": 2, "bottom": 1, "two sides": 2}.items():
            self.assertEqual(sum(map(len, mesh.cell_sets[name])), size)
        self.assertEqual(len(meshio.read("binary.msh", "gmsh").cells_dict["quad"]), 316 ** 2)


class Gmsh(unittest.TestCase):
    def open(self, path: str) -> dict[str, int]:
        """Returns the views by name."""
        gmsh.initialize(readConfigFiles=False)
        self.addCleanup(gmsh.finalize)
        gmsh.option.setNumber("General.Verbosity", 2)
        gmsh.logger.start()
        gmsh.open(path)
        self.assertEqual(gmsh.logger.get(), [])
        gmsh.logger.stop()
        return {gmsh.option.getString(f"View[{gmsh.view.getIndex(tag)}].Name"): tag
                for tag in gmsh.view.getTags()}

    def test_cells_and_groups(self) -> None:
        self.open("curved.msh")
        area = 0.0
        for kind in gmsh.model.mesh.getElementTypes(2):
            points, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss6")
            area += np.dot(gmsh.model.mesh.getJacobians(kind, points)[1], weights)
        self.assertAlmostEqual(area, SAMPLES["curved"][1], 12)
        sizes = {gmsh.model.getPhysicalName(*group):
                 len(gmsh.model.getEntitiesForPhysicalGroup(*group))
                 for group in gmsh.model.getPhysicalGroups()}
        self.assertEqual(sizes, {REGION: 1, "both": 2, "bottom": 1, "two sides": 2})

    def test_views_interpolate_the_fields(self) -> None:
        for sample in SAMPLES:
            views = self.open(sample + ".msh")
            for name in FIELDS:
                self.check_drawn(views[name], name, sample)
            self.doCleanups()

    def check_drawn(self, view: int, name: str, sample: str) -> None:
        """Saves the view as Gmsh draws it, subdivided, and compares it with the formula."""
        index = gmsh.view.getIndex(view)
        gmsh.option.setNumber("General.Verbosity", 1)
        gmsh.option.setNumber(f"View[{index}].TargetError", -1)
        gmsh.option.setNumber(f"View[{index}].MaxRecursionLevel", 2)
        gmsh.option.setNumber(f"View[{index}].AdaptVisualizationGrid", 1)
        gmsh.view.write(view, "drawn.pos")
        pieces = re.findall(r"^[SVT][TQ]\((.*)\){(.*)};", Path("drawn.pos").read_text(), re.M)
        self.assertEqual(len(pieces), 2 * 4 ** 2)
        for points, values in pieces:
            assert_field(name, sample, np.fromstring(points, sep=",").reshape(-1, 3),
                         np.fromstring(values, sep=","))

    def test_binary_file(self) -> None:
        _, tags, values, _, _ = gmsh.view.getHomogeneousModelData(
            self.open("binary.msh")["constant"], 0)
        self.assertEqual(len(tags), 316 ** 2)
        assert_allclose(values, np.full(4 * 316 ** 2, 1.5))


if importlib.util.find_spec("vtkmodules"):
    class Vtk(unittest.TestCase):
        def test_cells_interpolate_the_geometry_and_the_fields(self) -> None:
            for sample in SAMPLES:
                self.check_sample(sample)

        def check_sample(self, sample: str) -> None:
            from vtkmodules.util.numpy_support import vtk_to_numpy
            from vtkmodules.vtkCommonCore import reference
            from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
            reader = vtkXMLUnstructuredGridReader()
            reader.SetFileName(sample + ".vtu")
            reader.Update()
            grid = reader.GetOutput()
            self.assertEqual(grid.GetFieldData().GetArray(REGION).GetValue(0), 3)
            for c in range(grid.GetNumberOfCells()):
                cell = grid.GetCell(c)
                nodes = [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]
                corners = []
                for at in ([0.21, 0.37, 0], [0.22, 0.37, 0], [0.21, 0.38, 0]):
                    point, weights = [0.0] * 3, [0.0] * len(nodes)
                    cell.EvaluateLocation(reference(0), at, point, weights)
                    corners.append(point)
                self.assertGreater(np.cross(*np.diff(corners, axis=0))[2], 0)
                for name in FIELDS:
                    values = vtk_to_numpy(grid.GetPointData().GetArray(name))[nodes]
                    assert_field(name, sample, [point], np.dot(weights, values))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        unittest.main()
