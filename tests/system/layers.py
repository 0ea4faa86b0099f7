"""The sources keep to the layers. Arguments: the library's archive, then unittest's."""
import graphlib
import re
import subprocess
import sys
import unittest
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LAYERS = ["core", "mesh", "element", "algebra", "field", "space", "form", "system", "norm",
          "problem", "maxwell", "singular", "method", "hp", "study", "io"]
ARCHIVE = sys.argv.pop(1)

# The layer of each public header that is not named after one. petsc.h spans the layers.
PUBLIC = {"terms": "form", "adapt": "norm", "result": "problem", "waveguide": "study",
          "dispersion": "problem", "conductor": "problem", "scattering": "study", "line": "study",
          "petsc": "core", "units": "core"}

# Start-up, and the files that hand PETSc's objects to the host.
MAY_CALL_PETSC = r"lib/(algebra/.*|core/(runtime|context)\.[ch]|form/export\.c)"


def sources(folder: str) -> Iterator[tuple[str, str]]:
    """Each C file's path, and its text without comments."""
    paths = sorted((ROOT / folder).rglob("*.[ch]"))
    assert paths, folder
    for path in paths:
        yield str(path.relative_to(ROOT)), re.sub(r"//.*|/\*(?s:.*?)\*/", "", path.read_text())


def includes(text: str) -> list[str]:
    return re.findall(r'^\s*#\s*include\s*["<](.*)[">]', text, re.M)


def layer_of(header: str) -> int:
    """A header's place in LAYERS, or -1 if it is not the library's."""
    folder, _, name = header.partition("/")
    if header == "maxwell2d.h" or folder == "..":
        return len(LAYERS)
    if folder == "maxwell2d":
        return LAYERS.index(PUBLIC.get(name[:-2], name[:-2]))
    return LAYERS.index(folder) if folder in LAYERS else -1


def calls() -> dict[str, set[str]]:
    """For each C file of the library, the others whose functions or data it uses."""
    defined, used = {}, defaultdict(set)
    paths = {path.removeprefix("lib/").replace("/", "_") + ".o": path for path, _ in sources("lib")}
    for line in subprocess.check_output(["nm", "-gPA", ARCHIVE], text=True).splitlines():
        member, symbol, kind = re.findall(r"\[(.*)\]: (\S+) (\S)", line)[0]
        path = paths[Path(member).name]
        if kind == "U":
            used[path].add(symbol)
        else:
            defined[symbol] = path
    assert len(used) > 100, ARCHIVE
    return {path: {defined[symbol] for symbol in symbols if symbol in defined}
            for path, symbols in used.items()}


def circle(graph: dict[str, set[str]]) -> list[str]:
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return list(error.args[1])
    return []


class Layers(unittest.TestCase):
    def test_a_layer_calls_only_earlier_ones(self) -> None:
        self.assertEqual([(path, other) for path, others in calls().items() for other in others
                          if layer_of(other[4:]) > layer_of(path[4:])], [])

    def test_no_files_call_each_other_in_a_circle(self) -> None:
        self.assertEqual(circle(calls()), [])

    def test_no_folder_holds_more_than_a_fifth(self) -> None:
        lines: Counter[Path] = Counter()
        for path in (ROOT / "lib").rglob("*.[ch]"):
            lines[path.parent] += len(path.read_text().splitlines())
        self.assertEqual([folder for folder, count in lines.items()
                          if 5 * count > lines.total()], [])

    def test_only_one_loop_deals_out_the_cells_of_a_sum(self) -> None:
        self.assertEqual({path for path, text in sources("lib") if "share_start(" in text},
                         {"lib/core/sum.h", "lib/core/sum.c", "lib/mesh/dissection.c"})

    def test_a_layer_includes_only_earlier_ones(self) -> None:
        self.assertEqual([(path, header) for path, text in sources("lib")
                          for header in includes(text)
                          if layer_of(header) > LAYERS.index(path.split("/")[1])], [])

    def test_only_the_algebra_layer_calls_petsc(self) -> None:
        call = r"\b(Petsc|Slepc|Mat|Vec|KSP|PC|EPS|PEP|ST|BV|IS)[A-Z][A-Za-z]*[a-z][A-Za-z]*\("
        self.assertEqual([path for path, text in sources("lib") if re.search(call, text)
                          and not re.fullmatch(MAY_CALL_PETSC, path)], [])

    def test_examples_use_the_public_headers_alone(self) -> None:
        self.assertEqual([(path, header) for path, text in sources("examples")
                          for header in includes(text)
                          if any((ROOT / "lib" / header[start:]).is_file()
                                 for start in (0, header.rfind("lib/") + 4))], [])


if __name__ == "__main__":
    unittest.main()
