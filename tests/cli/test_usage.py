"""The command line: help, wrong usage and failures."""

import re
import unittest
from pathlib import Path

from support import CommandTest

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "command.md"

WRONG_USAGE = [
    ("", "usage"),
    ("frobnicate square", "no command 'frobnicate'"),
    ("eigen", "input is missing"),
    ("eigen square extra", "unexpected argument 'extra'"),
    ("eigen square --bogus", "no option '--bogus'"),
    ("eigen square --ord 2", "did you mean --order?"),
    ("eigen square --polarization=in-plane", "did you mean --polarisation?"),
    ("modes square --wavelength 1:2:3 --plot a.svg --window 0,0,1,1", "--window"),
    ("eigen square -xyz", "no option '-xyz'"),
    ("eigen square --count", "--count needs a value"),
    ("eigen square --json=1", "--json takes no value"),
    ("eigen square --count 0", "whole number from 1"),
    ("eigen square --order 1.5", "whole number"),
    ("eigen square --n 3x", "'3x'"),
    ("eigen square --n 1e12", "too large"),
    ("eigen square --refine -1", "whole number from 0"),
    ("eigen square --tol 0", "positive"),
    ("eigen square --target nan", "'nan'"),
    ("eigen square --cells hex", "tri|quad"),
    ("eigen square --unit inch", "m|cm|mm|um|nm"),
    ("eigen square --polarisation TE", "in-plane (a guide's TE"),
    ("eigen square --frequency 1e9", "--unit"),
    ("eigen square --frequency 1e9 --unit m --target 3", "only one"),
    ("solve square --frequency 1e9:2e9:3 --unit m", "only 'modes'"),
    ("eigen square --order 2 --tol 1e-3", "either --order or --tol"),
    ("eigen square --order 2 --max-seconds 1", "--tol"),
    ("eigen square --fx 1", "does not apply to 'eigen'"),
    ("eigen square --size 0.1", ".geo"),
    ("eigen a.msh --n 4", "built-in"),
    ("eigen square --output a.txt", ".vtu or .msh"),
    ("eigen square --plot a.jpg", ".png or .svg"),
    ("eigen square --probe 1", "X,Y"),
    ("eigen square --eps domain=", "REGION=V"),
    ("eigen square --eps domain=1,2", "XX,XY,YY"),
    ("eigen square --eps domain=abc", "abc"),
    ("eigen square --mu 1,0,1", "one value"),
    ("eigen square --method magic", "nedelec"),
    ("eigen square --element magic", "cp1"),
    ("eigen square --method nedelec --element cp1", "nedelec1"),
    ("eigen square --method lagrange --param magic=1", "alpha"),
    ("eigen square --method lagrange --param alpha", "NAME=VALUE"),
    ("solve square --fx 1", "--omega2"),
    ("solve square --omega2 1,2,3", "RE,IM"),
    ("solve square --omega2 1 --div 1", "--omega2 0"),
    ("solve square --omega2 1 --fx 'sin(x'", "parenthesis"),
    ("solve square --omega2 1 --fy z", '"z"'),
    ("solve square --omega2 1 --fx ''", "--fx"),
    ("solve square --omega2 1 --fx 1,5", "2 values"),
    ("solve square --omega2 1 --fx x=1", "assign"),
    ("modes square", "--wavelength"),
    ("modes square --wavelength 1:2", "FIRST:LAST:STEPS"),
    ("modes square --wavelength 1:2:3 --output a.vtu", "--csv"),
]

FAILURES = [
    ("eigen missing.msh", "missing.msh"),
    ("eigen lshap --n 4", "lshape"),
    ("eigen checkerboard --eps core=2", "antidiagonal"),
    ("eigen square --pmc lid", "bottom"),
    ("eigen square --eps domain=-1", "positive"),
    ("eigen lshape --probe 0.5,-0.5", "--probe 0.5,-0.5"),
    ("eigen square --order 99", "limit"),
    ("eigen square --refine 30", "limit"),
    ("modes square --wavelength 1 --csv .", "directory"),
    ("eigen square --output nowhere/a.vtu", "nowhere/a.vtu"),
    ("solve square --order 1 --omega2 1 --fx 'sqrt(x-1)'", "formula"),
    ("solve square --n 1 --order 9 --omega2 9.869604401089358 --fx 1", "resonance"),
]


class Usage(CommandTest):
    def test_wrong_usage_exits_with_2(self) -> None:
        for line, cause in WRONG_USAGE:
            with self.subTest(line):
                self.refuses(line, 2, cause)

    def test_failures_exit_with_1(self) -> None:
        for line, cause in FAILURES:
            with self.subTest(line):
                self.refuses(line, 1, cause)

    def test_version(self) -> None:
        self.assertRegex(self.call("--version").stdout, r"^maxwell2d \d+\.\d+\.\d+\n"
                         r"vector instructions: (plain|SSE2|AVX2|AVX-512)\nBLAS kernels: \w+\n$")

    def test_help_of_a_command_lists_its_own_options(self) -> None:
        text = self.call("solve --help").stdout
        self.assertIn("--omega2", text)
        self.assertNotIn("--bend", text)

    def test_help_and_manual_list_the_same_options(self) -> None:
        def options(text: str) -> "set[str]":
            return set(re.findall(r"(?<!-)--[a-z][a-z0-9-]*", text))

        self.assertEqual(options(self.call("--help").stdout), options(MANUAL.read_text("utf-8")))


if __name__ == "__main__":
    unittest.main()
