"""Files that meshio writes give the modes of the original."""

import unittest

import meshio

from support import CommandTest

OPTIONS = "--order 1 --count 2 --no-singular"


class Meshio(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.call("mesh checkerboard --n 2 --output original.msh")
        self.mesh = meshio.read(self.folder / "original.msh", "gmsh")

    def assert_same_modes(self, mesh: meshio.Mesh, options: str, forms: "list[str]") -> None:
        exact = self.report(f"eigen checkerboard --n 2 {options}")["eigenvalues"]
        for form in forms:
            for binary in False, True:
                meshio.write(self.folder / "a.msh", mesh, form, binary=binary)
                found = self.report(f"eigen a.msh {options}")["eigenvalues"]
                self.assert_close(found, exact, 1e-10)

    def test_with_groups(self) -> None:
        # meshio keeps one group per element: for the lines, that is the whole boundary.
        self.assert_same_modes(self.mesh, f"{OPTIONS} --eps diagonal=3 --pmc boundary", ["gmsh22"])

    def test_bare_arrays(self) -> None:
        bare = meshio.Mesh(self.mesh.points[:, :2], {"triangle": self.mesh.cells_dict["triangle"]})
        self.assert_same_modes(bare, OPTIONS, ["gmsh22", "gmsh"])

    def test_version_4_0(self) -> None:
        exact = self.report(f"eigen checkerboard --n 2 {OPTIONS}")["eigenvalues"]
        bare = meshio.Mesh(self.mesh.points, {"triangle": self.mesh.cells_dict["triangle"]})
        for binary in False, True:
            meshio.gmsh.write(self.folder / "a.msh", bare, "4.0", binary=binary)
            self.assert_close(self.report(f"eigen a.msh {OPTIONS}")["eigenvalues"], exact, 1e-10)

    def test_the_other_format_with_this_extension_is_named(self) -> None:
        bare = meshio.Mesh(self.mesh.points, {"triangle": self.mesh.cells_dict["triangle"]})
        meshio.write(self.folder / "a.msh", bare, "ansys")
        self.refuses("mesh a.msh", 1, "gmsh22")


if __name__ == "__main__":
    unittest.main()
