"""examples/run sets up a stand-in project, with stand-ins for the package tools."""
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from checkout import ROOT

FILES = {
    "meson.build": "project('stand-in', 'c')\nsubdir('examples/cli')\nsubdir('examples/papers')\n",
    "examples/papers/meson.build": "executable('author-2020', 'author-2020.c')\n",
    "examples/papers/author-2020.c": "int main(int n, char **words) { return 40 + n; }\n",
    "examples/cli/meson.build": "executable('maxwell2d', 'main.c')\n",
    "examples/cli/main.c": '#include <stdio.h>\nint main(int n, char **words) {\n'
                           '  return n == 2 && fopen(words[1], "r") && puts("{}") ? 0 : 2;\n}\n',
    "bin/sudo": '#!/bin/sh\nexec "$@"\n',
    "bin/apt-get": '#!/bin/sh\necho "$*" | tee -a "$STATE/calls"\n',
    # Everything is there but one package, until apt-get has run.
    "bin/dpkg-query": '#!/bin/sh\nshift 3\nfor name; do\n'
                      '  [ "$name" = libgmsh-dev ] && [ ! -e "$STATE/calls" ] ||\n'
                      '    echo "$name installed"\ndone\n',
}


class Scripts(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="maxwell2d with spaces-"))
        self.addCleanup(shutil.rmtree, self.folder)
        for name in ("lib", "tests", "bin", "examples/cli", "examples/papers", "elsewhere"):
            (self.folder / name).mkdir(parents=True)
        for name in ("examples/run", "examples/setup.sh", "meson_options.txt"):
            shutil.copy(ROOT / name, self.folder / name)
        for name, text in FILES.items():
            (self.folder / name).write_text(text)
            (self.folder / name).chmod(0o755)
        (self.folder / "elsewhere/my input").touch()

    def start(self, argument: str = "my input") -> "subprocess.Popen[str]":
        variables = {name: value for name, value in os.environ.items()
                     if not name.startswith("M2D_")}
        variables |= {"PATH": f"{self.folder}/bin:{variables['PATH']}", "STATE": str(self.folder)}
        return subprocess.Popen(["../examples/run", argument], cwd=self.folder / "elsewhere",
                                env=variables, text=True, stdout=subprocess.PIPE,
                                stderr=subprocess.PIPE)

    def test_concurrent_calls_install_once_and_keep_standard_output_clean(self) -> None:
        for process in [self.start() for _ in range(3)]:
            output, messages = process.communicate()
            self.assertEqual((process.returncode, output), (0, "{}\n"), messages)
        update, install = (self.folder / "calls").read_text().splitlines()
        self.assertRegex(update, " update$")
        self.assertRegex(install, " install( --[a-z-]+)* libgmsh-dev$")
        refusing = self.start("absent")
        self.assertEqual((refusing.communicate(), refusing.returncode), (("", ""), 2))
        paper = self.start("author-2020")
        self.assertEqual((paper.communicate()[0], paper.returncode), ("", 41))

    def test_a_failed_build_shows_its_cause(self) -> None:
        (self.folder / "examples/cli/main.c").write_text("#error the cause\n")
        process = self.start()
        output, messages = process.communicate()
        self.assertEqual((process.returncode, output), (1, ""))
        self.assertIn("the cause", messages)


if __name__ == "__main__":
    unittest.main()
