"""Doxygen builds the API reference, and it documents everything. Arguments are for unittest."""
import re
import shutil
import subprocess
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[2]


def description(member: ElementTree.Element) -> str:
    parts = [*member.findall("briefdescription"), *member.findall("detaileddescription")]
    return " ".join("".join(text for part in parts for text in part.itertext()).split())


def omissions(member: ElementTree.Element) -> Iterator[str]:
    name, text = member.findtext("name", ""), description(member)
    if not text:
        yield f"{name} is not documented"
    elif member.get("kind") == "function":
        if len(re.findall(r"\b(?:Local\.|Collective\b)", text)) != 1:
            yield f"{name} must say either Local or Collective"
        hands_out = "**" in member.findtext("argsstring", "") and not name.endswith("_destroy")
        if hands_out and not re.search(r"\bowns?\b|static text", text):
            yield f"{name} does not say who owns what it hands out"


class Reference(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        shutil.copytree(ROOT / "include", self.folder / "include")

    def doxygen(self, settings: str) -> "subprocess.CompletedProcess[str]":
        return subprocess.run(["doxygen", "-"], cwd=self.folder, capture_output=True, text=True,
                              input=(ROOT / "docs/Doxyfile").read_text() + settings)

    def faults(self) -> list[str]:
        """Doxygen's own warnings pass over enumerators, and over a header without a comment."""
        self.doxygen("GENERATE_HTML = NO\nGENERATE_XML = YES\nXML_PROGRAMLISTING = NO\n")
        pages = self.folder.glob("build-reference/xml/*_8h.xml")
        members = [member for page in pages for member in ElementTree.parse(page).iter()
                   if member.tag in ("memberdef", "enumvalue")]
        self.assertIn("m2d_solve_eigen", [member.findtext("name") for member in members])
        return [fault for member in members for fault in omissions(member)]

    def test_it_builds_without_a_warning(self) -> None:
        done = self.doxygen("")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertIn("Conventions", (self.folder / "build-reference/html/index.html").read_text())

    def test_every_declaration_is_documented(self) -> None:
        self.assertEqual(self.faults(), [])

    def test_each_kind_of_omission_is_noticed(self) -> None:
        (self.folder / "include/maxwell2d/new.h").write_text(
            "#define M2D_MACRO 1\ntypedef int m2d_type;\n/** Values. */\nenum { M2D_BARE = 0 };\n"
            "M2D_API void m2d_bare(void);\n/** Acts. */\nM2D_API void m2d_act(void);\n"
            "/** Makes one. Local. */\nM2D_API void m2d_make(m2d_mesh **mesh);\n")
        faulty = {"M2D_MACRO", "m2d_type", "M2D_BARE", "m2d_bare", "m2d_act", "m2d_make"}
        self.assertLessEqual(faulty, {fault.split()[0] for fault in self.faults()})


if __name__ == "__main__":
    unittest.main()
