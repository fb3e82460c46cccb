import doctest
import sys
import unittest
from pathlib import Path

import dependencies
from packaging_case import ROOT, PackagingCase

DEMO = [sys.executable, dependencies.__file__]
STATUS = """Package: app
Status: install ok installed
Pre-Depends: libc:any (>= 2)
Depends: missing | awk,
 gone
Description: text
 Depends: other

Package: mawk
Status: install ok installed
Provides: awk (= 1)

Package: libc
Status: hold ok installed
Depends: app

Package: gone
Status: deinstall ok config-files
"""


def reachable(graph, start):
    seen, todo = set(), list(graph[start])
    while todo:
        if (name := todo.pop()) not in seen:
            seen.add(name)
            todo += graph[name]
    return sorted(seen)


class Demo(PackagingCase):
    def check(self, graph, package, *options):
        lines = self.output(*DEMO, package, *options).splitlines()
        closure = {name: reachable(graph, name) for name in sorted(graph)}
        self.assertIn(f"what? {sum(map(len, closure.values()))} (", lines[2])
        users = [name for name in closure if package in closure[name]]
        cyclic = [name for name in closure if name in closure[name]]
        for line, names in (1, closure[package]), (4, users), (6, cyclic):
            self.assertEqual(lines[line].strip(), ", ".join(names) or "nothing")
        return lines

    def test_cargo_lock(self):
        graph = dependencies.read_cargo_lock((ROOT / "Cargo.lock").read_text())
        self.assertIn("libc", graph["stst"])
        self.assertIn("rules run: 0", self.check(graph, "parking_lot")[3])
        self.assertIn("rules run: 1", self.check(graph, "parking_lot", "--mode=variant")[3])

    def test_dpkg_syntax(self):
        graph = dependencies.read_dpkg_status(STATUS)
        self.assertEqual(graph, {"app": ["mawk", "libc"], "mawk": [], "libc": ["app"]})
        self.check(graph, "app", "--file", self.write("status", STATUS.replace("\n", "\r\n")))

    def test_this_system(self):
        status = Path("/var/lib/dpkg/status")
        if not status.exists():
            self.skipTest("the Python demo on dpkg's status file, which this system lacks")
        self.check(
            dependencies.read_dpkg_status(status.read_text(errors="replace")), "dpkg", "--file", status
        )

    def test_bad_input(self):
        for arguments, message in [
            (["nonesuch"], "no package is named"),
            (["--file", "absent"], "No such file"),
            (["--file", self.write("empty", "")], "no packages"),
            (["--file", self.write("a.lock", "[[package]]")], "lacks its name"),
            (["--file", self.write("b.lock", "[[")], "b.lock: "),
        ]:
            done = self.attempt(*DEMO, *arguments)
            self.assertEqual(done.returncode, 1)
            self.assertIn(message, done.stderr)
            self.assertNotIn("Traceback", done.stderr)


class Readme(unittest.TestCase):
    def test_examples(self):
        result = doctest.testfile(str(ROOT / "hosts/python/README.md"), module_relative=False)
        self.assertGreater(result.attempted, 0)
        self.assertEqual(result.failed, 0)
