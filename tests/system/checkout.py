"""What the tests of downstream use share: a copy of the sources, commands, and the manual."""
import os
import re
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOWNSTREAM = ROOT / "tests/system/downstream"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
LSHAPE = [1.475621823974, 3.534031366788, 9.869604401089, 9.869604401089, 11.389479397948]


def run(*command: str | Path, cwd: Path | None = None, **variables: str) -> str:
    """Returns the standard output. Nothing of the build under test is on the library path."""
    environment = {name: value for name, value in os.environ.items()
                   if name != "LD_LIBRARY_PATH" and not name.startswith("GIT_")} | variables
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, f"{command} gave {done.returncode}:\n{done.stdout}{done.stderr}"
    return done.stdout


def commit_sources(folder: Path) -> Path:
    """Makes a repository of the sources as they are now, committed or not."""
    for name in ("lib", "include", "examples", "tests", "docs", "pkgconfig"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("meson.build", "meson_options.txt", "LICENSE", "README.md"):
        shutil.copy(ROOT / name, folder)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], ["commit", "-m", "Sources"], ["branch", "-M", "main"]):
        run(*git, *step, cwd=folder, GIT_CONFIG_GLOBAL=os.devnull)
    return folder


def code_blocks(page: Path) -> list[tuple[str, str]]:
    """The language and the text of each fenced block."""
    return re.findall(r"^ *```(\S*).*\n((?s:.*?))^ *```", page.read_text(), re.M)


def write_named_blocks(page: Path, folder: Path) -> None:
    """Writes each block whose first line is a comment with a file name."""
    for _, text in code_blocks(page):
        if named := re.match(r"// ([\w-]+\.\w+)\n", text):
            (folder / named[1]).write_text(text)


def first_program() -> str:
    return next(text for language, text in code_blocks(ROOT / "README.md") if language == "c")


def downstream_project(folder: Path) -> Path:
    shutil.copytree(DOWNSTREAM, folder)
    (folder / "demo.c").write_text(first_program())
    return folder


def assert_lshape(values: list[float] | str, tolerance: float = 2e-6) -> None:
    numbers = [float(word) for word in values.split()] if isinstance(values, str) else values
    assert len(numbers) == len(LSHAPE), values
    assert all(abs(a / b - 1) < tolerance for a, b in zip(numbers, LSHAPE)), values
