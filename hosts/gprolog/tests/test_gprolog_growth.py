"""Upkeep whose cost, in instructions, must grow as its size does."""

from gprolog_case import GprologCase

PROGRAM = """
    :- table few/1, doubt/1, ring/2.
    :- table kept/2 as retroactive.
    kept(X, X).
    few(X) :- between(1, 3, X).
    doubt(_) :- undefined.
    ring(N, I) :- J is (I+1) mod N, tnot(ring(N, J)).

    times(0, _) :- !.
    times(N, Step) :- call(Step, N), M is N-1, times(M, Step).
    read_and_abolish(_) :- few(_), abolish_all_tables.
    explain(N) :- call_residual_program(doubt(N), _).
    keep(N) :- kept(N, _).
    forget(N) :- abolish_table_subgoals(kept(N, _)).

    run(N) :-
        times(N, keep), times(N, forget),
        once(times(N, read_and_abolish)),
        times(N, explain), call_delays(times(N, doubt), _), call_residual_program(ring(N, 0), _).
"""


class Growth(GprologCase):
    def test_abolishing_readers_delays_and_residual_programs(self):
        none, few, many = (self.instructions(self.write(PROGRAM), f"run({n})") for n in (2, 200, 2000))
        self.assertLess(many - none, 12 * (few - none))
