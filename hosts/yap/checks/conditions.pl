% Every kind of condition and loop, over a call that a running one subsumes.
% Prints: [soft,called_soft,if,called,forall,setof,ignore,asserted,loop]
% Prints: fewer 10
:- use_subsumptive_tabling e/2.
:- table digit/1.
:- dynamic has_b/2.
e(1, a). e(2, a). e(1, b). e(2, b).

test(soft, X, R) :- ( e(X, b) *-> R = yes ; R = no ).
test(called_soft, X, R) :- G = ( e(X, b) *-> R = yes ; R = no ), call(G).
test(if, X, R) :- if(e(X, b), R = yes, R = no).
test(called, X, R) :- G = ( e(X, b) -> R = yes ; R = no ), call(G).
test(forall, X, R) :- ( forall(e(X, Y), Y == a) -> R = no ; R = yes ).
test(setof, X, yes) :- setof(Y, e(X, Y), [a, b]).
test(ignore, X, R) :- ignore((e(X, b), R = yes)).
test(asserted, X, R) :- has_b(X, R).
test(loop, X, yes) :- nb_setval(count, 0), count(X), nb_getval(count, 2).

has_b(X, yes) :- e(X, b), !.
has_b(_, no).
count(X) :- e(X, _), nb_getval(count, M), N is M+1, nb_setval(count, N), fail.
count(_).

passes(Kind) :-
    lists:member(Kind, [soft, called_soft, if, called, forall, setof, ignore, asserted, loop]),
    abolish_all_tables, findall(R, (e(X, Y), Y == a, test(Kind, X, R)), Rs), Rs == [yes, yes].

digit(X) :- upto(0, X).
upto(N, N).
upto(N, X) :- N < 9, M is N+1, upto(M, X).

go :-
    findall(Kind, passes(Kind), Kinds), write(Kinds), nl,
    findall(X, depth_bound_call(digit(X), 5), Some), findall(X, digit(X), All), length(All, N),
    ( Some = [_|_], Some \== All -> write(fewer) ; write(Some) ), write(' '), write(N), nl.
