"""What the peers' programs share: the job, the mesh file, the clock and the report."""
import gc
import json
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

JOB = dict(word.split("=", 1) for word in sys.argv[1:] if "=" in word)
MODES = 5

# Halfway between the first eigenvalue and the fifth, so that all five are nearer than zero.
SHIFT = 6.4

seconds: dict[str, float] = {}


@contextmanager
def phase(name: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    seconds[name] += time.perf_counter() - start


def read_mesh(path: str) -> tuple[Any, Any]:
    """The vertices and the triangles that driver.c exports."""
    with open(path, "rb") as file:
        vertices, cells = np.fromfile(file, np.int32, 2)
        return (np.fromfile(file, np.float64, 2 * vertices).reshape(-1, 2),
                np.fromfile(file, np.int32, 3 * cells).reshape(-1, 3))


def peak_megabytes() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def serve(version: str, solve: Callable[[str | None], tuple[int, list[float]]]) -> None:
    """`solve` takes a mesh file or None, and returns the unknowns and the answer."""
    if "--version" in sys.argv:
        print(version)
        return
    for mesh in ("warm_up", "mesh"):
        gc.collect()
        seconds.update(mesh=0, assemble=0, solve=0)
        start = peak_megabytes()
        unknowns, answer = solve(JOB.get(mesh))
    sys.stdout.write(json.dumps({**seconds, "start": start, "peak": peak_megabytes(),
                                 "unknowns": int(unknowns), "answer": answer}) + "\n")
