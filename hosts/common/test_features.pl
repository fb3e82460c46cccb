% What both bindings must do with complete answers, argument modes and tnot/1. Included after
% test_cases.pl, whose edge/2 and left/2 it uses.

% Negation and findall/3 over calls that a running one subsumes

:- table wins/1, counted/2.

move(a, b).
move(b, c).
move(c, d).

wins(X) :- move(X, Y), \+ wins(Y).

counted(d, 0).
counted(X, N) :- move(X, Y), findall(M, counted(Y, M), [Below]), N is Below + 1.

case(negation_of_a_subsumed_call, answers(X, wins(X), [a, c])).
case(findall_of_a_subsumed_call, answers(X-N, counted(X, N), [a-3, b-2, c-1, d-0])).

% Argument modes

:- table cheapest(_, _, min), dearest(+, max), spread(_, min, max), total(index, sum),
         earliest(_, first), latest(_, last), least_term(min), reached(_, lattice(merged/3)),
         leanest(po(leaner/2)), best(_, min), opened/1.

toll(a, b, 4).
toll(a, c, 1).
toll(c, b, 1).
toll(b, a, 2).

cheapest(X, Y, C) :- toll(X, Y, C).
cheapest(X, Z, C) :- cheapest(X, Y, A), toll(Y, Z, B), C is A + B.

dearest(X, C) :- toll(X, _, C).
total(X, C) :- toll(X, _, C).
earliest(X, Y) :- toll(X, Y, _).
latest(X, Y) :- toll(X, Y, _).

spread(x, 1, 1).
spread(x, 2, 9).

least_term(Term) :- member(Term, [g(a, a), f(b), z(a), f(a)]).

reached(X, [Y]) :- toll(X, Y, _).
reached(X, Ys) :- toll(X, Y, _), reached(Y, Ys).

merged(Old, New, Merged) :- append(Old, New, All), sort(All, Merged).

leanest(List) :- member(List, [[a, b], [c], [d, e, f]]).

leaner(Old, New) :- length(Old, Shorter), length(New, Longer), Shorter < Longer.

best(a, 0).
best(Y, C) :- opened(X), best(X, A), toll(X, Y, B), C is A + B.
opened(X) :- best(X, _).

case(min, answers(Y-C, cheapest(a, Y, C), [a-4, b-2, c-1])).
case(min_after_a_general_call, ( once(cheapest(_, _, _)), answers(C, cheapest(b, c, C), [3]) )).
case(max, answers(X-C, dearest(X, C), [a-4, b-2, c-1])).
case(each_argument_on_its_own, answers(A-B, spread(x, A, B), [1-9])).
case(sum, answers(X-C, total(X, C), [a-5, b-2, c-1])).
case(first, answers(Y, earliest(a, Y), [b])).
case(last, answers(Y, latest(a, Y), [c])).
case(standard_order, answers(Term, least_term(Term), [f(a)])).
case(lattice, answers(Ys, reached(c, Ys), [[a, b, c]])).
case(partial_order, answers(List, leanest(List), [[c]])).
case(moded_and_plain, answers(X-C, best(X, C), [a-0, b-2, c-1])).
case(bound_moded_argument, raises(cheapest(a, b, 2), error(uninstantiation_error(2), _))).

% Well-founded negation

:- table won/1, liar/0, this/0, that/0, unfounded/0, supported/0, doubt/1.

play(a, b).
play(b, a).
play(b, c).
play(c, d).
play(e, e).
play(e, d).

won(X) :- play(X, Y), tnot(won(Y)).

liar :- tnot(liar).
this :- tnot(that).
that :- tnot(this).

unfounded :- unfounded.
unfounded :- tnot(supported).
supported :- tnot(unfounded), fail.
supported :- unfounded, fail.
supported.

doubt(1) :- undefined.
doubt(2) :- liar.
doubt(2).
doubt(N) :- doubt(M), M < 2, N is M + 10.

truth(Goal, Truth) :-
    call_delays(Goal, Condition),
    ( Condition == true -> Truth = true ; Truth = undefined ).

case(game, answers(X-T, truth(won(X), T), [a-undefined, b-undefined, c-true, e-true])).
case(negated_query, answers(X-T, ( member(X, [a, c, d]), truth(tnot(won(X)), T) ),
                            [a-undefined, d-true])).
case(unfounded_loop, ( \+ unfounded, truth(supported, true) )).
case(conditions_pass_on,
     answers(N-T, truth(doubt(N), T), [1-undefined, 2-true, 11-undefined])).
case(condition_is_the_answer, ( call_delays(this, Condition), Condition == this )).
case(residual_program,
     ( call_residual_program(this, Program),
       Program == [(this :- tnot(that)), (that :- tnot(this))] )).
case(no_residual_program, call_residual_program(won(c), [])).

% Abolishing

case(abolish_under_a_reader,
     answers(Y, ( left(1, Y), abolish_all_tables, \+ left(4, _) ), [1, 2, 3, 4])).
