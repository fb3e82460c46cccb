% Open callers return the rest of their old answers, and new calls compute afresh.
% Prints: 9
% Prints: [1-3,2-4]
% Prints: [1-5,2-6,3-7,4-8]
% Prints: [runs(1),runs(2),runs(1)]
% Prints: refused kept
:- table square/2, old/1, counted/1, selfish/1.
:- dynamic fact/1, run/1.
square(X, Y) :- Y is X*X.
old(X) :- fact(X).
fact(1). fact(2).
counted(X) :- assertz(run(X)).
selfish(1) :- abolish_all_tables.

% Adds a fact, and counts the answers that a new call has.
add_fact(N) :-
    findall(x, fact(_), Facts), length(Facts, M), Next is M+1, assertz(fact(Next)),
    abolish_table(old/1), garbage_collect, findall(x, old(_), L), length(L, N).
runs(X, runs(N)) :- counted(X), findall(x, run(X), L), length(L, N).

go :-
    square(3, Y), abolish_all_tables, write(Y), nl,
    findall(X-N, (old(X), add_fact(N)), Running), write(Running), nl,
    findall(X-N, (old(X), add_fact(N)), Loading), write(Loading), nl,
    counted(a), counted(b), counted(c), abolish_table_subgoals(counted(b)),
    runs(a, A), runs(b, B), runs(c, C), write([A, B, C]), nl,
    catch(selfish(_), error(system_error, _), write(refused)),
    ( runs(a, runs(1)) -> write(' kept') ; write(' lost') ), nl.
