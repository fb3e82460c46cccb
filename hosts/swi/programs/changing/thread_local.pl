% Each table rests on its own thread-local facts. A change to one reruns only that table.
:- table (left/1, right/1) as incremental.
:- dynamic([l/1, r/1], [incremental(true), thread(local)]).
left(X) :- flag(l, N, N+1), l(X).
right(X) :- flag(r, N, N+1), r(X).
show :- setof(X, left(X), A), setof(X, right(X), B), writeln(A-B).
job :- assertz(l(1)), assertz(r(x)), show, assertz(l(2)), show.
go :- thread_create(job, T), thread_join(T), flag(l, A, A), flag(r, B, B), writeln(runs(A,B)).
%> [1]-[x]
%> [1,2]-[x]
%> runs(2,1)
