% The cases that only GNU Prolog has, after those that both bindings share.

:- include('../../common/test_cases').
:- include('../../common/test_features').

:- dynamic(stored/1).

run_all_but(Names, Suite) :-
    forall(( case(Name, Goal), \+ memberchk(Name, [refused_by_default(built_cut)|Names]) ),
           check(Name, Goal)),
    summary(Suite).

with_cut_flag(Value, Goal) :-
    stst_set_flag(stst_recursive_cut, Value),
    ( catch(Goal, Error, true) -> Succeeded = true ; Succeeded = false ),
    stst_set_flag(stst_recursive_cut, warning),
    ( nonvar(Error) -> throw(Error) ; Succeeded ).

early(X) :- early(X).
early(1).
:- table early/1.
early(2).

% A predicate of the list library, and tabled at that.
:- table suffix/2.
suffix(List, List).
suffix(Tail, List) :- suffix(Longer, List), Longer = [_|Tail].

on(block, Place) :- Place = table.

constrained(X) :- fd_domain(X, 1, 3).

not_plain(Goal) :- catch(( Goal, fail ), error(type_error(free_of_attvar, _), _), true).

consult_text(File, Text) :-
    open(File, write, Stream),
    write(Stream, Text),
    close(Stream),
    consult(File).

% Each new subgoal of priced/2 leaves a note.
:- use_variant_tabling priced/2.
:- use_subsumptive_tabling subsumed/2.
:- table in_turn(index, min, max), all_cheapest(index, min, all), least_number(min), large_sum(sum),
         added(lattice(add/3)), route(_, _, lattice(shorter/3)).

priced(Key, 1) :- assertz(seen(Key)).
subsumed(X, Y) :- left(X, Y).

in_turn(x, 1, 1).
in_turn(x, 2, 9).
all_cheapest(x, Cost, Y) :- member(Cost-Y, [2-a, 1-b, 1-c]).
least_number(N) :- member(N, [2.5, 1, 3]).
large_sum(N) :- member(N, [1152921504606846975, 1]).
added(N) :- member(N, [3, 3, 1]).

add(A, B, Sum) :- Sum is A + B.

diamond(X, Y) :- member(X-Y, [1-2, 1-3, 2-4, 3-4, 4-1]).

route(X, Y, [Y]) :- diamond(X, Y).
route(X, Z, [Y|Route]) :- diamond(X, Y), route(Y, Z, Route).

% Of two routes that tie it takes the later.
shorter(A, B, Route) :- length(A, M), length(B, N), ( M < N -> Route = A ; Route = B ).

bytes_after(Rounds, Bytes) :-
    forall(between(1, Rounds, _), ( left(_, _), abolish_all_tables, ! )),
    once(left(_, _)),
    stst_statistics(Statistics),
    memberchk(bytes(Bytes), Statistics).

:- table branches/1.

branches(X) :- ( once(member(X, [1, 2])) ; call(( true -> X = 3 )) ; call(( true *-> X = 4 )) ; X = 5 ).

reloads :-
    temporary_file('', stst, File),
    forall(member(Fact, [old, new]),
           ( format_to_atom(Text, ':- table version/1. version(X) :- version(X). version(~w).',
                            [Fact]),
             consult_text(File, Text),
             answers(X, version(X), [Fact]) )),
    unlink(File).

% Unlike SWI-Prolog, the interpreter can also resume a goal that was built at run time.
case(commits(built_cut), ( inside(built_cut, X), X == 1 )).
case(clauses_before_the_directive, answers(X, early(X), [1, 2])).
case(conditions_in_a_disjunction, answers(X, branches(X), [1, 3, 4, 5])).
case(own_list_predicate, answers(S, suffix(S, [a, b]), [[a, b], [b], []])).
case(table_is_an_ordinary_atom, on(block, table)).
case(asserted_clauses_may_recurse,
     ( assertz((stored(X) :- made(stored, Y), edge(Y, X))), assertz(stored(3)),
       answers(Z, made(stored, Z), [1, 2, 3, 4]) )).
case(dynamic_table, raises(table(stored/1), error(permission_error(table, _, stored/1), _))).
case(assert_into_a_table,
     raises(assertz(early(3)), error(permission_error(modify, _, early/1), _))).
case(unknown_argument_mode, raises(table(worst(_, least)), error(domain_error(argument_modes, _), _))).
case(built_in_table, raises(table(write/1), error(permission_error(modify, _, write/1), _))).
case(unknown_predicate, raises(made(missing, _), error(existence_error(procedure, missing/1), _))).
case(unbound_goal, raises(made(_, _), error(instantiation_error, _))).
case(constraint_in_call, not_plain(( constrained(X), same(X, _) ))).
case(constraint_in_answer, not_plain(made(constrained, _))).
case(abolish_while_reading, ( findall(x, ( left(_, _), abolish_all_tables ), Xs), length(Xs, 12) )).
case(abolish_one_subgoal,
     ( priced(a, _), priced(b, _), abolish_table_subgoals(priced(a, _)), priced(a, _), priced(b, _),
       findall(Key, retract(seen(Key)), [a, b, a]) )).
case(abolished_tables_are_freed, ( bytes_after(3, Few), bytes_after(300, Many), Many =< 2 * Few )).
case(frameless_loaders,
     ( once(subsumed(_, _)), statistic(subsumed/2, subgoals(N)),
       forall(between(1, 3, X), subsumed(X, 4)), statistic(subsumed/2, subgoals(N)) )).
case(modes_in_turn, answers(A-B, in_turn(x, A, B), [1-1])).
case(mode_all, answers(Y, all_cheapest(x, _, Y), [b, c])).
case(numbers_by_value, answers(N, least_number(N), [1])).
case(sum_too_large, raises(large_sum(_), error(representation_error(max_integer), _))).
case(join_that_adds, answers(N, added(N), [7])).
case(join_with_ties, ( findall(Y-L, ( route(1, Y, Route), length(Route, L) ), Found),
                       msort(Found, [1-3, 2-1, 3-1, 4-2]) )).
case(open_negation, raises(tnot(left(1, _)), error(instantiation_error, tnot(left(1, _))))).
case(negation_of_no_table, raises(tnot(edge(1, 2)), error(permission_error(tnot, _, edge/2), _))).
case(undefined_alone, ( call_delays(undefined, undefined), call_residual_program(undefined, []) )).
case(condition_outlasts_abolishing, call_delays(( liar, abolish_all_tables ), liar)).
case(reload, reloads).
case(abolish_while_evaluating,
     ( abolishing(abolish_all_tables), statistic(abolishing/1, subgoals(0)) )).
