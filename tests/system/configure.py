"""What meson makes of PETScs, MPIs and Gmshes that are not Debian's. Nothing is compiled.

Each is a stand-in: this machine's own, with some lines of its header or its .pc file changed.
"""
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from checkout import ROOT, downstream_project, run


def package_file(name: str) -> Path:
    found = subprocess.run(["pkg-config", "--exists", name]).returncode == 0
    name = name if found else name.lower()
    return Path(run("pkg-config", "--variable=pcfiledir", name).strip()) / f"{name}.pc"


def petsc_header() -> str:
    flags = run("pkg-config", "--cflags-only-I", package_file("PETSc").stem).split()
    headers = [Path(flag[2:]) / "petscconf.h" for flag in flags + ["-I/usr/include"]]
    return next(header for header in headers if header.exists()).read_text()


class Configure(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="maxwell2d-"))
        self.addCleanup(shutil.rmtree, self.folder)
        self.build = self.folder / "build"
        others = os.environ.get("PKG_CONFIG_PATH", "")
        self.variables = {"PKG_CONFIG_PATH": f"{self.folder}:{others}"}

    def stand_in(self, *changes: tuple[str, str], defined: str = "", undefined: str = "") -> None:
        lines = [f"#define PETSC_{name} 1" for name in defined.split()]
        lines += [f"#undef PETSC_{name}" for name in undefined.split()]
        (self.folder / "petscconf.h").write_text("\n".join([petsc_header(), *lines, ""]))
        text = package_file("PETSc").read_text()
        for pattern, new in (("^Cflags:", f"Cflags: -I{self.folder}"), *changes):
            text = re.sub(pattern, new, text, flags=re.M)
        (self.folder / "PETSc.pc").write_text(text)

    def configure(self, *options: str, source: Path = ROOT, status: int = 0) -> str:
        shutil.rmtree(self.build, ignore_errors=True)
        own = ["-Dtests=disabled", "-Dexamples=disabled", "-Dgmsh=disabled"] * (source == ROOT)
        done = subprocess.run(["meson", "setup", self.build, source, *own, *options], text=True,
                              capture_output=True, env=os.environ | self.variables)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stdout

    def compiler_words(self) -> list[str]:
        commands = json.loads((self.build / "compile_commands.json").read_text())
        found = next(c for c in commands if c["file"].endswith("algebra/factor.c"))
        return found["command"].split()

    def test_an_unfit_petsc_is_refused_with_the_remedy(self) -> None:
        for macro, remedy in (("USE_COMPLEX", "--with-scalar-type=real"),
                              ("USE_64BIT_INDICES", "--with-64-bit-indices=0")):
            self.stand_in(defined=macro)
            self.assertRegex(self.configure(status=1), f"ERROR.*{remedy}")
        self.stand_in(("^Version:.*", "Version: 3.17.5"))
        slepc = re.sub("(?m)^Requires:.*", "", package_file("SLEPc").read_text())
        (self.folder / "SLEPc.pc").write_text(slepc)
        self.assertIn("PETSc 3.18 or later is needed, and this is 3.17.5", self.configure(status=1))

    def test_missing_solvers_are_named_with_their_cost(self) -> None:
        self.stand_in(defined="HAVE_SUITESPARSE", undefined="HAVE_MUMPS HAVE_HYPRE")
        printed = self.configure()
        self.assertRegex(printed, "WARNING: PETSc has no MUMPS: each rank.*--download-mumps")
        self.assertRegex(printed, "WARNING: PETSc has no hypre: the iterative solver")
        self.assertNotIn("has no SuiteSparse", printed)

    def test_the_mpi_is_that_of_petsc_and_gets_a_run_path(self) -> None:
        wrapper = self.folder / "mpicc"
        real = run("pkg-config", "--variable=ccompiler", package_file("PETSc").stem).strip()
        wrapper.write_text(f'#!/bin/sh\necho "$({real} -show) -L{self.folder}/mpi"\n')
        wrapper.chmod(0o755)
        self.stand_in(("^ccompiler=.*", f"ccompiler={wrapper}"))
        self.configure()
        flags = (self.build / "meson-private/maxwell2d-petsc.pc").read_text()
        self.assertIn(f"-Wl,-rpath,{self.folder}/mpi", flags)

    def test_names_in_lower_case(self) -> None:
        for folder in run("pkg-config", "--variable=pc_path", "pkg-config").strip().split(":"):
            for file in Path(folder).glob("*.pc"):
                if file.stem.lower() not in ("petsc", "slepc"):
                    shutil.copy(file, self.folder)
        for name in ("PETSc", "SLEPc"):
            text = package_file(name).read_text().replace("Requires: PETSc", "Requires: petsc")
            (self.folder / f"{name.lower()}.pc").write_text(text)
        self.variables = {"PKG_CONFIG_LIBDIR": str(self.folder), "PKG_CONFIG_PATH": ""}
        self.configure()
        self.assertRegex((self.build / "meson-private/maxwell2d-petsc.pc").read_text(),
                         "Requires:.* slepc")

    def test_a_gmsh_elsewhere_is_loaded_from_there(self) -> None:
        for name in ("include", "lib"):
            (self.folder / name).mkdir()
        (self.folder / "include/gmshc.h").write_text(
            "#define GMSH_API_VERSION_MAJOR 4\n#define GMSH_API_VERSION_MINOR 99\n")
        options = ("-Dgmsh=enabled", f"-Dgmsh_dir={self.folder}")
        self.assertIn("libgmsh.so.4.99 is missing", self.configure(*options, status=1))
        (self.folder / "lib/libgmsh.so.4.99").touch()
        self.configure(*options)
        self.assertIn(f'"{self.folder}/lib/libgmsh.so.4.99"',
                      (self.build / "lib/config.h").read_text())

    def test_a_subproject_is_optimised_unless_told_otherwise(self) -> None:
        project = downstream_project(self.folder / "project")
        (project / "subprojects").mkdir()
        (project / "subprojects/maxwell2d").symlink_to(ROOT)
        options = ["--force-fallback-for=maxwell2d", "-Dmaxwell2d:gmsh=disabled"]
        self.configure(*options, source=project)
        self.assertIn("-O3", self.compiler_words())
        self.configure(*options, "-Dmaxwell2d:always_optimize=false", source=project)
        self.assertNotIn("-O3", self.compiler_words())


if __name__ == "__main__":
    unittest.main()
