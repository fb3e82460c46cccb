% What both bindings must do, whichever mode `:- table` stands for.

:- include(test_runner).
:- discontiguous(case/2).

% Recursion

:- table left/2, right/2, double/2, even/1, odd/1, nothing/1, yes/0.

edge(1, 2).
edge(2, 3).
edge(3, 1).
edge(3, 4).

left(X, Y) :- left(X, Z), edge(Z, Y).
left(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Z), right(Z, Y).
right(X, Y) :- edge(X, Y).
double(X, Y) :- double(X, Z), double(Z, Y).
double(X, Y) :- edge(X, Y).

even(0).
even(N) :- odd(M), M < 6, N is M + 1.
odd(N) :- even(M), N is M + 1.

yes :- yes, fail.
yes :- yes.
yes.

closure(Path) :-
    answers(Y, call(Path, 2, Y), [1, 2, 3, 4]),
    answers(X, call(Path, X, X), [1, 2, 3]),
    findall(X-Y, ( between(1, 3, X), between(1, 4, Y) ), Pairs),
    answers(X-Y, call(Path, X, Y), Pairs),
    \+ call(Path, 4, _).

case(closure(Path), closure(Path)) :- member(Path, [left, right, double]).
case(mutual_recursion, answers(N, odd(N), [1, 3, 5, 7])).
case(no_clauses, raises(nothing(_), error(existence_error(procedure, _), _))).
case(no_arguments, answers(x, yes, [x])).

:- table reach/2.

reach(_, 1).
reach(Way, Y) :- through(Way, reach(Way), X), integer(X), edge(X, Y).

way(Way) :-
    member(Way, [ call, untabled, disjunction, then, else, after_cut, before_condition, built_goal,
                  catch, recovery, maplist, phrase ]).

through(call, P, X) :- call(P, X).
through(untabled, P, X) :- through(call, P, Y), X = Y.
through(disjunction, P, X) :- ( X = 0 ; call(P, Y), X = Y ; X = 0 ).
through(then, P, X) :- ( edge(1, _) -> call(P, Y), X = Y ; !, fail ).
through(else, P, X) :- ( edge(4, _) -> fail ; call(P, Y), X = Y ).
through(after_cut, P, X) :- edge(_, _), !, call(P, Y), X = Y.
through(before_condition, P, X) :- call(P, Y), \+ Y = 0, ( Y > 0 -> X = Y ; X = 0 ).
through(built_goal, P, X) :- Goal = ( call(P, Y), once(( X = Y ; X = 0 )) ), call(Goal).
through(catch, P, X) :- catch(( call(P, Y), ( Y = 1 -> throw(one) ; X = Y ) ), one, X = 1).
through(recovery, P, X) :- catch(throw(ball), ball, call(P, Y)), X = Y.
through(maplist, P, X) :- maplist(P, [_, X]).
through(phrase, P, X) :- phrase(( [a], { call(P, X) }, [b] ), [a, b]).

case(through(Way), answers(X, reach(Way, X), [1, 2, 3, 4])) :- way(Way).

:- table sum//1, fib/2, countdown/1, ring/2.

sum(V) --> sum(A), [-], digit(B), { V is A - B }.
sum(V) --> digit(V).
digit(D) --> [D], { integer(D) }.

fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is (FA + FB) mod 1000000.

countdown(0).
countdown(N) :- N > 0, M is N - 1, countdown(M).

ring(N, X) :- M is (N + 1) mod 100000, ring(M, X).
ring(0, end).

case(left_recursive_grammar, answers(V, phrase(sum(V), [9, -, 3, -, 2]), [4])).
case(fib, answers(F, fib(1000, F), [228875])).
case(deep_recursion, countdown(100000)).
case(deep_component, ( answers(X, ring(0, X), [end]), answers(X, ring(77777, X), [end]) )).

% Constructs that need a complete table

:- use_variant_tabling inside/2, above/3, indirect/2, caught/1.
:- table one/1, none/1.

one(X) :- one(X).
one(1).
none(X) :- none(X).

plain_one(1).
plain_none(_) :- fail.

needs(negation, P, R) :- \+ call(P, _), R = no.
needs(double_negation, P, R) :- \+ \+ call(P, _), R = yes.
needs(condition, P, R) :- ( call(P, _) -> R = yes ; R = no ).
needs(if_then, P, R) :- ( call(P, X) -> R = X ).
needs(soft_cut, P, R) :- ( call(P, X) *-> R = X ; R = no ).
needs(cut, P, R) :- first(P, R).
needs(late_cut, P, R) :- through(untabled, P, X), ( X = 0 ; !, R = X ).
needs(built_cut, P, R) :- Goal = ( call(P, X), !, R = X ; R = no ), call(Goal).
needs(cut_outside_catch, P, R) :- catch(call(P, R), ball, true), !.
needs(cut_fail, P, R) :- none_of(P), R = no.
needs(once, P, R) :- once(call(P, R)).
needs(findall, P, R) :- findall(X, call(P, X), R).
needs(setof, P, R) :- setof(X, call(P, X), R).
needs(forall, P, R) :- forall(call(P, X), X = 0), R = all.
needs(failure_loop, P, R) :-
    ( call(P, X), assertz(seen(X)), fail ; findall(X, retract(seen(X)), R) ).
