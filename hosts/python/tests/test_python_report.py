import unittest

import stst
from stst import Mode, Space
from test_python_changes import follow_path
from test_python_tabling import CYCLE, table_path


class Report(unittest.TestCase):
    def test_rows_and_text_are_largest_first(self):
        space = self.enterContext(Space())
        self.assertEqual(space.report_rows(), [])
        path = table_path(space, CYCLE, Mode.VARIANT)

        @space.function
        def square(n):
            return n * n

        self.assertEqual((len(list(path(1, ...))), sum(square(n % 500) for n in range(600)) > 0), (4, True))
        rows = [
            (row.name, row.arity, row.subgoals, row.answers, row.repeated, row.hits)
            for row in space.report_rows()
        ]
        self.assertEqual(rows, [("square", 2, 500, 500, 0, 100), ("path", 2, 1, 4, 1, 1)])
        self.assertRegex(space.report(), r"(?s)square/2.*path/2")

    def test_advice_is_in_pythons_words(self):
        space = self.enterContext(Space())
        pairs = space.relation(Mode.VARIANT)(lambda x, y: CYCLE)
        for x in ..., *range(300):
            list(pairs(x, ...))
        for text in space.report(), space.report_rows()[0].advice:
            self.assertRegex(text, r"300 of .* `Mode.RETROACTIVE`")

    def test_the_picture_has_who_reads_whom(self):
        space = self.enterContext(Space())
        path = follow_path(space, space.facts("edge", 2, CYCLE))
        self.assertEqual(space.function(lambda: len(list(path(1, ...))))(), 4)
        picture = space.report(dot=True)
        self.assertRegex(picture, r"(?s)^digraph.*edge/2")
        self.assertEqual(picture.count("->"), 3)

    def test_after_the_memory_error(self):
        space = self.enterContext(Space(memory_limit=100_000))

        @space.relation()
        def endless(n):
            yield from zip(range(0, 2**62, 2**32))

        self.assertRaisesRegex(stst.MemoryLimitError, "endless/1", list, endless(...))
        self.assertIn("endless/1", space.report())
