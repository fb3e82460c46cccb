% The cases that only GNU Prolog has, after those that both bindings share.

:- include('../../common/test_cases').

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
case(own_list_predicate, answers(S, suffix(S, [a, b]), [[a, b], [b], []])).
case(table_is_an_ordinary_atom, on(block, table)).
case(asserted_clauses_may_recurse,
     ( assertz((stored(X) :- made(stored, Y), edge(Y, X))), assertz(stored(3)),
       answers(Z, made(stored, Z), [1, 2, 3, 4]) )).
case(dynamic_table, raises(table(stored/1), error(permission_error(table, _, stored/1), _))).
case(assert_into_a_table,
     raises(assertz(early(3)), error(permission_error(modify, _, early/1), _))).
case(moded_table, raises(table(best(_, min)), error(type_error(predicate_indicator, _), _))).
case(built_in_table, raises(table(write/1), error(permission_error(modify, _, write/1), _))).
case(unknown_predicate, raises(made(missing, _), error(existence_error(procedure, missing/1), _))).
case(unbound_goal, raises(made(_, _), error(instantiation_error, _))).
case(constraint_in_call, not_plain(( constrained(X), same(X, _) ))).
case(constraint_in_answer, not_plain(made(constrained, _))).
case(abolish_while_reading,
     raises(( left(_, _), abolish_all_tables ), error(existence_error(table, abolished), _))).
case(reload, reloads).