needs(false_loop, P, R) :- ( note(P), false ; findall(X, retract(seen(X)), R) ).
needs(distant_failure, P, R) :- ( note(P), fail ; findall(X, retract(seen(X)), R) ).
needs(branching_loop, P, R) :-
    (   call(P, X),
        ( X > 0 -> assertz(seen(X)), fail ; fail )
    ;   findall(X, retract(seen(X)), R)
    ).
needs(throw_as_cut, P, R) :- catch(thrown(P, R), found(R), true).

:- dynamic(seen/1).

note(P) :- call(P, X), assertz(seen(X)).

thrown(P, _) :- call(P, X), throw(found(X)).
thrown(_, no).

none_of(P) :- call(P, _), !, fail.
none_of(_).

first(P, X) :- call(P, X), !.
first(_, no).

construct(Construct) :-
    member(Construct, [ negation, double_negation, condition, if_then, soft_cut, cut, late_cut,
                        built_cut, cut_outside_catch, once, findall, setof, forall, failure_loop,
                        distant_failure, branching_loop, throw_as_cut, cut_fail, false_loop ]).

inside(_, 1).
inside(Construct, R) :- needs(Construct, inside(Construct), R).
inside(via(Construct), R) :- needs(Construct, indirect(Construct), R).
indirect(Construct, R) :- inside(via(Construct), R).

above(Construct, P, R) :- above(Construct, P, R).
above(Construct, P, R) :- needs(Construct, P, R).

caught(X) :- catch(( \+ caught(_), X = wrong ), error(permission_error(_, _, _), _), X = refused).

refused(Goal, Subgoal) :-
    raises(Goal, error(permission_error(suspend, incomplete_table, Subgoal), _)),
    stst_statistics(Statistics),
    memberchk(evaluating(0), Statistics).

as_untabled(Construct, Tabled, Plain) :-
    findall(R, needs(Construct, Plain, R), Expected),
    answers(R, above(Construct, Tabled, R), Expected).

% These only commit to an answer, so they may run after a recursive call.
commits(Construct) :-
    memberchk(Construct, [if_then, cut, late_cut, cut_outside_catch, once]).

% Each host's file defines with_cut_flag(+Value, :Goal).
case(refused(C), with_cut_flag(error, refused(inside(C, _), inside(C, _)))) :- construct(C).
case(refused_indirectly(C), with_cut_flag(error, refused(inside(via(C), _), indirect(C, _)))) :-
    construct(C).
case(refused_by_default(C), refused(inside(C, _), inside(C, _))) :- construct(C), \+ commits(C).
case(commits(C), with_cut_flag(warning, ( inside(C, X), X == 1 ))) :- construct(C), commits(C).
case(independent(C), ( as_untabled(C, one, plain_one), as_untabled(C, none, plain_none) )) :-
    construct(C).
case(refusal_is_raised_at_the_call, answers(X, caught(X), [refused])).

% Cuts and exceptions

:- table fragile/1, guarded/1, throwing/1, pair/2.
:- dynamic(armed/0).

trip :- ( retract(armed) -> throw(tripped) ; true ).

fragile(1).
fragile(Y) :- fragile(X), edge(X, Y), ( Y = 3 -> trip ; true ).

guarded(X) :- guarded(X).
guarded(X) :- catch(fragile(X), tripped, X = tripped).
guarded(X) :- findall(Y, fragile(Y), Ys), length(Ys, N), X = count(N).

throwing(_) :- throwing(X), throw(got(X)).
throwing(1).

pair(1, a).
pair(1, b).

case(exception_leaves_tables_usable,
     ( assertz(armed), raises(fragile(_), tripped), answers(X, fragile(X), [1, 2, 3, 4]) )).
case(exception_after_a_recursive_call, raises(throwing(_), got(1))).
case(exception_caught_in_a_clause, ( assertz(armed), answers(X, guarded(X), [tripped, count(4)]) )).
case(cut_after_a_general_call, answers(X, ( pair(1, X), once(pair(_, _)) ), [a, b])).

% Modes

