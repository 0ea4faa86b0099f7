"""The archive of `meson dist` builds and installs, and other projects can use the install.

The first argument says whether Gmsh is there (true or false); the others are for unittest.
"""
import json
import os
import shutil
import sys
import tempfile
import unittest
from pathlib import Path

from checkout import (DOWNSTREAM, PAGES, assert_lshape, code_blocks, commit_sources,
                      downstream_project, first_program, run, write_named_blocks)

HAVE_GMSH = sys.argv.pop(1) == "true"
TEMPORARY = tempfile.TemporaryDirectory(prefix="maxwell2d-")
FOLDER = Path(TEMPORARY.name)
PREFIX, PROJECT = FOLDER / "prefix", FOLDER / "project"
COMMAND = PREFIX / "bin/maxwell2d"
QUICK_CC = "cc -fuse-ld=gold" if shutil.which("ld.gold") else "cc"
STRICT = "-std=c99 -pedantic -Wall -Wno-unused -Werror"


def setUpModule() -> None:
    """Builds without optimisation, for speed, and then deletes everything but the install."""
    work = FOLDER / "work"
    options = ["-Dtests=disabled", "-Doptimization=0", f"--prefix={PREFIX}", "--libdir=lib",
               "-Dgmsh=" + ("enabled" if HAVE_GMSH else "disabled")]
    run("meson", "setup", work / "dist", commit_sources(work / "repository"), *options)
    run("meson", "dist", "-C", work / "dist", "--no-tests", "--formats=gztar")
    shutil.unpack_archive(next(work.glob("dist/meson-dist/*.tar.gz")), work / "archive")
    run("meson", "setup", work / "build", next(work.glob("archive/*")), *options)
    installed = json.loads(run("meson", "introspect", "--targets", work / "build"))
    run("ninja", "-C", work / "build", *(os.path.relpath(target["filename"][0], work / "build")
                                         for target in installed if target["installed"]))
    run("meson", "install", "-C", work / "build", "--no-rebuild")
    shutil.rmtree(work)
    os.environ["PKG_CONFIG_PATH"] = os.pathsep.join(
        filter(None, [str(PREFIX / "lib/pkgconfig"), os.environ.get("PKG_CONFIG_PATH")]))
    downstream_project(PROJECT)


def tearDownModule() -> None:
    TEMPORARY.cleanup()


def compile_and_run(source: str, folder: Path, compiler: str, package: str = "maxwell2d") -> str:
    run("sh", "-c", f"{compiler} {source} $(pkg-config --cflags --libs {package})", cwd=folder)
    return run("./a.out", cwd=folder)


class Install(unittest.TestCase):
    def test_command(self) -> None:
        answer = json.loads(run(COMMAND, "eigen", "lshape", "--count", "5", "--json"))
        assert_lshape(answer["eigenvalues"])

    def test_first_program(self) -> None:
        self.assertLessEqual(len(first_program().splitlines()), 25)
        assert_lshape(compile_and_run("demo.c", PROJECT, "cc"))

    def test_make(self) -> None:
        run("make", cwd=PROJECT)
        assert_lshape(run(PROJECT / "demo"))

    def test_meson(self) -> None:
        run("meson", "setup", "with-meson", cwd=PROJECT)
        run("ninja", "-C", "with-meson", cwd=PROJECT)
        assert_lshape(run(PROJECT / "with-meson/demo"))

    def test_cmake(self) -> None:
        run("cmake", "-S", ".", "-B", "with-cmake", cwd=PROJECT)
        run("cmake", "--build", "with-cmake", cwd=PROJECT)
        assert_lshape(run(PROJECT / "with-cmake/demo"))

    def test_cpp(self) -> None:
        assert_lshape(compile_and_run("modes.cpp", PROJECT, "c++ -std=c++11 -Wall -Werror"))

    def test_ctypes(self) -> None:
        assert_lshape(run(sys.executable, PROJECT / "modes.py", PREFIX / "lib/libmaxwell2d.so.1"))

    def test_petsc_takes_the_matrices(self) -> None:
        printed = compile_and_run("matrices.c", PROJECT, "cc -Wall -Werror", "maxwell2d-petsc")
        assert_lshape(printed, 5e-3)

    @unittest.skipUnless(HAVE_GMSH, "the manual reads Gmsh files")
    def test_code_in_the_manual(self) -> None:
        folder = downstream_project(FOLDER / "manual")
        run(COMMAND, "mesh", "cavity.geo", "--output", "cavity.msh", cwd=folder)
        for page in PAGES:
            write_named_blocks(page, folder)
            blocks = code_blocks(page)
            for number, text in enumerate(text for language, text in blocks if language == "c"):
                with self.subTest(page=page.name, c_block=number + 1):
                    self.check_block(text, folder)

    def check_block(self, text: str, folder: Path) -> None:
        if "int main(" not in text:
            text = (DOWNSTREAM / "fragment.c").read_text().replace("// The fragment.", text)
        (folder / "block.c").write_text(text)
        compile_and_run("block.c", folder, f"{QUICK_CC} {STRICT}",
                        "maxwell2d-petsc" if "petsc.h" in text else "maxwell2d")


if __name__ == "__main__":
    unittest.main()
