% Restraints as options. Their flags change every table, so test_processes.py has those.
% Included by test_swi.pl.

:- table first_few/1 as (variant, max_answers(3)), upward/1 as (variant, max_answers(4)),
         exactly/1 as (variant, max_answers(2)), deepening/1 as (variant, subgoal_abstract(2)),
         peano/1 as (variant, answer_abstract(1)), twins/2 as (variant, answer_abstract(0)).

first_few(N) :- between(1, inf, N).

upward(0).
upward(N) :- upward(M), N is M + 1.

exactly(N) :- member(N, [1, 2, 1, 2]).

deepening(X) :- deepening(f(X)).
deepening(f(f(f(a)))).

peano(0).
peano(s(N)) :- peano(N).

twins(f(X, g(a)), X).

with_flag(Flag, Value, Goal) :-
    current_prolog_flag(Flag, Before),
    setup_call_cleanup(set_prolog_flag(Flag, Value), once(Goal), set_prolog_flag(Flag, Before)).

truths(Template, Goal, Expected) :-
    answers(Template-Truth, ( truth(Goal, Truth), numbervars(Template, 0, _) ), Expected).

:- dynamic tripped/1.

prolog:tripwire(Wire, View) :-
    retract(armed),
    '$tbl_table_status'(View, incomplete, Goal, _),
    assertz(tripped(Wire-Goal)).

case(max_answers, truths(N, first_few(N), [1-true, 2-true, 3-true, '$VAR'(0)-undefined])).
case(max_answers_in_a_recursion,
     truths(N, upward(N), [0-true, 1-true, 2-true, 3-true, '$VAR'(0)-undefined])).
case(max_answers_counts_no_repeats, truths(N, exactly(N), [1-true, 2-true])).
case(max_answers_names_its_condition,
     ( call_residual_program(first_few(N), Program), var(N),
       memberchk((first_few(_) :- answer_count_restraint), Program) )).
case(restraint_is_a_property, predicate_property(first_few(_), tabled(max_answers(3)))).
case(subgoal_abstract,
     with_flag(max_table_subgoal_size_action, abstract,
               ( deepening(a), \+ deepening(b), statistic(deepening/1, subgoals(N)), N =< 7 ))).
case(subgoal_tripwire,
     raises(deepening(a), error(resource_error(tripwire(max_table_subgoal_size, _)), _))).
case(answer_abstract,
     with_flag(max_table_answer_size_action, bounded_rationality,
               truths(N, peano(N), [0-true, s(0)-true, s(s(0))-true, s(s('$VAR'(0)))-undefined]))).
case(abstract_answer_shares_variables,
     with_flag(max_table_answer_size_action, bounded_rationality,
               ( twins(T, X), T = f(Y, Cut), X == Y, var(Cut) ))).
case(large_answers_fail,
     with_flag(max_table_answer_size_action, fail, answers(N, peano(N), [0, s(0), s(s(0))]))).
case(answer_tripwire,
     raises(peano(_), error(resource_error(tripwire(max_table_answer_size, _)), _))).
case(tripwire_hook,
     ( assertz(armed), twins(T, _), T = f(_, Whole), Whole == g(a),
       retract(tripped(max_table_answer_size-(user:twins(_, _)))) )).
