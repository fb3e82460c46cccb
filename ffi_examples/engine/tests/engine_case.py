"""What the engine's tests share."""

import os
import subprocess
import tempfile
import unittest
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
ENGINE = os.environ.get("ENGINE", str(ROOT / "build/stst-engine"))
FULL = bool(os.environ.get("ENGINE_FULL"))
MODES = ("variant", "subsumptive", "retroactive")
SCHEDULINGS = ("batched", "local")
CONFIGURATIONS = [("--mode", mode, "--scheduling", kind) for mode in MODES for kind in SCHEDULINGS]


def ulimit(option: str) -> list[str]:
    return ["sh", "-c", f'ulimit {option} && exec "$@"', "sh"]


class EngineCase(unittest.TestCase):
    launcher: Sequence[str] = ()

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def engine(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        command = [*self.launcher, ENGINE, *arguments]
        return subprocess.run(
            command, check=False, cwd=self.folder, capture_output=True, encoding="utf-8", timeout=600
        )

    def consult(self, program: str | bytes, goal: str, *flags: str) -> subprocess.CompletedProcess[str]:
        (self.folder / "program.pl").write_bytes(program.encode() if isinstance(program, str) else program)
        return self.engine(*flags, "program.pl", "-g", goal)

    def lines(self, program: str | bytes, goal: str, *flags: str) -> list[str]:
        done = self.consult(program, goal, *flags)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout.splitlines()

    def error(self, program: str | bytes, goal: str, *flags: str) -> str:
        done = self.consult(program, goal, *flags)
        self.assertEqual(done.returncode, 1, done.stdout[:500] + done.stderr)
        return done.stderr

    def statistics(self, program: str, goal: str, *flags: str) -> dict[str, float]:
        lines = self.lines(program, goal, "--count", "--stats", *flags)
        return {name: float(value) for name, value in (line.split(": ") for line in lines if ": " in line)}

    def assert_solutions(self, program: str, goal: str, solutions: list[str]) -> None:
        """Checks them in any order, in each mode and under each scheduling."""
        for flags in CONFIGURATIONS:
            with self.subTest(goal=goal, flags=flags):
                self.assertCountEqual(self.lines(program, goal, *flags), solutions)
