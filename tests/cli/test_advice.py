"""What the command says about the usual slips of a first model."""

import unittest

from support import CommandTest

ROD = """SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 20, 10};
Disk(2) = {7, 5, 0, 2.5};
BooleanFragments{Surface{1, 2}; Delete;}{}
Physical Surface("air") = {%d};
Physical Surface("rod") = {2};
Physical Curve("rim") = Boundary{Surface{2};};
"""

POLYGON = """n = %d;
For k In {1:n}
  Point(k) = {Cos(2 * Pi * k / n), Sin(2 * Pi * k / n), 0, 2};
EndFor
For k In {1:n}
  Line(k) = {k, k %% n + 1};
EndFor
Curve Loop(1) = {1:n};
Plane Surface(1) = {1};
"""

FACETS = "for the polygon"


class Advice(CommandTest):
    def write(self, script: str) -> None:
        (self.folder / "a.geo").write_text(script)

    def test_wall_of_many_sides(self) -> None:
        self.write(POLYGON % 6)
        self.assertEqual(self.call("eigen a.geo --count 1 --tol 1e-2").stderr, "")
        self.write(POLYGON % 12)
        self.assertEqual(self.call("eigen a.geo --count 1 --order 1").stderr, "")
        for line in ("solve a.geo --omega2 -1 --fx y --refine 1", "modes a.geo --wavelength 1:2:2"):
            self.assertEqual(self.call(line + " --tol 1e-1").stderr.count(FACETS), 1, line)

    def test_interface_of_many_sides(self) -> None:
        self.write(POLYGON % 8 + """
For k In {1:3}
  Point(n + k) = {4 * Cos(2 * Pi * k / 3), 4 * Sin(2 * Pi * k / 3), 0, 4};
EndFor
Line(9) = {9, 10}; Line(10) = {10, 11}; Line(11) = {11, 9};
Curve Loop(2) = {9:11};
Plane Surface(2) = {2, 1};
Physical Surface("rod") = {1};
Physical Surface("air") = {2};
""")
        line = "eigen a.geo --count 1 --tol 1e-2 --no-singular"
        self.assertEqual(self.call(line).stderr, "")
        self.assertIn(FACETS, self.call(line + " --eps rod=4").stderr)

    def test_summary_of_a_curved_model(self) -> None:
        self.write(ROD % 3)
        done = self.call("eigen a.geo --count 1 --tol 1e-2 --eps rod=9.8")
        self.assertEqual(done.stderr, "")
        self.assertIn("materials: air eps=1 (default); rod eps=9.8\n", done.stdout)
        self.assertIn("no wall (see --pec): rim\n", done.stdout)
        self.assertNotIn("no wall", self.call("eigen a.geo --order 1 --pec rim").stdout)

    def test_slips_in_a_script(self) -> None:
        self.write(ROD % 1)
        self.assertIn("'air' holds no surface", self.call("mesh a.geo").stderr)
        self.write('SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, 500e-9, 90e-9};\n')
        self.refuses("mesh a.geo", 1, "micrometres")
        self.write(POLYGON % 3)
        self.refuses("eigen a.geo --eps rod=2", 1, "name them with Physical Surface")

    def test_wrong_units(self) -> None:
        self.refuses("eigen square --target 10e9 --max-unknowns 1000", 1, "the target 1e+10")
        text = self.call("modes checkerboard --n 1 --order 2 --wavelength 1000").stdout
        self.assertIn("no mode propagates: the section is 0.002 by 0.002", text)
        self.assertNotIn("power in", text)

    def test_gain(self) -> None:
        line = "solve square --n 2 --order 1 --omega2 1 --fx y "
        self.assertEqual(self.call(line + "--eps 2-1i --mu 1-1i").stderr.count("gain"), 1)
        self.assertEqual(self.call(line + "--eps 2+1i").stderr, "")


if __name__ == "__main__":
    unittest.main()
