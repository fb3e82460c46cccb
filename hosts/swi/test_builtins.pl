% SWI-Prolog's own predicates and flags for tabling, on our tables. Included by test_swi.pl.

:- use_module(library(tables)).

% Abolishing

:- use_variant_tabling noted/2, shop:item/1.

noted(Key, 1) :- assertz(seen(Key)).
shop:item(X) :- user:seen(X).

% The keys whose answers are computed again after Abolish.
recomputed(Abolish, Keys) :-
    forall(member(Key, [a, b, f(a), f(b)]), noted(Key, _)),
    retractall(seen(_)),
    call(Abolish),
    forall(member(Key, [a, b, f(a), f(b)]), noted(Key, _)),
    answers(Key, retract(seen(Key)), Keys).

case(forgets(Abolish), forgets(Abolish)) :-
    member(Abolish, [ abolish_table_subgoals(remembered(_)), abolish_module_tables(user),
                      abolish_private_tables, abolish_nonincremental_tables,
                      abolish_nonincremental_tables([on_incomplete(skip)]),
                      abolish_table_pred(remembered/1), abolish_table_call(remembered(_)) ]).
case(abolish_one_subgoal, recomputed(abolish_table_subgoals(noted(a, _)), [a])).
case(abolish_by_pattern, recomputed(abolish_table_subgoals(noted(f(_), _)), [f(a), f(b)])).
case(abolish_in_any_module, recomputed(abolish_table_subgoals(_:noted(a, _)), [a])).
case(abolish_shared_leaves_ours, recomputed(abolish_shared_tables, [])).
case(abolish_from_a_module,
     ( \+ shop:item(_), assertz(seen(new)), @(abolish_table_subgoals(item(_)), shop),
       shop:item(new), shop:item(X), retract(seen(X)) )).
case(abolish_skips_incomplete,
     recomputed(abolishing(abolish_nonincremental_tables([on_incomplete(skip)])),
                [a, b, f(a), f(b)])).
:- table cleaning/2, rests/1, base/1.

cleaning(done, _).
cleaning(running, Abolish) :- assertz(seen(ran)), call(Abolish), cleaning(running, Abolish).
cleaning(running, _).

base(_) :- liar.
rests(X) :- assertz(seen(X)), base(X).

case(abolishing_waits_for_completion(Abolish),
     ( cleaning(running, Abolish), cleaning(running, Abolish),
       answers(x, retract(seen(_)), [x, x]) )) :-
    member(Abolish, [ abolish_all_tables, abolish_private_tables, stst_abolish_table(cleaning/2),
                      abolish_table_subgoals(cleaning(running, _)), abolish_module_tables(user) ]).
case(skipping_goes_by_subgoal,
     ( cleaning(done, x), Abolish = abolish_nonincremental_tables([on_incomplete(skip)]),
       cleaning(running, Abolish), retract(seen(ran)),
       \+ current_table(cleaning(done, x), _), current_table(cleaning(running, Abolish), _) )).
case(undefined_answers_go_with_what_they_rest_on,
     ( rests(a), rests(b), retractall(seen(_)), abolish_table_subgoals(base(a)),
       rests(a), rests(b), answers(X, retract(seen(X)), [a]) )).
case(abolishing_in_a_loop_stays_level,
     ( findall(Bytes,
               ( between(1, 200, N), left(1, _), abolish_all_tables, memberchk(N, [20, 200]),
                 stst_statistics(Statistics), memberchk(bytes(Bytes), Statistics) ),
               Sizes),
       Sizes = [Early|_], max_list(Sizes, Most), Most =< 2 * Early )).

:- det(twice_the_same/2).

twice_the_same(X, Z) :- same(X, Y), same(f(Y), Z).

case(det, twice_the_same(a, f(a))).
case(table_space_used,
     ( statistics(table_space_used, Before), countdown(20000), statistics(table_space_used, After),
       After > Before + 200000 )).
case(table_space_flag,
     ( current_prolog_flag(table_space, Before),
       setup_call_cleanup(set_prolog_flag(table_space, 500000),
                          raises(natural(_), error(resource_error(_), _)),
                          set_prolog_flag(table_space, Before)),
       countdown(20000) )).

% Looking into tables

:- use_variant_tabling listed/2, unsure/1.

listed(X, Y) :- edge(X, Y).

unsure(1).
unsure(2) :- tnot(liar), this.

