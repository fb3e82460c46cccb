% Every case of the interpreter, compiled, and those that only compiled code has.

:- include(test_gprolog).

% These see that a clause runs again, so each has another form below.
run_compiled(Suite) :-
    run_all_but([ through(catch), exception_caught_in_a_clause, variant_runs_each_call,
                  subsumptive_reuses_an_earlier_call, retroactive_prunes_clauses ],
                Suite).

:- table rescued/1, stepping/1, mapped/1, with_dynamic/1.
:- dynamic(dynamic_step/1).

rescued(1).
rescued(Y) :- rescued(X), catch(( X = 1 -> throw(one) ; edge(X, Y) ), one, Y = 2).

% Each run finds one more answer for the two calls before it.
stepping(Y) :- stepping(X), X = Y, fail.
stepping(Y) :- findall(Z, between(1, 50, Z), Zs), member(X, Zs), stepping(W), W =:= 50 - X, Y is W + 1.
stepping(0).

double(X, Y, Z) :- Z is X * Y.

mapped([1]).
mapped(Ys) :- mapped(Xs), Xs = [X], X < 8, Closure = double(2), maplist(Closure, Xs, Ys).

dynamic_step(Y) :- with_dynamic(X), edge(X, Y).

with_dynamic(1).
with_dynamic(Y) :- dynamic_step(Y).
with_dynamic(Y) :- undeclared_step(Y).

:- table tally(_, sum), joined_tally(_, lattice(add/3)).

tally(a, 1).
tally(b, N) :- tally(K, N), K == a.
joined_tally(a, 1).
joined_tally(b, N) :- joined_tally(K, N), K == a.
joined_tally(b, 1).

compiled(Head) :- predicate_property(Head, native_code).

case(is_compiled, ( compiled(left(_, _)), compiled(edge(_, _)), compiled(through(_, _, _)) )).
case(catch_after_a_recursive_call, answers(X, rescued(X), [1, 2, 3, 4])).
case(sum_in_a_recursion, raises(tally(_, _), error(permission_error(run_again, _, _), _))).
case(adding_join_in_a_recursion,
     raises(joined_tally(_, _), error(permission_error(run_again, _, _), _))).
case(one_answer_a_run, ( findall(N, between(0, 50, N), Ns), answers(X, stepping(X), Ns) )).
case(closure_without_tables, answers(Xs, mapped(Xs), [[1], [2], [4], [8]])).
case(recursion_through_dynamic_clauses,
     ( assertz((undeclared_step(Y) :- with_dynamic(X), X = 4, Y = 5)),
       answers(Z, with_dynamic(Z), [1, 2, 3, 4, 5]) )).
case(exception_caught_in_a_clause_that_runs_again,
     ( assertz(armed), setof(X, guarded(X), Xs), Xs = [1, 2, 3, 4, tripped, count(4)] )).
case(variant_runs_each_call_again, runs(by_variant, [x, x|_], [x])).
case(subsumptive_reuses_a_compiled_call, runs(by_subsumption, [x, x|_], [])).
case(retroactive_prunes_compiled_clauses,
     ( runs(by_retroaction, Runs, []), runs_of_general_call(Runs),
       statistic(by_retroaction/2, conversions(1)) )).

runs_of_general_call(Runs) :-
    abolish_all_tables,
    answers(Y, by_retroaction(_, Y), [a]),
    findall(x, retract(seen(ran)), Runs),
    abolish_all_tables,
    runs(by_retroaction, _, _).
