"""What bash offers on a press of the tab key."""

import subprocess
import unittest
from pathlib import Path

from support import COMMAND, CommandTest

SCRIPT = Path(__file__).resolve().parents[2] / "examples/cli/maxwell2d.bash"
PRESS_TAB = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
_maxwell2d "$1" "${@: -1}" "${@: -2:1}"; printf '%s\\n' "${COMPREPLY[@]}" """


class Completion(CommandTest):
    def offers(self, line: str) -> set[str]:
        done = subprocess.run(["bash", "-c", PRESS_TAB, SCRIPT, COMMAND, *line.split(" ")],
                              cwd=self.folder, capture_output=True, text=True, check=True)
        self.assertEqual(done.stderr, "")
        return set(done.stdout.splitlines()) - {""}

    def test_commands_and_their_own_options(self) -> None:
        self.assertEqual(self.offers("m"), {"modes", "mesh"})
        self.assertEqual(self.offers("modes a.geo --wavel"), {"--wavelength"})
        self.assertEqual(self.offers("mesh a.geo --wavel"), set())
        self.assertEqual(self.offers("eigen square --json --ord"), {"--order"})

    def test_values(self) -> None:
        self.assertEqual(self.offers("eigen square --solver "), {"direct", "iterative"})
        self.assertEqual(self.offers("eigen square --method ho"), {"hodge"})
        self.assertEqual(self.offers("eigen square --count "), set())

    def test_inputs_and_outputs(self) -> None:
        for name in ("slot guide.GEO", "slot.txt"):
            (self.folder / name).touch()
        self.assertEqual(self.offers("eigen sl"), {"slit", "slot guide.GEO"})
        self.assertEqual(self.offers("eigen slit --output sl"), {"slot guide.GEO", "slot.txt"})


if __name__ == "__main__":
    unittest.main()
