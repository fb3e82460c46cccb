% Incremental tables follow every way to change a clause, and rerun only what it concerns.
% Prints: [[],[1],[0,1],[0,1,2],[0,2],[2],[],[7],[],[8]]
% Prints: [[a],[a,b],[b]] [[x],[y]] [[1],[2]]
% Prints: [1-[k(1)],2-[k(2)]] [] [k(2)] []
% Prints: [system_error,system_error] [1] [1,2]
% Prints: [1,caught,1] 50001 [1,2]-[3]
% Prints: [domain_error,instantiation_error]
% Prints: level
:- table (seen/1, listed/1, keyed/2, sum/1, meddles/1, ratio/1, inverse/1, chain/2, reach/2) as incremental.
:- table other:far/1 as (subsumptive, monotonic).
:- dynamic (fact/1, rule/1, price/2) as incremental, ran/1.
:- dynamic([other:near/1, divisor/1, link/2], [incremental(true)]).

seen(X) :- fact(X).
listed(X) :- clause(rule(X), _).
other:far(X) :- other:near(X).
keyed(K, V) :- assertz(ran(k(K))), price(item(K, 2.5), V).
sum(S) :- assertz(ran(sum)), keyed(1, A), keyed(2, B), S is A+B.
meddles(How) :- fact(_), call(How).
inverse(X) :- divisor(D), X is 1 // D.
ratio(X) :- catch(inverse(X), error(evaluation_error(_), _), X = caught).
chain(N, V) :- link(N, V).
chain(N, V) :- N > 0, M is N-1, chain(M, U), V is U+1.
reach(X, Y) :- link(X, Y).
reach(X, Z) :- link(X, Y), reach(Y, Z).

% The bytes of dynamic code after some changes to facts that suspended branches have used.
churn(Bytes) :-
    forall(between(1, 500, _), (assertz(link(2, 4)), once(reach(1, 4)), retract(link(2, 4)), \+ reach(1, 4))),
    statistics(dynamic_code, [Bytes|_]).

answers(Goal, S) :- findall(X, call(Goal, X), L), msort(L, S).
after(Changes, Goal, Results) :- findall(S, (lists:member(C, Changes), once(C), answers(Goal, S)), Results).
reruns(Runs) :- findall(R, (retract(ran(R)), R \== sum), Runs).
error_of(Goal, Name) :- catch((Goal, Name = none), error(E, _), functor(E, Name, _)).
load(Text) :- open('part.pl', write, Out), write(Out, Text), nl(Out), close(Out), reconsult('part.pl').

go :-
    after([true, assertz(fact(1)), asserta(fact(0)), assertz((fact(X) :- X is 1+1)), retract(fact(1)),
           (nth_clause(fact(_), 1, Ref), erase(Ref)), retractall(fact(_)), assertz(fact(7)),
           (abolish(fact/1), dynamic(fact/1)), assertz(fact(8))], seen, Ways),
    write(Ways), nl,

    after([assertz((rule(a) :- fail)), assertz(rule(b)), retract((rule(a) :- _))], listed, Listed),
    after([assertz(other:near(x)), (retract(other:near(x)), assertz(other:near(y)))], other:far, Far),
    after([load(':- table part/1 as incremental. part(1). '), load(':- table part/1 as incremental. part(2). ')], part, Parts),
    format('~w ~w ~w~n', [Listed, Far, Parts]),

    assertz(price(item(1, 2.5), 1)), assertz(price(item(2, 2.5), 2)),
    findall(K-Runs, (lists:member(K, [1, 2]), keyed(K, _), reruns(Runs)), First), sum(3), retractall(ran(_)),
    assertz(price(item(3, 2.5), 9)), assertz(price(item(2, 3.5), 9)), sum(3), findall(R, retract(ran(R)), Unread),
    retract(price(item(2, _), 2)), assertz(price(item(2, 2.5), 2)), sum(3), findall(R, retract(ran(R)), Same),
    sum(3), reruns(None), format('~w ~w ~w ~w~n', [First, Unread, Same, None]),

    retractall(fact(_)), assertz(fact(1)), error_of(meddles(assertz(fact(2))), A), error_of(meddles(retract(fact(1))), B),
    answers(seen, Kept), assertz(fact(2)), answers(seen, Both), format('~w ~w ~w~n', [[A, B], Kept, Both]),

    findall(V, (lists:member(D, [1, 0, 1]), retractall(divisor(_)), assertz(divisor(D)), ratio(V)), Ratios),
    assertz(link(0, 0)), chain(50000, _), retract(link(0, 0)), assertz(link(0, 1)), chain(50000, End),
    findall(Y, (seen(Y), retractall(fact(_)), assertz(fact(3)), answers(seen, _)), Old), answers(seen, New),
    format('~w ~w ~w~n', [Ratios, End, Old-New]),

    error_of(table(odd/1 as quickly), C), error_of(dynamic(odd/1 as _), E), write([C, E]), nl,

    forall(lists:member(Link, [link(1, 2), link(2, 1), link(2, 3)]), assertz(Link)), churn(Before), churn(After),
    ( After =< Before -> write(level) ; write(Before-After) ), nl.
