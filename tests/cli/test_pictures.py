"""Pictures and charts: what they show, and that text stays text."""

import base64
import os
import shlex
import unittest
from xml.etree import ElementTree

from support import CommandTest

DRAW = [os.environ["DRAW"]]
SVG = "{http://www.w3.org/2000/svg}"
AWKWARD = """a_1^2 '"; system("touch run"); "`touch run` @x \\047 </text><script/> &lt; %s \u03c9"""


class Pictures(CommandTest):
    def parse(self, name: str) -> ElementTree.Element:
        root = ElementTree.parse(self.folder / name).getroot()
        self.assertEqual(list(root.iter(SVG + "script")), [])
        self.assertFalse((self.folder / "run").exists())
        return root

    def images(self, name: str) -> "list[bytes]":
        links = [value for image in self.parse(name).iter(SVG + "image")
                 for key, value in image.items() if key.endswith("href")]
        return [base64.b64decode(link.partition(",")[2]) for link in links]

    def census(self, colour: str) -> "list[float]":
        (self.folder / "a.png").write_bytes(self.images("a.svg")[0])
        return [float(word) for word in self.call(f"census a.png {colour}", 0, DRAW).stdout.split()]

    def test_singular_corner_does_not_wash_out_the_colours(self) -> None:
        self.call(f"-0.5 a.svg {shlex.quote(AWKWARD)}", 0, DRAW)
        opaque, top_colour, last_pixel = self.census("FDE725")
        self.assert_close([opaque], [0.75], 1e-2)
        self.assertEqual(last_pixel, 0, "the notch is at the bottom right")
        self.assert_close([top_colour], [0.01 * opaque], 0.1)

    def test_a_panel_per_mode(self) -> None:
        self.call("eigen slit --n 2 --order 2 --count 3 --plot a.svg")
        self.assertEqual(len(set(self.images("a.svg"))), 3)

    def test_window(self) -> None:
        self.call("mesh lshape --n 1 --plot a.svg --window -0.1,-0.3,0.3,0.1")
        self.assert_close([self.census("000000")[0]], [1 - 9 / 16], 1e-2)
        self.assertIn("outside", self.call("mesh square --plot a.svg --window 2,2,3,3", 1).stderr)

    def test_mesh_with_awkward_names(self) -> None:
        self.write_mesh("<b>.msh", b"</svg><script/>", b"\xff\xc0 not UTF-8")
        self.call("mesh '<b>.msh' --plot a.svg")
        self.assertEqual(len(self.images("a.svg")), 1)

    def test_dense_mesh_gives_a_small_file(self) -> None:
        self.call("mesh square --n 120 --plot a.svg")
        self.assertLess((self.folder / "a.svg").stat().st_size, 1e6)

    def test_png(self) -> None:
        self.call("solve square --n 2 --order 1 --omega2 1,1 --fx y --plot a.PNG")
        self.call("chart b.png title", 0, DRAW)
        for name in "a.PNG", "b.png":
            self.assertEqual((self.folder / name).read_bytes()[:4], b"\x89PNG")

    def test_text_in_a_chart_is_shown_as_it_is(self) -> None:
        self.call(f"chart a.svg {shlex.quote(AWKWARD)}", 0, DRAW)
        texts = ["".join(t.itertext()).strip() for t in self.parse("a.svg").iter(SVG + "text")]
        self.assertEqual(texts.count(AWKWARD), 5)
        self.assertIn("slope -0.5", texts)
        self.call("chart a.svg '&#x; \n system \"touch run\"'", 0, DRAW)
        self.parse("a.svg")

    def test_missing_gnuplot_is_named(self) -> None:
        (self.folder / "gnuplot").write_text("#!/bin/sh\necho no such terminal >&2; exit 1\n")
        path = f"{self.folder}:{os.environ['PATH']}"
        (self.folder / "gnuplot").chmod(0o755)
        self.assertIn("no such terminal", self.call("chart a.svg t", 1, DRAW, PATH=path).stderr)
        self.assertIn("install", self.call("chart a.svg t", 1, DRAW, PATH="/nowhere").stderr)
        self.assertFalse((self.folder / "a.svg").exists())


if __name__ == "__main__":
    unittest.main()
