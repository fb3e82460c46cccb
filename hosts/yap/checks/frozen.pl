% Built-in predicates leave a suspended branch's heap, trail and nodes alone.
% Prints: [nothing,differs,gc,variant,soft_cut,called_cut,caught]
% Prints: [0,1,2] [0,1,2] [0,1,2]
% Prints: [0,s] [0,new] [0,new]
% Prints: collected
:- table boxed/2, by_clause/1, by_retract/1, by_index/1, cleaned/1, assigned/1, updated/1.
:- dynamic fact/1, doomed/1.

boxed(How, 1) :- box(B), ( boxed(How, _), B = box(one) ; do(How), B = box(two), fail ).
boxed(_, 0).
box(box(_)).
do(nothing).
do(differs) :- differs(f(a), f(b)).
do(gc) :- garbage_collect.
do(variant) :- f(_) =@= f(_).
do(soft_cut) :- ( two *-> true ; true ), true.
do(called_cut) :- G = (two, !), call(G).
do(caught) :- catch(throw(ball), ball, true).
differs(A, B) :- A \= B.
two.
two.

fact(1). fact(2).
doomed(1). doomed(2).
by_clause(X) :- clause(fact(X), true), by_clause(_).
by_clause(0).
by_retract(X) :- retract(doomed(X)), by_retract(_).
by_retract(0).
by_index(X) :- sub_atom(ab, _, 1, After, _), X is After+1, by_index(_).
by_index(0).

cleaned(s) :- call_cleanup(cleaned(_), true).
cleaned(0).

assigned(X) :- functor(T, t, 1), arg(1, T, old), ( setarg(1, T, newer), setarg(1, T, new), assigned(_), arg(1, T, X) ; assigned(X) ).
assigned(0).
updated(X) :- create_mutable(old, M), ( update_mutable(newer, M), update_mutable(new, M), updated(_), get_mutable(X, M) ; fail ).
updated(0).

:- table far/2, near/2.
:- tabling_mode([far/2, near/2], local).
far(X, Y) :- ( near(Z, X) ; step(X, Z) ), garbage_collect, ( true ; step(Z, Y) ).
far(X, Y) :- garbage_collect, step(X, _), garbage_collect, near(_, Y).
near(_, Y) :- far(_, Y).
step(_, t(B, _)) :- fact(B).

sorted(X, Goal, S) :- findall(X, Goal, L), msort(L, S).
go :-
    findall(How, (lists:member(How, [nothing, differs, gc, variant, soft_cut, called_cut, caught]),
                  sorted(X, boxed(How, X), [0, 1])), Right), write(Right), nl,
    sorted(X, by_clause(X), A), sorted(X, by_retract(X), B), sorted(X, by_index(X), C), format('~w ~w ~w~n', [A, B, C]),
    sorted(X, cleaned(X), D), sorted(X, assigned(X), E), sorted(X, updated(X), F),
    format('~w ~w ~w~n', [D, E, F]),
    findall(Y, (far(_, Y), garbage_collect), [_|_]), write(collected), nl.
