"""Another project fetches the library from git and builds it, with Clang and without Gmsh."""
import subprocess
import tempfile
from pathlib import Path

from checkout import assert_lshape, commit_sources, downstream_project, run


def check(folder: Path) -> None:
    project = downstream_project(folder / "project")
    (project / "subprojects").mkdir()
    (project / "subprojects/maxwell2d.wrap").write_text(
        f"[wrap-git]\nurl = {commit_sources(folder / 'repository').as_uri()}\nrevision = main\n"
        "[provide]\ndependency_names = maxwell2d\n")
    run("meson", "setup", "build", "--force-fallback-for=maxwell2d", "-Doptimization=0",
        "-Ddebug=false", "-Dmaxwell2d:gmsh=disabled", "-Dmaxwell2d:werror=true",
        "-Dmaxwell2d:always_optimize=false", cwd=project, CC="clang")
    run("ninja", "-k0", "-C", "build", "demo", cwd=project)
    assert_lshape(run(project / "build/demo"))
    refused = subprocess.run([project / "build/demo", "cavity.msh"], capture_output=True, text=True)
    assert refused.returncode == 1 and "no Gmsh" in refused.stderr, refused


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="maxwell2d-") as temporary:
        check(Path(temporary))
