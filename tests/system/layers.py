"""The sources keep to the layers. Arguments are for unittest."""
import re
import unittest
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LAYERS = ["core", "mesh", "element", "algebra", "space", "form", "norm", "method", "io"]

# The layer of each public header that is not named after one. petsc.h spans the layers.
PUBLIC = {"field": "space", "terms": "form", "adapt": "norm", "problem": "method",
          "result": "method", "singular": "method", "waveguide": "method", "petsc": "core",
          "units": "core"}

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


class Layers(unittest.TestCase):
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
