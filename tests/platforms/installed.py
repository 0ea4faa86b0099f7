"""The install under the prefix in the argument works, with nothing on LD_LIBRARY_PATH."""
import json
import os
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))
from checkout import ROOT, assert_lshape, downstream_project, run  # noqa: E402

STRIP = "--eps silicon=12.08 --eps oxide=2.085 --wavelength 1.55 --json"


def check(prefix: Path, project: Path) -> None:
    command = prefix / "bin/maxwell2d"
    assert_lshape(json.loads(run(command, "eigen", "lshape", "--json"))["eigenvalues"])
    strip = ROOT / "examples/tutorial/strip.geo"
    run(command, "modes", strip, *STRIP.split(), "--plot", project / "strip.png")
    assert (project / "strip.png").read_bytes().startswith(b"\x89PNG")
    assert any(prefix.glob("share/man/man1/maxwell2d.1*"))
    assert (prefix / "share/bash-completion/completions/maxwell2d").exists()
    folders = [str(prefix / "lib/pkgconfig"), os.environ.get("PKG_CONFIG_PATH", "")]
    programs = [("demo.c", "maxwell2d", 2e-6)]
    if folders[1]:  # the PETSc of this install
        programs.append(("matrices.c", "maxwell2d-petsc", 5e-3))
    for source, package, tolerance in programs:
        run("sh", "-c", f"cc {source} $(pkg-config --cflags --libs {package})", cwd=project,
            PKG_CONFIG_PATH=os.pathsep.join(folders))
        assert_lshape(run("./a.out", cwd=project), tolerance)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="maxwell2d-") as folder:
        check(Path(sys.argv[1]), downstream_project(Path(folder) / "project"))
    print("The install works.")
