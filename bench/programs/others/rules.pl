% A rule engine: a tabled interpreter, whose calls are goals with variables inside them.
:- table holds/2.

holds(N, Goal) :- fact(N, Goal).
holds(N, Goal) :- rule(Goal, Body), all(Body, N).
all([], _).
all([Goal|Goals], N) :- holds(N, Goal), all(Goals, N).

rule(above(X, Y), [boss(X, Y)]).
rule(above(X, Z), [boss(X, Y), above(Y, Z)]).
rule(approves(X, Y), [above(X, Y), signs(Y)]).
rule(approves(X, Z), [approves(X, Y), deputy(Y, Z)]).

fact(_, boss(X, Y)) :- X > 1, Y is X*2 // 3.
fact(_, signs(X)) :- X mod 3 =:= 1.
fact(N, deputy(X, Y)) :- X mod 2 =:= 1, Y is (X*6 + 2) mod N.

query(N, X-Y) :- between(1, N, X), holds(N, approves(X, Y)).
