"""No invalid access and no leak, in random programs that suspend, cut, join, delay, abolish and change."""

import random

from changing_programs import generate, recursive_family
from crosscheck import GENERATORS, set_apart
from engine_case import SCHEDULINGS, EngineCase


class Valgrind(EngineCase):
    launcher = ("valgrind", "--quiet", "--error-exitcode=9", "--leak-check=full")

    def test_random_programs(self):
        kinds = ["extended"] * 3 + ["stratified", "nested", "moded", "negation"] * 2
        programs = [GENERATORS[kind](seed, kind) for seed, kind in enumerate(kinds)]
        for program in programs[-4:]:
            program.abolish_while_reading(random.Random(0))
        programs += [generate(seed, recursive_family(random.Random(seed), []), "mixed") for seed in range(4)]
        declare = {False: ":- table {pred} as {mode}.", True: ":- table {pred} as {changes}."}
        # Valgrind starts slowly, so they share one process.
        source = "".join(
            set_apart(p.render("mixed", declare[bool(p.following)]), i) for i, p in enumerate(programs)
        )
        goal = "".join(f"go_{i}, writeln(finished), " for i in range(len(programs))) + "fail"
        for scheduling in SCHEDULINGS:
            lines = self.lines(source, goal, "--scheduling", scheduling, "--stats", "--dot", "tables.dot")
            outputs = "\n".join(lines).split("finished\n")[:-1]
            self.assertEqual(
                [p.verdict(output) for p, output in zip(programs, outputs)], ["ok"] * len(programs)
            )
