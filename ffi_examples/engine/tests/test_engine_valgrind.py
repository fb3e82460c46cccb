"""No invalid access and no leak, in random programs that suspend, cut, join, delay and abolish."""

from crosscheck import GENERATORS
from engine_case import SCHEDULINGS, EngineCase


class Valgrind(EngineCase):
    launcher = ("valgrind", "--quiet", "--error-exitcode=9", "--leak-check=full")

    def test_random_programs(self):
        others = [(kind, 3) for kind in ("nested", "moded", "negation")]
        for kind, seed in [("extended", 0), ("extended", 1), ("extended", 2), *others]:
            program = GENERATORS[kind](seed, kind)
            source = program.render("mixed", ":- use_{mode}_tabling {pred}.")
            for scheduling in SCHEDULINGS:
                lines = self.lines(source, "go", "--scheduling", scheduling, "--stats", "--dot", "tables.dot")
                self.assertEqual(program.verdict("\n".join(lines)), "ok")
