"""No invalid access and no leak, in random programs that suspend, cut and abolish."""

import extended_programs
from engine_case import SCHEDULINGS, EngineCase


class Valgrind(EngineCase):
    launcher = ("valgrind", "--quiet", "--error-exitcode=9", "--leak-check=full")

    def test_random_programs(self):
        for seed in range(3):
            program = extended_programs.generate(seed, "extended")
            source = program.render("mixed", ":- use_{mode}_tabling {pred}.", "")
            for scheduling in SCHEDULINGS:
                lines = self.lines(source, "go", "--scheduling", scheduling, "--stats", "--dot", "tables.dot")
                self.assertEqual(program.verdict("\n".join(lines)), "ok")
