"""The shared library exports what the public headers declare, and the headers stand alone.

The first argument is the library; the others are for unittest.
"""
import ctypes
import os
import re
import subprocess
import sys
import unittest
from pathlib import Path

LIBRARY = sys.argv.pop(1)
INCLUDE = Path(__file__).resolve().parents[2] / "include"
HEADERS = sorted(INCLUDE.rglob("*.h"))
WITHOUT_PETSC = [header for header in HEADERS if header.name != "petsc.h"]


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True)


class Interface(unittest.TestCase):
    def test_exports_are_the_declared_functions_with_versions(self) -> None:
        declared = {name for header in HEADERS
                    for name in re.findall(r"^M2D_API [^(]*\b(\w+)\(", header.read_text(), re.M)}
        symbols = [line.split()[1:] for line in
                   output("nm", "--dynamic", "--defined-only", LIBRARY).splitlines()]
        exported = [name for kind, name in symbols if kind != "A"]  # A is a version's own name
        self.assertIn("m2d_context_create", declared)
        self.assertEqual({name.split("@")[0] for name in exported}, declared)
        for name in exported:
            self.assertRegex(name, r"^m2d_\w+@@?MAXWELL2D_1[.\d]*$")

    def test_soname(self) -> None:
        self.assertIn("[libmaxwell2d.so.1]", output("readelf", "--dynamic", LIBRARY))

    def test_the_headers_have_the_version_of_the_library(self) -> None:
        library = ctypes.CDLL(os.path.abspath(LIBRARY))
        library.m2d_version.restype = ctypes.c_char_p
        parts = re.findall(r"#define M2D_VERSION_[A-Z]+ (\d+)",
                           (INCLUDE / "maxwell2d/core.h").read_text())
        self.assertEqual(library.m2d_version().decode().split("."), parts)

    def test_each_header_compiles_alone_as_c99_and_cpp(self) -> None:
        for compiler in (["cc", "-xc", "-std=c99"], ["c++", "-xc++", "-std=c++11"]):
            output(*compiler, "-pedantic", "-Wall", "-Wextra", "-Werror", "-fsyntax-only",
                   *WITHOUT_PETSC)

    def test_the_main_header_includes_all_others_and_no_dependency(self) -> None:
        used = {Path(name) for name in output("cc", "-xc", "-M", INCLUDE / "maxwell2d.h").split()}
        self.assertLessEqual(set(WITHOUT_PETSC), used)
        self.assertEqual([path for path in used - set(HEADERS)
                          if re.search("petsc|slepc|mpi|gmsh", path.name)], [])


if __name__ == "__main__":
    unittest.main()
