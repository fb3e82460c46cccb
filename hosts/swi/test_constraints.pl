% Attributed variables in calls and answers. Included by test_swi.pl.

:- use_module(library(clpfd), [(#=)/2, (#>)/2, (#>=)/2, (in)/2, fd_dom/2, op(_, _, _)]).

:- table colour/1, cheapest(_, min).
:- use_variant_tabling
    unlike/2, triangle/2, small/1, passed/2, tagged/1, vague/1, fragile_pick/1, apart_from/2.
:- use_subsumptive_tabling subsumed/2.
:- use_retroactive_tabling converted/2.
:- table pooled/1 as (subsumptive, shared).
:- table (lowest(_, min), vaguest(_, first)) as variant.

colour(X) :- assertz(seen(X)), member(X, [red, green, blue]).

unlike(X, Y) :- dif(f(X, Y), f(a, b)).

triangle(0, 0).
triangle(N, T) :- N #> 0, M #= N - 1, S #= T - N, S #>= 0, triangle(M, S).

small(X) :- X in 1..6.
small(20).

% The first clause is suspended, to forward answers, before any has a constraint.
passed(X, Y) :- passed(Y, X).
passed(a, Y) :- dif(Y, b).

apart_from(X, Y) :- dif(X, a), between(1, 1, _), many(Y).

:- table many/1.

many(N) :- between(1, 50, N).

cheapest(Key, Cost) :- member(Key-Cost, [a-3, a-1, b-2]).

tagged(X) :- get_attr(X, tag, Old), New is Old + 1, put_attr(X, tag, New).
vague(X) :- dif(X, a), undefined.
fragile_pick(X) :- member(X, [a, b, c]), ( X == b -> trip ; true ).
subsumed(X, Y) :- member(X-Z, [a-b, b-a]), subsumed(Z, Y).
subsumed(b, Y) :- dif(Y, a).
converted(X, Y) :- converted(Z, Y), member(X-Z, [a-b, b-a]).
converted(b, Y) :- dif(Y, a).
lowest(Key, Cost) :- dif(Key, a), member(Cost, [2, 1, 3]).
vaguest(a, X) :- dif(X, a).
pooled(X) :- dif(X, a).

tag:attr_unify_hook(_, _).

case(dif_before_a_call,
     ( forall(between(1, 2, _), answers(X, ( dif(X, red), colour(X) ), [green, blue])),
       answers(X, colour(X), [red, green, blue]), answers(x, retract(seen(_)), [x, x]) )).
case(abolishing_a_constrained_call(Abolish),
     ( dif(X, red), \+ \+ colour(X), call(Abolish), \+ \+ colour(X),
       answers(x, retract(seen(_)), [x, x]) )) :-
    member(Abolish, [ abolish_all_tables, stst_abolish_table(colour/1),
                      abolish_table_subgoals(colour(_)) ]).
case(looking_at_a_constrained_call,
     ( \+ \+ ( put_attr(X, tag, 1), tagged(X), \+ current_table(tagged(X), _) ),
       put_attr(Y, tag, 1), current_table(tagged(Y), _),
       get_calls(tagged(Z), Trie, Return), get_attr(Z, tag, 1),
       get_returns(Trie, Return), get_attr(Z, tag, 2) )).
case(dif_in_an_answer,
     forall(between(1, 2, _), ( unlike(X, Y), X = a, \+ Y = b, Y = c ))).
case(relation_asked_backwards, answers(N, triangle(N, 28), [7])).
case(attributes_are_replaced,
     ( answers(Domain, ( X #> 2, small(X), fd_dom(X, Domain) ), [3..6, 20..20]),
       put_attr(Y, tag, 1), tagged(Y), get_attr(Y, tag, 2) )).
case(variables_behind_attributes, answers(Y, ( freeze(X, Y = woken), colour(X), X == red ), [woken])).
case(constraints_are_not_forwarded,
     ( answers(x, passed(_, _), [x, x]), forall(passed(X, Y), ( X \= b, Y \= b )),
       aggregate_all(count, ( apart_from(Z, _), Z \= a ), 50) )).
case(constraint_with_argument_modes,
     ( answers(K-C, ( dif(K, b), cheapest(K, C) ), [a-1]), \+ ( D #> 1, cheapest(a, D) ) )).
case(constraint_under_negation,
     ( X #> 20, tnot(small(X)), X \= 20, \+ ( Y #> 19, tnot(small(Y)) ) )).
case(undefined_answer_with_a_constraint, ( call_delays(vague(X), C), C \== true, X \= a )).
case(constrained_call_after_an_exception,
     ( assertz(armed), dif(X, c), raises(fragile_pick(X), tripped),
       answers(X, fragile_pick(X), [a, b]) )).
case(constraint_in_a_subsuming_table(P, First),
     ( forall(call(First), true), \+ call(P, a, a), truth(call(P, b, z), true),
       answers(X-Y, ( call(P, X, Y), member(Y, [a, b]) ), [a-b, b-b]) )) :-
    member(P, [subsumed, converted]),
    member(First, [true, call(P, _, _), call(P, a, _)]).
case(constraint_on_an_index, answers(K-C, ( lowest(K, C), member(K, [a, b]) ), [b-1])).
case(constraint_is_refused(Goal), raises(Goal, error(type_error(free_of_attvar, _), _))) :-
    member(Goal, [vaguest(_, _), pooled(_)]).
case(constraints_are_not_saved,
     ( unlike(_, _), tmp_file(stst, File),
       raises(stst_save_tables(File, unlike/2), error(representation_error(_), _)) )).
