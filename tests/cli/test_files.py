"""Meshes and fields, read and written."""

import json
import unittest
from math import pi

from support import COMMAND, CommandTest

DISK = """SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
SystemCall "echo chatter";
"""


class Files(CommandTest):
    def test_report_survives_a_round_trip(self) -> None:
        before = self.report("mesh frame --n 1 --refine 1 --cells quad --output 'a b.MSH'")
        self.assertEqual((before["quadrilaterals"], before["holes"], before["area"]), (48, 1, 12))
        self.assertIn({"number": 1, "name": "domain", "cells": 48}, before["regions"])
        after = self.report("mesh 'a b.MSH'")
        self.assertEqual({**before, "seconds": 0}, {**after, "seconds": 0})

    def test_names_with_spaces_and_equals_signs(self) -> None:
        self.write_mesh("a.msh", b"n = 2", "\u00e4 b".encode())
        report = self.report("eigen a.msh --order 8 --count 1 --eps 'n = 2=4' '--eps=\u00e4 b=4' "
                             "--pmc 'left side'")
        self.assert_close(report["eigenvalues"], [pi**2 / 16], 1e-9)

    def test_names_stay_text(self) -> None:
        awkward = '\x1b[2J\u009b \\", "cells": 0'
        self.write_mesh("a.msh", b"caf\xe9", awkward.encode())
        names = [region["name"] for region in self.report("mesh a.msh")["regions"]]
        self.assertEqual(names, ["caf\u00e9", awkward])
        self.assertIn("?[2J? ", self.call("mesh a.msh").stdout)

    def test_options_beside_a_mesh_are_not_read(self) -> None:
        self.write_mesh("mesh", b"a", b"b")
        for name in ".petscrc", "petscrc":
            (self.folder / name).write_text("-history witness\n")
        self.call("mesh mesh")
        self.assertFalse((self.folder / "witness").exists())
        self.call("mesh mesh", PETSC_OPTIONS="-options_file petscrc")
        self.assertTrue((self.folder / "witness").exists())

    def test_a_file_without_an_extension_is_no_built_in_domain(self) -> None:
        self.write_mesh("cavity", b"a", b"b")
        self.refuses("mesh cavity --n 4", 2, "built-in")

    def test_script_keeps_its_curves_and_stays_out_of_the_json(self) -> None:
        (self.folder / "disk.GEO").write_text(DISK)
        done = self.call("mesh disk.GEO --size 0.5 --json")
        self.assert_close([json.loads(done.stdout)["area"]], [pi], 1e-8)
        self.assertIn("chatter", done.stderr)

    def test_fields_are_named(self) -> None:
        self.call("eigen square --n 2 --order 1 --count 2 --output a.vtu")
        for name in b'"E_1"', b'"curl_E_2"':
            self.assertIn(name, (self.folder / "a.vtu").read_bytes())

    def test_failed_write_keeps_the_old_file_and_the_report(self) -> None:
        limited = ["sh", "-c", 'ulimit -f 16; exec "$0" "$@"', COMMAND]
        for option, name in ("--output", "a.vtu"), ("--plot", "a.png"):
            (self.folder / name).write_text("old")
            done = self.call(f"mesh square --n 32 {option} {name}", 1, limited)
            self.assertIn(name, done.stderr)
            self.assertIn("2048", done.stdout)
            self.assertEqual((self.folder / name).read_text(), "old")
        self.assertEqual(len(list(self.folder.iterdir())), 2)

    def test_full_standard_output_is_a_failure(self) -> None:
        full = ["sh", "-c", 'exec "$0" "$@" >/dev/full', COMMAND]
        self.assertIn("standard output", self.call("mesh square --json", 1, full).stderr)


if __name__ == "__main__":
    unittest.main()
