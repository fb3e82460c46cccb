% Negations, conditions and findall/3 over a call that a running one would serve, in each mode.
% Prints: [a-d,b-d,c-d] [b,d] [yes,yes] [1-[2,3],1-[2,3],2-[3]] [3,3,3] [a-1,b-1,c-1,d-1,e-0]
% Prints: [a-d,b-d,c-d] [b,d] [yes,yes] [1-[2,3],1-[2,3],2-[3]] [3,3,3] [a-1,b-1,c-1,d-1,e-0]
% Prints: [a-d,b-d,c-d] [b,d] [yes,yes] [1-[2,3],1-[2,3],2-[3]] [3,3,3] [a-1,b-1,c-1,d-1,e-0]
:- table path/2, win/1, below/2, pair/2, link/2.
path(X, Y) :- edge(X, Y).
path(X, Z) :- path(X, Y), edge(Y, Z).
edge(a, b). edge(b, c). edge(c, a). edge(c, d).

win(X) :- move(X, Y), \+ win(Y).
move(a, b). move(b, c). move(c, d). move(d, e).

% Left recursion, and a count over a call that the clause has just made.
below(X, N) :- move(X, Y), below(Y, _), findall(x, below(Y, _), L), length(L, N).
below(X, N) :- move(X, _), below(X, N).
below(e, 0).

pair(1, a). pair(2, a). pair(1, b). pair(2, b).
link(1, 2). link(1, 3). link(2, 3).

show(X, Goal) :- findall(X, Goal, L), msort(L, S), write(S).
go :-
    (   lists:member(Mode, [variant, subsumptive, retroactive]), yap_flag(tabling_mode, Mode),
        show(X-Y, (path(X, Y), \+ path(Y, X))), write(' '),
        show(X, win(X)), write(' '),
        show(R, (pair(X, Y), Y == a, ( pair(X, b) -> R = yes ; R = no ))), write(' '),
        show(X-L, (link(X, _), findall(Y, link(X, Y), L))), write(' '),
        abolish_all_tables,
        show(N, (link(_, _), findall(x, link(_, _), L), length(L, N))), write(' '),
        show(X-N, below(X, N)), nl,
        fail
    ;   true
    ).
