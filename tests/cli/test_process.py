"""The command as a process: ranks, PETSc's options, a terminal and interrupts."""

import csv
import json
import os
import pty
import shutil
import signal
import subprocess
import time
import unittest

from support import COMMAND, CommandTest

MPIEXEC = os.environ.get("MPIEXEC", "mpiexec")
LINE = "eigen lshape --n 2 --order 2 --count 2"


class Process(CommandTest):
    @unittest.skipUnless(shutil.which(MPIEXEC), "needs mpiexec")
    def test_ranks_speak_with_one_voice(self) -> None:
        ranks = [MPIEXEC, "-n", "2", COMMAND]
        report = json.loads(self.call(LINE + " --json --plot a.svg", 0, ranks).stdout)
        self.assert_close(report["eigenvalues"], self.report(LINE)["eigenvalues"], 1e-9)
        self.assertTrue((self.folder / "a.svg").exists())
        self.assertEqual(self.call("eigen square --bogus", 2, ranks).stderr.count("--bogus"), 1)
        self.assertEqual(self.call(LINE + " --plot no/a.png", 1, ranks).stderr.count("no/a"), 1)

    def test_petsc_views_stay_out_of_the_json(self) -> None:
        done = self.call("eigen square --n 24 --order 1 --json", PETSC_OPTIONS="-m2d_eps_view")
        self.assertIn("EPS Object", done.stderr)
        self.assertEqual(len(json.loads(done.stdout)["eigenvalues"]), 5)

    def test_no_progress_in_a_pipe(self) -> None:
        self.assertEqual(self.call(LINE).stderr, "")

    def test_progress_on_a_terminal_and_ctrl_c(self) -> None:
        (self.folder / "a.vtu").write_text("old")
        terminal, other_end = pty.openpty()
        self.addCleanup(os.close, terminal)
        line = "eigen lshape --n 64 --order 2 --count 200 --output a.vtu"
        with subprocess.Popen([COMMAND, *line.split()], cwd=self.folder, stdout=subprocess.PIPE,
                              stderr=other_end) as process:
            os.close(other_end)
            self.assertRegex(os.read(terminal, 4096), rb"\r\[\d+ s\] [a-z]+")
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.communicate(timeout=60)[0], b"")
        self.assertEqual(process.returncode, 1)
        self.assertIn(b"interrupted", os.read(terminal, 1 << 16))
        self.assertEqual((self.folder / "a.vtu").read_text(), "old")

    def test_a_sweep_that_is_stopped_keeps_its_rows(self) -> None:
        line = "modes square --n 4 --order 5 --wavelength 1:1.9:10000 --csv"
        for stop in (signal.SIGINT, signal.SIGKILL):
            table = self.folder / f"{stop.name}.csv"
            with subprocess.Popen([COMMAND, *line.split(), table], stdout=subprocess.DEVNULL,
                                  stderr=subprocess.DEVNULL) as process:
                while not table.exists() and process.poll() is None:
                    time.sleep(0.01)
                process.send_signal(stop)
            self.assertNotEqual(process.returncode, 0)
            rows = list(csv.DictReader(table.read_text().splitlines()))
            self.assertTrue(0 < len(rows) < 10000)
            self.assert_close([float(row["n_eff_re"]) ** 2 for row in rows],
                              [1 - float(row["wavelength"]) ** 2 / 4 for row in rows], 1e-6)


if __name__ == "__main__":
    unittest.main()
