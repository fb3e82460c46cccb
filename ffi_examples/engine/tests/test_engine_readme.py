"""The README's examples run as printed."""

import re
import subprocess

from engine_case import ENGINE, ROOT, EngineCase

README = (ROOT / "ffi_examples/engine/README.md").read_text()


class Readme(EngineCase):
    def test_commands(self):
        for name in ("ffi_examples", "tools"):
            (self.folder / name).symlink_to(ROOT / name)
        (self.folder / "build").mkdir()
        (self.folder / "build/stst-engine").symlink_to(ENGINE)
        examples = re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", README, re.MULTILINE)
        self.assertGreater(len(examples), 5)
        for command, output in examples:
            done = subprocess.run(
                f"{command} 2>&1", shell=True, check=False, cwd=self.folder, capture_output=True, text=True
            )
            self.assertEqual((done.returncode, done.stdout), (0, output), command)

    def test_the_program_is_the_one_that_runs(self):
        program = re.search(r"```prolog\n(.*?)```", README, re.DOTALL)[1]
        self.assertIn(program, (ROOT / "ffi_examples/engine/examples/path.pl").read_text())
