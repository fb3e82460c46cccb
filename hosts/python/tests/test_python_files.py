import math
import warnings

import stst
from packaging_case import ROOT, PackagingCase
from stst import Keep, Mode, Space, Struct, Truth
from test_python_modes import table_distance
from test_python_negation import table_program
from test_python_tabling import CYCLE, closure, table_path


class Files(PackagingCase):
    def setUp(self):
        super().setUp()
        self.file = self.scratch / "tables.stst"
        self.old, self.new = self.enterContext(Space()), self.enterContext(Space())

    def test_saved_calls_run_no_rule_and_others_do(self):
        for mode in Mode:
            with self.subTest(mode), Space() as old, Space() as new:
                list(table_path(old, CYCLE, mode)(1, ...))
                self.assertEqual(old.save(self.file), 0)
                path = table_path(new, [(1, 7), (5, 6)], mode)
                self.assertEqual(list(new.load(self.file)), ["path/2"])
                self.assertEqual(set(path(1, ...)), {pair for pair in closure(CYCLE) if pair[0] == 1})
                self.assertEqual(bool(path(1, 4)), mode != Mode.VARIANT)
                self.assertEqual(list(path(5, ...)), [(5, 6)])
                new.abolish(path)
                self.assertEqual(list(path(1, ...)), [(1, 7)])

    def test_each_kind_of_term_comes_back(self):
        terms = [
            None,
            False,
            True,
            1,
            -(10**40),
            2**63,
            1.0,
            math.inf,
            "",
            "None",
            "[]",
            "[|]",
            "é\0",
            "\ud800",
        ]
        terms += [
            b"",
            b"text",
            b"\xff",
            (),
            (1, ("a",)),
            Struct("f", ()),
            Struct("", (1,)),
            Struct("[|]", (1, "[]")),
        ]
        list(self.old.relation()(lambda n, term: enumerate(terms))(..., ...))
        self.old.save(self.file)
        [numbered] = self.new.load(self.file).values()
        self.assertEqual(repr(sorted(numbered(..., ...))), repr(list(enumerate(terms))))
        for number, term in enumerate(terms):
            self.assertEqual([n for n, _ in numbered(..., term)], [number])

    def test_functions_modes_and_truth_values(self):
        def square(n):
            return n * n

        self.old.function(square)(9)
        list(table_distance(self.old, [(1, 2, 5), (1, 2, 3)], Mode.VARIANT, min)(1, 2, ...))
        table_program(self.old, [(1, [(1, True)])], Mode.VARIANT)(1).truth()
        self.old.save(self.file)
        loaded = self.new.load(self.file)
        self.assertEqual(list(loaded["square/2"](9, ...)), [(9, 81)])
        self.assertEqual(list(loaded["distance/3"](1, 2, ...)), [(1, 2, 3)])
        self.assertIs(loaded["holds/1"](1).truth(), Truth.UNDEFINED)

    def test_chosen_tables_and_unfinished_calls(self):
        path = table_path(self.old, CYCLE, on_answer=lambda: 1 / 0)
        self.assertRaises(ZeroDivisionError, list, path(1, ...))
        lambdas = [self.old.function(lambda n: n) for _ in range(2)]
        self.assertRaisesRegex(stst.Error, "several are <lambda>/2", self.old.save, self.file)
        self.assertEqual(self.old.save(self.file, path, lambdas[0]), 1)

    def test_fingerprints(self):
        list(table_path(self.old, CYCLE)(..., ...))
        self.old.save(self.file, fingerprint="one")
        with warnings.catch_warnings(action="error"):
            self.new.load(self.file, fingerprint="one")
            self.assertRaisesRegex(UserWarning, "fingerprint", self.new.load, self.file, fingerprint="two")

    def test_bad_files_lose_nothing(self):
        list(table_distance(self.old, [(1, 2, 5)], Mode.VARIANT, Keep.MIN)(1, 2, ...))
        self.old.save(self.file)
        distance = table_distance(self.new, [(1, 2, 9)], Mode.VARIANT, Keep.MAX)
        list(distance(1, 2, ...))
        before = self.new.statistics(distance)
        short = self.scratch / "short"
        short.write_bytes(self.file.read_bytes()[:-9])
        for file in self.file, short, self.scratch / "absent", self.write("foreign", "text"):
            self.assertRaises(stst.FileError, self.new.load, file)
        self.assertRaises(stst.FileError, self.old.save, self.scratch / "no/such/folder")
        self.assertEqual(self.new.statistics(distance), before)

    def test_a_file_from_prolog(self):
        program = self.write("p.pl", ":- table p/2.\np(a, [1, f(b)]).\n")
        self.output(ROOT / "build/stst-engine", "--save-tables", self.file, program, "-g", "p(X,Y)")
        cells = Struct("[|]", (1, Struct("[|]", (Struct("f", ("b",)), "[]"))))
        self.assertEqual(list(self.new.load(self.file)["p/2"]("a", ...)), [("a", cells)])
