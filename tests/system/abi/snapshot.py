"""A snapshot of the interface: the functions as libabigail sees them, and the constants.

The functions come from a library of empty bodies, built from the headers and the version script.
So the snapshot has every public type and nothing of a handle's inside, and it is made in a moment.
The compiler holds the real functions to the same headers.

As a program, this brings the version script and the baseline up to date with the headers.
"""
import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

BASELINE = Path(__file__).resolve().parent
ROOT = BASELINE.parents[2]
SCRIPT = "lib/maxwell2d.map"
FUNCTIONS, CONSTANTS = "functions.abi", "constants.txt"

# Stands in for SLEPc's header, so that the snapshot does not depend on the MPI and PETSc at hand.
FOREIGN_TYPES = "".join(f"typedef struct foreign_{name} *{name};\n"
                        for name in ("MPI_Comm", "Mat", "Vec", "KSP", "EPS"))

# A record of the interface alone: no paths, lines, processor or names of parameters.
ABIDW = ["abidw", "--no-corpus-path", "--no-comp-dir-path", "--no-show-locs", "--no-architecture",
         "--no-elf-needed", "--no-parameter-names", "--type-id-style", "hash"]

# "Harmless" changes count, since they break source code. Additions do not.
ABIDIFF = ["abidiff", "--no-default-suppression", "--no-architecture", "--no-added-syms",
           "--harmless"]


def headers(root: Path) -> list[Path]:
    return sorted((root / "include").rglob("*.h"))


def code(root: Path) -> str:
    return re.sub(r"/\*.*?\*/", "", "".join(path.read_text() for path in headers(root)), flags=re.S)


def prototypes(root: Path) -> dict[str, str]:
    found = re.findall(r"^(M2D_API [^(]*\b(\w+)\([^;]*\));", code(root), re.M)
    return {name: prototype for prototype, name in found}


def constant_names(root: Path) -> list[str]:
    enumerators = re.findall(r"[{,]\s*(M2D_\w+)(?=\s*[=,}])", code(root))
    macros = re.findall(r"^#define (M2D_(?!API\b|VERSION_)\w+) +\S", code(root), re.M)
    return sorted({*enumerators, *macros})


def version(root: Path) -> list[str]:
    return re.findall(r"^#define M2D_VERSION_(?:MAJOR|MINOR|PATCH) (\d+)", code(root), re.M)


def version_nodes(root: Path) -> dict[str, list[str]]:
    found = re.findall(r"^(MAXWELL2D_\S+) \{(.*?)\}", (root / SCRIPT).read_text(), re.M | re.S)
    return {node: re.findall(r"\b(m2d_\w+);", body) for node, body in found}


def version_script(root: Path) -> str:
    """Every declared function stays in its node; a new one joins that of the present version."""
    declared = set(prototypes(root))
    nodes = {node: declared & set(names) for node, names in version_nodes(root).items()}
    new = declared.difference(*nodes.values())
    nodes.setdefault("MAXWELL2D_" + ".".join(version(root)[:2]), set()).update(new)
    text = "/* Each function under the release that added it. See tests/system/abi/update. */\n"
    parent = ""
    for node, names in nodes.items():
        if names:
            text += f"{node} {{\n  global:\n" + "".join(f"    {name};\n" for name in sorted(names))
            text += f"}} {parent};\n" if parent else "  local: *;\n};\n"
            parent = node
    return text


def take(root: Path, folder: Path) -> None:
    """Writes the snapshot of the sources under `root` into `folder`."""
    def run(*command: str | Path) -> str:
        return subprocess.check_output(command, cwd=folder, text=True)

    compiler = ["cc", "-w", "-I.", f"-I{root}/include"]
    includes = "".join(f'#include "{path}"\n' for path in headers(root))
    (folder / "slepceps.h").write_text(FOREIGN_TYPES)
    bodies = "".join(f"{text} {{}}\n" for _, text in sorted(prototypes(root).items()))
    (folder / "interface.c").write_text(includes + bodies)
    run(*compiler, "-g", "-shared", "-fPIC", "-nostdlib", "interface.c", "-o", "interface.so",
        f"-Wl,--version-script={root / SCRIPT}", f"-Wl,-soname,libmaxwell2d.so.{version(root)[0]}")
    (folder / FUNCTIONS).write_text(run(*ABIDW, "interface.so"))

    lines = "".join(f'printf("{name} %.17g\\n", (double){name});\n'
                    for name in constant_names(root))
    (folder / "constants.c").write_text(f"{includes}#include <stdio.h>\nint main() {{\n{lines}}}\n")
    run(*compiler, "constants.c", "-o", "constants")
    (folder / CONSTANTS).write_text(run("./constants"))


def broken_functions(baseline: Path, other: Path) -> str:
    """What abidiff finds removed or changed in a snapshot or a library, or "" if nothing is."""
    done = subprocess.run([*ABIDIFF, baseline, other], capture_output=True, text=True)
    return f"abidiff gave {done.returncode}:\n{done.stdout}{done.stderr}" if done.returncode else ""


def breaks(snapshot: Path, baseline: Path = BASELINE) -> str:
    """Describes all that a snapshot has lost or changed against the baseline."""
    now = dict(line.split() for line in (snapshot / CONSTANTS).read_text().splitlines())
    before = dict(line.split() for line in (baseline / CONSTANTS).read_text().splitlines())
    return broken_functions(baseline / FUNCTIONS, snapshot / FUNCTIONS) + "".join(
        f"{name} was {value} and is {now.get(name, 'gone')}\n"
        for name, value in before.items() if now.get(name) != value)


def update(force: bool) -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        shutil.copytree(ROOT / "include", folder / "include")
        (folder / "lib").mkdir()
        (folder / SCRIPT).write_text(version_script(ROOT))
        take(folder, folder)
        if not force and (broken := breaks(folder)):
            sys.exit(f"{broken}\nThe headers break the baseline, so nothing was written. "
                     "If what changed was never released, use --force.")
        shutil.copy(folder / SCRIPT, ROOT / SCRIPT)
        for name in (FUNCTIONS, CONSTANTS):
            shutil.copy(folder / name, BASELINE)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="tests/system/abi/update")
    parser.add_argument("--force", action="store_true", help="accept removals and changes too")
    update(parser.parse_args().force)
