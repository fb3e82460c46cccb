% Shared tables. Included by test_swi.pl.

:- table (common/2, ping/1, pong/1, mortal/1, stuck/0, bulk/1, common_doubt/0) as shared.
:- table posts/1 as (shared, incremental).
:- dynamic posted/1 as incremental.

common(Size, X) :- flag(runs, N, N + 1), between(1, Size, X).

% Each waits until the other is being evaluated.
ping(X) :- meet(ping, pong), pong(X).
ping(1).
pong(X) :- meet(pong, ping), ping(X).
pong(2).

meet(Own, Other) :- assertz(seen(Own)), await_seen(Other).

await_seen(Event) :- repeat, ( seen(Event) -> ! ; sleep(0.001), fail ).

mortal(1).
mortal(2) :- ( retract(armed) -> meet(dying, asking), thread_exit(dead) ; true ).

stuck :- meet(stuck, released).

bulk(X) :- between(1, 100000, X).
common_doubt :- tnot(common_doubt).
posts(X) :- flag(runs, N, N + 1), posted(X).

counted(Size) :- aggregate_all(count, common(Size, _), Size).

runs_of(Goal, Runs) :- flag(runs, _, 0), call(Goal), flag(runs, Runs, 0).

case(shared_once(Size),
     runs_of(concurrent_forall(between(1, 4, _), counted(Size), [threads(4)]), 1)) :-
    member(Size, [1, 500]).
case(abolishing_shared(Abolish),
     runs_of(( counted(500), in_thread(Abolish), counted(500), in_thread(counted(500)) ), Runs)) :-
    member(Abolish-Runs, [ abolish_shared_tables-2, abolish_all_tables-2, abolish_private_tables-1,
                           abolish_table_subgoals(common(500, _))-2,
                           ( counted(500), abolish_private_tables )-1 ]).
case(abolishing_shared_under_a_reader,
     aggregate_all(count, ( common(500, X), ( X > 1 -> true ; in_thread(abolish_all_tables) ) ), 500)).
case(current_shared_table,
     ( in_thread(counted(500)), current_table(common(500, _), Trie), trie_gen(Trie, ret(500)),
       runs_of(\+ current_table(common(7, _), _), 0), counted(7) )).
case(any_thread_reports_a_shared_table,
     ( counted(500), in_thread(( stst_report(Rows), memberchk(common/2-Figures, Rows),
                                 memberchk(answers(500), Figures) )) )).
case(threads_that_need_each_other,
     ( thread_create(answers(X, ping(X), [1, 2]), Thread), answers(X, pong(X), [1, 2]),
       thread_join(Thread), retractall(seen(_)) )).
case(evaluating_thread_dies,
     ( assertz(armed), thread_create(mortal(_), Thread), meet(asking, dying),
       answers(X, mortal(X), [1, 2]), thread_join(Thread, exited(dead)), retractall(seen(_)) )).
case(waiting_hears_signals,
     ( thread_create(stuck, Owner), await_seen(stuck),
       thread_create(catch(( assertz(seen(asking)), stuck, fail ), stop, true), Waiter),
       await_seen(asking), sleep(0.01), thread_signal(Waiter, throw(stop)), thread_join(Waiter),
       assertz(seen(released)), thread_join(Owner), retractall(seen(_)) )).
case(shared_undefined, ( in_thread(common_doubt), truth(common_doubt, undefined) )).
case(shared_table_space,
     with_flag(shared_table_space, 50000,
               raises(bulk(_), error(resource_error(shared_table_space), _)))).
case(shared_incremental,
     ( assertz(posted(1)), runs_of(( posts(_), in_thread(answers(X, posts(X), [1])) ), 1),
       in_thread(assertz(posted(2))), answers(X, posts(X), [1, 2]),
       retractall(posted(_)), in_thread(\+ posts(_)) )).
case(transaction_shares_no_incremental_table,
     ( snapshot(( assertz(posted(3)), in_thread(\+ posts(_)), answers(X, posts(X), [3]),
                  in_thread(\+ posts(_)) )),
       \+ posts(_) )).