:- use_variant_tabling(by_variant/2).
:- use_subsumptive_tabling [by_subsumption/2].
:- table by_retroaction/2.
:- use_retrosubsumptive_tabling by_retroaction/2.
:- use_retroactive_tabling restarted/2.
:- table by_retroaction/2.

by_variant(X, Y) :- widening(by_variant, X, Y).
by_subsumption(X, Y) :- widening(by_subsumption, X, Y).
by_retroaction(X, Y) :- widening(by_retroaction, X, Y).

widening(P, 1, Y) :- call(P, _, Y).
widening(_, _, a) :- assertz(seen(ran)).

% How often the second clause runs for a specific call, and then for an instance of the general one.
runs(P, First, Later) :-
    answers(Y, call(P, 1, Y), [a]),
    findall(x, retract(seen(ran)), First),
    answers(Y, call(P, 2, Y), [a]),
    findall(x, retract(seen(ran)), Later).

restarted(1, Y) :- catch(restarted(_, Y), tripped, fail).
restarted(_, a) :- trip.
restarted(_, b).

case(variant_runs_each_call, runs(by_variant, [x, x], [x])).
case(subsumptive_reuses_an_earlier_call, runs(by_subsumption, [x, x], [])).
case(retroactive_prunes_clauses,
     ( runs(by_retroaction, [x], []), statistic(by_retroaction/2, conversions(1)) )).
case(restart_after_losing_the_producer,
     ( assertz(armed), answers(Y, restarted(1, Y), [a, b]), statistic(restarted/2, restarts(N)),
       N > 0 )).
case(bad_indicator, raises(use_variant_tabling(p/x), error(type_error(predicate_indicator, _), _))).
case(unbound_indicator, raises(use_variant_tabling(_), error(instantiation_error, _))).

% Terms

:- table same/2, made/2.

same(X, X).
made(Maker, Term) :- call(Maker, Term).

round_trip(Term) :-
    same(Term, Copy),
    Copy == Term.

long_list(List) :- findall(N, between(1, 1000000, N), List).
variables(List) :- length(List, 100000).
cyclic(Term) :- Term = f(Term).
shared(Term) :- shared(60, Term).

shared(0, leaf) :- !.
shared(N, f(Term, Term)) :- M is N - 1, shared(M, Term).

% The culprit of the error stays behind, as it may be too large to copy or print.
not_stored(Goal) :-
    catch(Goal, error(Formal, _), true),
    nonvar(Formal),
    memberchk(Formal, [representation_error(tabled_term_size), type_error(acyclic_term, _)]),
    closure(left).

case(round_trip(Term), round_trip(Term)) :-
    member(Term, [ a, [], '', 0, -1, 1152921504606846975, -1152921504606846976, 1.5, -0.0, 1.0e300,
                   f(X, Y, X), [a, g(Y)|X], '$VAR'(1), {a, b} ]).
case(distinct_numbers, ( same(1, A), same(1.0, B), A \== B )).
case(fresh_variables, ( same(A, B), A == B, same(C, _), C \== A )).
case(long_list_as_call, ( long_list(List), same(List, Copy), nonvar(Copy), Copy = List )).
case(long_list_as_answer, ( made(long_list, List), long_list(List) )).
case(many_variables, ( made(variables, List), sort(List, Distinct), length(Distinct, 100000) )).
case(cyclic_call, not_stored(( cyclic(Term), same(Term, _) ))).
case(cyclic_answer, not_stored(made(cyclic, _))).
case(exponential_answer, not_stored(made(shared, _))).

% Abolishing, statistics and the memory limit

:- table remembered/1, abolishing/1, natural/1.

remembered(X) :- seen(X).
abolishing(Goal) :- call(Goal).

natural(0).
natural(N) :- natural(M), N is M + 1.

forgets(Abolish) :-
    \+ remembered(_),
    assertz(seen(new)),
    \+ remembered(_),
    call(Abolish),
    answers(X, remembered(X), [new]),
    retract(seen(new)).

case(abolish_all, forgets(abolish_all_tables)).
case(abolish_one,
     ( once(left(_, _)), forgets(stst_abolish_table(remembered/1)),
       statistic(left/2, answers(12)) )).
case(abolish_unknown, raises(stst_abolish_table(edge/2), error(existence_error(table, _), _))).
case(abolish_another_while_evaluating,
     ( once(left(_, _)), abolishing(stst_abolish_table(left/2)), statistic(left/2, answers(0)) )).
case(abolish_after_the_last_answer, answers(X, ( one(X), abolish_all_tables ), [1])).
case(memory_limit,
     ( stst_set_memory_limit(500000),
       catch(natural(_), error(Formal, _), true),
       stst_set_memory_limit(0),
       Formal == resource_error(table_space),
       closure(left) )).