case(current_table,
     ( \+ current_table(listed(3, _), _), once(listed(3, _)), current_table(listed(3, _), Trie),
       \+ current_table(listed(_, _), _), \+ current_table(listed(3, 1), _),
       answers(Answer, trie_gen(Trie, Answer), [ret(1), ret(4)]) )).
case(current_table_enumerates,
     ( listed(1, _), listed(2, _),
       answers(X, ( current_table(M:G, _), M:G = user:listed(X, _) ), [1, 2]) )).
case(current_table_of_a_compiled_one, ( chosen(_), current_table(chosen(_), _) )).
:- table hops(_, min).

hops(1, 0).
hops(Y, N) :- hops(X, M), current_table(hops(_, _), Trie), trie_gen(Trie, ret(X, M)), edge(X, Y),
    N is M + 1.

case(current_table_of_a_running_one, answers(X-N, hops(X, N), [1-0, 2-1, 3-2, 4-3])).
case(trie_predicates,
     ( once(listed(3, _)), current_table(listed(3, _), Trie), is_trie(Trie),
       trie_lookup(Trie, ret(4), _), \+ trie_lookup(Trie, ret(_), _),
       trie_property(Trie, value_count(2)) )).
case(get_calls,
     ( listed(1, _), once(listed(3, _)),
       answers(X-Y, ( get_calls(listed(X, Y), Trie, Return), get_returns(Trie, Return) ),
               [1-2, 3-1, 3-4]) )).
case(get_returns_for_call,
     ( listed(1, _), answers(Answer, get_returns_for_call(listed(1, _), Answer), [listed(1, 2)]) )).
case(truth_values,
     ( once(unsure(_)), get_call(unsure(X), Trie, Return),
       answers(X-Truth, get_returns_and_tvs(Trie, Return, Truth), [1-t, 2-u]) )).
case(get_residual,
     ( once(unsure(_)),
       answers(X-Sorted, ( get_residual(unsure(X), Literals), msort(Literals, Sorted) ),
               [1-[], 2-[this, tnot(liar)]]) )).
case(answer_residual, ( this, answers(Body, answer_residual(that, Body), [tnot(this)]) )).

% Negation beyond the shared cases

:- table own_liar/0 as private, own_above/0 as private, over_own/0, lonely/1, moded_doubt(_, min),
         joined_doubt(lattice(plus/3)).

own_liar :- tnot(own_liar).
own_above :- liar.
over_own :- own_liar.

lonely(X) :- member(X, [3, 4]), not_exists(edge(X, _)).
lonely(f(1)) :- not_exists(lonely(f(_))).

moded_doubt(_, 5).
moded_doubt(better, 3) :- liar.
moded_doubt(worse, 7) :- liar.

joined_doubt(1).
joined_doubt(2) :- liar.

case(condition_from_own_tables,
     ( call_residual_program(over_own, Program),
       Program == [(over_own :- own_liar), (own_liar :- tnot(own_liar))] )).
case(condition_to_own_tables, truth(own_above, undefined)).
case(tnot_of_an_open_call, ( tnot(left(4, _)), \+ tnot(left(1, _)) )).
case(not_exists, answers(X-T, truth(lonely(X), T), [4-true, f(1)-undefined])).
case(tnot_of_an_untabled_call, raises(tnot(edge(1, 2)), error(permission_error(tnot, _, _), _))).
case(undefined_under_a_mode,
     ( answers(X-T, truth(moded_doubt(better, X), T), [3-undefined, 5-true]),
       answers(X-T, truth(moded_doubt(worse, X), T), [5-true]) )).
case(undefined_under_a_join, answers(X-T, truth(joined_doubt(X), T), [1-true, 3-undefined])).
case(first_delay_of_a_thread, in_thread(( liar, fail ; tnot(this) ))).
case(condition_after_abolishing, ( call_delays(( liar, abolish_all_tables ), C), C \== true )).

% Argument modes beyond the shared cases

:- table big_total(sum), least_of(_, min).

big_total(N) :- member(N, [9223372036854775807, 9223372036854775807, 1r3]).
least_of(List, X) :- member(X, List).

case(sum_of_big_numbers, ( big_total(N), N =:= 2 ** 64 - 2 + 1r3 )).
case(order_of_terms(List), ( msort(List, [Least|_]), least_of(List, X), X == Least )) :-
    Big is -(2 ** 70),
    member(List, [[1, 1.0], [2, 1r2, 0.75], [0, Big], ["a", b, f(a)], [b, [], a], [[2], [1, 3]]]).
