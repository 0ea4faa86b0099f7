"""The manual's commands print what it shows, and its links and names lead somewhere.

The arguments are the build folder and whether Gmsh is there (true or false), then unittest's.
"""
import re
import shlex
import sys
import tempfile
import unittest
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from checkout import PAGES, ROOT, code_blocks, run, write_named_blocks

EXAMPLES = Path(sys.argv.pop(1)).resolve() / "examples"
HAVE_GMSH = sys.argv.pop(1) == "true"
README, TUTORIAL = ROOT / "README.md", ROOT / "docs/tutorial.md"


def decimals(text: str) -> list[Decimal]:
    return [Decimal(word) for word in re.findall(r"\d+\.\d+(?:e[-+]\d+)?", text)]


def commands(block: str) -> Iterator[list[str | Path]]:
    """What each call of examples/run with arguments would start."""
    for line in re.findall(r"^examples/run +([^#\s].*)", block, re.M):
        words = shlex.split(line, comments=True)
        named = [path for path in EXAMPLES.glob("*/" + words[0]) if path.is_file()]
        yield [named[0], *words[1:]] if named else [EXAMPLES / "cli/maxwell2d", *words]


def anchors(page: Path) -> list[str]:
    return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", page.read_text(), re.M)]


def links(page: Path) -> Iterator[tuple[Path, str]]:
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
    for name, anchor in re.findall(r"\]\((?!\w+:)([\w./-]*)(?:#([\w-]+))?\)", prose):
        if anchor or re.search(r"/|\.[a-z]+$", name):  # not a formula such as [u](x)
            yield (page.parent / name).resolve() if name else page, anchor


class Manual(unittest.TestCase):
    def follow(self, page: Path, folder: Path) -> None:
        (folder / "examples").symlink_to(ROOT / "examples")
        write_named_blocks(page, folder)
        printed = None
        for language, text in code_blocks(page):
            if language == "sh":
                printed = None if ".geo" in text and not HAVE_GMSH else decimals(
                    "".join(run(*command, cwd=folder) for command in commands(text)))
            elif language == "text" and printed is not None:
                for shown in decimals(text):
                    unit = Decimal(10) ** int(shown.as_tuple().exponent)
                    self.assertTrue(any(abs(value - shown) <= unit for value in printed),
                                    f"{page.name} shows {shown}, which is not among {printed}")

    def test_the_commands_print_what_is_shown(self) -> None:
        for page in (README, TUTORIAL, ROOT / "docs/loss.md", ROOT / "docs/lines.md"):
            with self.subTest(page.name), tempfile.TemporaryDirectory() as folder:
                self.follow(page, Path(folder))

    def test_the_tutorial_runs_each_of_its_programs(self) -> None:
        self.assertEqual(re.findall(r"^examples/run (\d\S+)$", TUTORIAL.read_text(), re.M),
                         sorted(path.stem for path in ROOT.glob("examples/tutorial/*.c")))

    def test_links_lead_somewhere(self) -> None:
        self.assertEqual([(page.name, target, anchor) for page in PAGES
                          for target, anchor in links(page)
                          if not target.exists() or (anchor and anchor not in anchors(target))], [])

    def test_the_readme_links_every_page(self) -> None:
        self.assertEqual(set(PAGES) - {README, *(target for target, _ in links(README))}, set())

    def test_names_of_the_interface_exist(self) -> None:
        """Variables of the environment share the prefix, and PETSc's options follow a dash."""
        name = r"(?<![-\w])(?:m2d|M2D)_\w*[^\W_]\b"
        known = set(re.findall(name, "".join(path.read_text() for path in [
            *ROOT.glob("include/**/*.h"), ROOT / "examples/setup.sh", ROOT / "tests/bench/run"])))
        for path in ROOT.glob("tests/**/*.c"):
            known.update(re.findall(r'getenv\("(\w+)"', path.read_text()))
        self.assertEqual([(page.name, found) for page in PAGES
                          for found in re.findall(name, page.read_text())
                          if found not in known], [])


if __name__ == "__main__":
    unittest.main()
