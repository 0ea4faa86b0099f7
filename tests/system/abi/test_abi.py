"""The interface still has all of its baseline, and the check notices each kind of break.

The first argument is the library; the others are for unittest.
"""
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from snapshot import (BASELINE, FUNCTIONS, ROOT, SCRIPT, breaks, broken_functions, prototypes,
                      take, version_nodes, version_script)

LIBRARY = Path(sys.argv.pop(1))


def broken_symbols(library: Path) -> str:
    """Compares symbols alone, since a real library's debug information shows inside the handles."""
    with tempfile.TemporaryDirectory() as folder:
        stripped = Path(folder) / "library.so"
        subprocess.run(["strip", "-o", stripped, library], check=True)
        return broken_functions(BASELINE / FUNCTIONS, stripped)


class Baseline(unittest.TestCase):
    def test_the_headers_keep_it(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            take(ROOT, Path(folder))
            self.assertFalse(found := breaks(Path(folder)), found)

    def test_the_library_has_its_symbols_and_soname(self) -> None:
        self.assertFalse(found := broken_symbols(LIBRARY), found)

    def test_the_version_script_lists_each_declared_function_once(self) -> None:
        listed = [name for names in version_nodes(ROOT).values() for name in names]
        self.assertCountEqual(listed, prototypes(ROOT), "run tests/system/abi/update")

    def test_it_holds_no_path(self) -> None:
        self.assertNotRegex((BASELINE / FUNCTIONS).read_text(), r"='[^']*/")


class Check(unittest.TestCase):
    def edited(self, *edits: tuple[str, str]) -> Path:
        """The snapshot of an edited copy of the headers, with a version script to match."""
        folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, folder)
        shutil.copytree(ROOT / "include", folder / "include")
        (folder / "lib").mkdir()
        shutil.copy(ROOT / SCRIPT, folder / SCRIPT)
        for pattern, replacement in edits:
            header, = (path for path in folder.rglob("*.h") if re.search(pattern, path.read_text()))
            header.write_text(re.sub(pattern, replacement, header.read_text(), count=1))
        (folder / SCRIPT).write_text(version_script(folder))
        take(folder, folder)
        return folder

    def test_a_removed_function_fails(self) -> None:
        folder = self.edited((r"M2D_API m2d_status m2d_mesh_refine\(.*", ""))
        for found in (breaks(folder), broken_symbols(folder / "interface.so")):
            self.assertRegex(found, r"(?s)1 Removed.*m2d_mesh_refine")

    def test_each_changed_signature_fails(self) -> None:
        for name, pattern, replacement in [
            ("m2d_mesh_refine", "int32_t times", "int64_t times"),
            ("m2d_mesh_refine", "int32_t times", "int32_t times, int32_t more"),
            ("m2d_mesh_destroy", "void m2d_mesh_destroy", "m2d_status m2d_mesh_destroy"),
            ("m2d_problem_create", r"m2d_problem_create\(m2d_mesh", "m2d_problem_create(m2d_field"),
            ("m2d_context_set_progress", "double fraction", "float fraction"),
            ("m2d_mesh_create_domain", "typedef int32_t m2d_shape", "typedef int64_t m2d_shape"),
        ]:
            with self.subTest(replacement):
                self.assertIn(name, breaks(self.edited((pattern, replacement))))

    def test_changed_constants_fail(self) -> None:
        found = breaks(self.edited(("M2D_PMC = 2", "M2D_PMC = 3"), ("M2D_NORM_DIV = 3,", ""),
                                   ("M2D_MAX_ORDER 20", "M2D_MAX_ORDER 19")))
        self.assertEqual(found.splitlines(), ["M2D_MAX_ORDER was 20 and is 19",
                                              "M2D_NORM_DIV was 3 and is gone",
                                              "M2D_PMC was 2 and is 3"])

    def test_additions_and_renamed_parameters_pass(self) -> None:
        added = "typedef struct m2d_new m2d_new;\nM2D_API void m2d_new_destroy(m2d_new **it);\n"
        self.assertEqual(breaks(self.edited(
            (r"M2D_VERSION_MINOR \d+", "M2D_VERSION_MINOR 99"),
            ("(?=M2D_API void m2d_mesh_destroy)", added), ("int32_t times", "int32_t levels"),
            ("M2D_PMC = 2", "M2D_PMC = 2, M2D_NEW = 99"))), "")


if __name__ == "__main__":
    unittest.main()
