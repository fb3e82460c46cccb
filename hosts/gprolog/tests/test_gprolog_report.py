"""stst_report/0,1, and the statistics of each table."""

from gprolog_case import BOTH, GprologCase

PROGRAM = """
    :- table small/1, größe/1.
    small(X) :- größe(X), X < 3.
    größe(X) :- g_read(size, N), between(1, N, X).
"""
FILL = "g_assign(size, 1000), small(_), größe(_)"


class Report(GprologCase):
    def test_the_largest_table_comes_first_also_after_the_memory_error(self):
        goal = "stst_set_memory_limit(200000), g_assign(size, 10000000), catch(small(_), E, write(E)), nl"
        for road in BOTH:
            error, report = self.execute(
                road, self.write(PROGRAM), "-g", goal + ", stst_report"
            ).stdout.split("\n", 1)
            self.assertIn("'größe'/1", error)
            self.assertLess(report.index("'größe'/1"), report.index("small/1"))

    def test_as_data(self):
        goal = "stst_report(Rows), Rows = [P-[kind(K), _, answers(A), _, hits(H)|_]|_], write([P, K, A, H])"
        self.prints(PROGRAM, "[größe/1,variant,1000,1]", goal=f"{FILL}, {goal}")

    def test_the_picture(self):
        done = self.execute(BOTH[0], self.write(PROGRAM), "-g", f"{FILL}, stst_report(dot)")
        self.assertRegex(done.stdout, "(?s)^digraph.*'größe'/1.*->")

    def test_statistics_enumerate(self):
        goal = "findall(P-N, stst_statistics(P, [_, _, answers(N)|_]), L), write(L)"
        self.prints(PROGRAM, "[small/1-2,größe/1-1000]", goal=f"{FILL}, {goal}")
