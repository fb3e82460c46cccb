"""The paper's 30 benchmark programs: small, or at full size with ENGINE_FULL=1."""

import workload
from engine_case import CONFIGURATIONS, FULL, EngineCase

GOAL = "path(f(X),f(Y))"
SMALL = {"chain": 40, "cycle": 40, "grid": 5, "pyramid": 20, "tree": 128}


class Workloads(EngineCase):
    def check_shape(self, shape):
        for graph, size in (workload.SIZES[shape] if FULL else SMALL).items():
            arcs = workload.edges(graph, size)
            answers, sources = workload.count_answers(arcs), len({source for source, _ in arcs})
            for name in (f"{shape}_first", f"{shape}_last"):
                program = workload.program_text(name, arcs, "f({})")
                for flags in CONFIGURATIONS:
                    with self.subTest(program=name, graph=graph, flags=flags):
                        found = self.statistics(program, GOAL, *flags)
                        self.assertEqual(found["solutions"], answers)
                        if "retroactive" in flags:
                            self.assertEqual(found["answers"], answers)
                            self.assertEqual(found["answer trie nodes"], answers + 2 * sources + 2)

    def test_left(self):
        self.check_shape("left")

    def test_right(self):
        self.check_shape("right")

    def test_double(self):
        self.check_shape("double")

    def test_bytes_per_answer(self):
        found = self.statistics(
            workload.program_text("left_first", workload.edges("cycle", 2048), "f({})"), GOAL
        )
        self.assertEqual(found["answers"], 2048 * 2048)
        self.assertLessEqual(found["table bytes"], 16 * found["answers"])
