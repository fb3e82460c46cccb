% catch/3 around consumers that are resumed.
% Prints: [0,1,2,caught(2)]
% Prints: [0,1,10,11,12,caught(1)]
% Prints: [0,1,caught]
% Prints: [0,1,outer(1)]
% Prints: [0,1,2,caught]
% Prints: error
% Prints: [a-x,a-x,b-x,b-x]
:- table direct/1, beside/1, through/1, inner/1, nested/1, later/1, escapes/1, letter/1.
direct(X) :- catch((direct(Y), step(Y, 2, X)), ball(Z), X = caught(Z)).
direct(0).

% The second clause's consumer is younger than the catch/3, and must go on.
beside(X) :- catch((beside(Y), step(Y, 1, X)), ball(Z), X = caught(Z)).
beside(X) :- beside(Y), integer(Y), ( Y =:= 1, X = 10 ; Y >= 10, Y < 12, X is Y+1 ).
beside(0).

through(X) :- catch(inner(X), ball(_), X = caught).
through(0).
inner(X) :- through(Y), step(Y, 1, X).

nested(X) :- catch(catch((nested(Y), step(Y, 1, X)), other, X = inner), ball(Z), X = outer(Z)).
nested(0).

% The consumer comes after the catch/3, whose goal throws when it is retried.
later(X) :- catch((K = 1 ; throw(ball)), ball, K = caught), after(K, X).
later(0).
after(caught, caught).
after(1, X) :- later(Y), integer(Y), Y < 2, X is Y+1.

escapes(X) :- escapes(Y), step(Y, 1, X).
escapes(0).

letter(a).
letter(b).

step(Y, Limit, X) :- integer(Y), Y =< Limit, garbage_collect, ( Y < Limit -> X is Y+1 ; throw(ball(Y)) ).

show(X, Goal) :- findall(X, Goal, L), msort(L, S), write(S), nl.
go :-
    show(X, direct(X)), show(X, beside(X)), show(X, through(X)), show(X, nested(X)), show(X, later(X)),
    catch(show(X, escapes(X)), ball(_), (write(error), nl)),
    show(X-R, (letter(X), letter(_), catch((letter(_), throw(x)), R, true))).
