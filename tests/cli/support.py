"""Runs the command, whose path is in MAXWELL2D, inside a temporary folder."""

import json
import os
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any, Sequence

COMMAND = os.environ["MAXWELL2D"]
JOBS = Path(__file__).resolve().parents[1] / "jobs"

# M. Dauge, Benchmark computations for Maxwell equations.
LSHAPE = [1.47562182408, 3.53403136678]

# The unit square as two triangles, each a region, with its left side as a curve.
TWO_TRIANGLES = b"""$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
1 3 "left side"
2 1 "%s"
2 2 "%s"
$EndPhysicalNames
$Nodes
4
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
$EndNodes
$Elements
3
1 1 2 3 1 4 1
2 2 2 1 1 1 2 3
3 2 2 2 2 1 3 4
$EndElements
"""


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, line: str, status: int = 0, program: Sequence[str] = (COMMAND,),
             **variables: str) -> "subprocess.CompletedProcess[str]":
        done = subprocess.run([*program, *shlex.split(line)], cwd=self.folder, timeout=300,
                              env={**os.environ, **variables}, capture_output=True,
                              encoding="utf-8", errors="replace", stdin=subprocess.DEVNULL)
        if "this build has no Gmsh" in done.stderr:
            self.skipTest("the build has no Gmsh")
        self.assertEqual(done.returncode, status, f"{line}\n{done.stderr}")
        return done

    def report(self, line: str, status: int = 0) -> Any:
        return json.loads(self.call(line + " --json", status).stdout)

    def refuses(self, line: str, status: int, cause: str) -> None:
        done = self.call(line, status)
        self.assertIn(cause, done.stderr, line)
        self.assertEqual(done.stdout, "", line)

    def write_mesh(self, name: str, lower: bytes, upper: bytes) -> None:
        (self.folder / name).write_bytes(TWO_TRIANGLES % (lower, upper))

    def assert_close(self, found: Sequence[complex], exact: Sequence[complex],
                     tolerance: float) -> None:
        self.assertEqual(len(found), len(exact))
        for a, b in zip(found, exact):
            self.assertLessEqual(abs(a - b), tolerance * abs(b), f"{found} against {exact}")


class JobTest(CommandTest):
    """With the geometries of tests/jobs in its folder."""

    def setUp(self) -> None:
        super().setUp()
        shutil.copytree(JOBS, self.folder, dirs_exist_ok=True)
        for name in "microstrip.geo", "traces.geo":
            shutil.copy(JOBS.parents[1] / "examples/tutorial" / name, self.folder)
