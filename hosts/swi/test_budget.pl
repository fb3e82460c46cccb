% The memory budget. Included by test_swi.pl.

:- table label/2, outer_sum/2, doubtful/1, outer_doubts/1, pairs/2.

label(N, f(Atom, Text)) :- atom_concat(only_in_a_table_, N, Atom), atom_string(Atom, Text).

labels(Count, Sum) :-
    aggregate_all(sum(L), ( between(1, Count, N), label(N, f(_, T)), string_length(T, L) ), Sum).

outer_sum(Count, Sum) :- labels(Count, Sum), within_budget.

doubtful(N) :- tnot(doubtful(N)).

% Each delay is held by a running clause, or by a suspended one, while the tables turn over.
outer_doubts(0).
outer_doubts(1) :- doubtful(first), labels(9000, _), outer_doubts(M), labels(9000, _), M < 1.
outer_doubts(2) :- between(1, 20000, N), doubtful(N), N = 20000, within_budget.

pairs(N, M) :- between(1, 20, M), N > 0.

within_budget :-
    stst_statistics(Statistics),
    memberchk(bytes(Bytes), Statistics),
    Bytes < 600000.

% A new thread has tables of its own.
budgeted(Goal) :-
    in_thread(( stst_set_memory_budget(300000), Goal )).

case(budget_is_kept,
     budgeted(( labels(20000, 408894), within_budget,
                statistic(label/2, evictions(Dropped)), Dropped > 10000 ))).
case(new_threads_inherit_the_budget, budgeted(in_thread(( labels(9000, _), within_budget )))).
case(budget_in_one_evaluation, budgeted(outer_sum(20000, 408894))).
case(budget_lets_atoms_go,
     budgeted(( labels(40000, _), collect_atoms, held_atoms(N), N < 10000 ))).
case(budget_with_undefined_answers,
     budgeted(( findall(N, ( call_delays(outer_doubts(N), Delays), Delays \== true ), Ns),
                msort(Ns, [1, 2]) ))).
case(budget_spares_readers,
     budgeted(aggregate_all(sum(M), ( pairs(1, M), labels(2000, _) ), 210))).

:- table climbed/2 as monotonic, keyed/2 as (retroactive, incremental).

climbed(_, 0).
climbed(Top, N) :- climbed(Top, M), M < Top, N is M + 1.

keyed(N, N).

case(budget_below_one_monotonic_subgoal,
     budgeted(call_with_inference_limit(aggregate_all(count, climbed(20000, _), 20001), 5000000, !))).
case(budget_on_tables_that_go_whole(Goal),
     budgeted(( forall(between(1, 9000, N), Goal), within_budget ))) :-
    member(Goal, [keyed(N, _), ( Top is -N, climbed(Top, _) )]).

case(a_full_space_can_be_inspected_and_emptied,
     in_thread(( labels(100, _), stst_set_memory_limit(1), stst_report([label/2-_|_]),
                 answers(P, stst_statistics(P, _), [label/2]),
                 abolish_table_subgoals(pairs(_, _)), stst_abolish_table([pairs/2, label/2]),
                 statistic(label/2, subgoals(0)) ))).
