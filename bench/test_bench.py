"""stst-bench must give the true answers, and the tables must stay small. Nothing here is timed."""

import subprocess
import unittest

import growth
import rows
import workload
from rows import Row

MODES = ("retroactive", "subsumptive", "variant")
SMALL = {"chain": 40, "cycle": 33, "grid": 5, "pyramid": 17, "tree": 100, "random": 90, "random2": 30}


def once(*arguments):
    return rows.bench(list(arguments))


class Bench(unittest.TestCase):
    def check(self, row):
        for mode in MODES:
            with self.subTest(row=row, mode=mode):
                self.assertEqual(once(*row.arguments(), "--mode", mode)["answers"], rows.true_answers(row))

    def test_every_program_on_every_graph(self):
        for program in workload.PROGRAMS:
            for graph, size in SMALL.items():
                self.check(Row(program, graph, size))

    def test_every_kind_of_node(self):
        for nodes in ("shuffled", "atoms", "random64", "nested"):
            for program in workload.PROGRAMS[::2]:
                self.check(Row(program, "grid", 5, nodes))

    def test_queries_that_convert(self):
        for program in workload.PROGRAMS:
            for graph in ("cycle", "grid", "random"):
                self.check(Row(program, graph, SMALL[graph], query="to-first"))
                if program.endswith("last"):
                    self.check(Row(program, graph, SMALL[graph], query="specifics"))
        self.assertEqual(once("left_last", "cycle", "33", "--query", "specifics")["conversions"], 33)

    def test_graphs_are_the_workloads(self):
        for graph in workload.SIZES["left"]:
            text = workload.program_text("left_first", workload.edges(graph, SMALL[graph]), "f({})")
            facts = rows.facts(Row("left_first", graph, SMALL[graph]))
            self.assertEqual(facts.replace(" ", "").split(), text.split("\n")[3:])

    def test_shapes_of_work_read_all_their_answers(self):
        per_size = {
            "generators-first": 100,
            "generators-second": 100,
            "small-tables": 10,
            "later-argument": 10,
        }
        for shape in growth.SHAPES:
            with self.subTest(shape=shape):
                self.assertEqual(once("scaling", shape, "300")["answers"], 300 * per_size.get(shape, 1))

    def test_bytes_per_answer(self):
        limits = {"left_first pyramid 1024": 12, "right_first grid 32": 20}
        limits |= {"left_first tree 65536": 24, "right_first tree 32768": 48}
        for row, limit in limits.items():
            figures = once(*row.split())
            self.assertLessEqual(figures["table bytes"] / figures["answers"], limit, row)

    def test_bytes_per_subgoal(self):
        for mode in MODES:
            figures = once("scaling", "many-subgoals", "1000000", "--mode", mode)
            self.assertLessEqual(
                figures["table bytes"] / figures["subgoals"], 64 if mode == "variant" else 200, mode
            )

    def test_bad_arguments_are_named(self):
        for arguments, word in (
            ("up chain 4", "up"),
            ("left_last star 4", "star"),
            ("left_last tree x", "'x'"),
        ):
            done = subprocess.run(
                [rows.BENCH, *arguments.split()], capture_output=True, text=True, check=False
            )
            self.assertEqual(done.returncode, 1)
            self.assertIn(word, done.stderr)
