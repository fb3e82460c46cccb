"""Each Prolog block of the manual is the file that its first line names, and each console block is run."""

import re

from gprolog_case import ROOT, GprologCase


class Manual(GprologCase):
    def test_examples(self):
        page = (ROOT / "docs/gprolog.md").read_text()
        for block in re.findall(r"(?ms)^```prolog\n(.*?)^```", page):
            self.write(block, block.split()[1])
        sessions = "".join(re.findall(r"(?ms)^```console\n(.*?)^```", page))
        commands = re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", sessions)
        self.assertTrue(commands)
        for command, expected in commands:
            done = self.execute("sh", "-c", f'PATH="$0:$PATH"; exec 2>&1; {command}', str(ROOT / "build"))
            self.assertEqual(done.stdout.replace(f"{self.folder}/", ""), expected, command)

    def test_examples_that_the_hosts_share(self):
        names = ("README.md", "docs/hosts.md", "docs/changing.md", "docs/long-running.md", "docs/report.md")
        page = "".join((ROOT / name).read_text() for name in names)
        examples = re.findall(r"(?ms)^```prolog\n(.*?)^```.*?^```output\n(.*?)^```", page)
        self.assertTrue(examples)
        for program, expected in examples:
            self.prints(program, expected)
