% A change reruns the subgoals that read it, from the bottom up, as far as answers differ.
:- table((total/1, capped/2) as incremental).
:- dynamic(input/2 as incremental).
input(a, 1).
input(b, 20).
capped(K, V) :- write(K), input(K, N), V is min(N, 10).
total(T) :- write(t), capped(a, A), capped(b, B), T is A + B.
set(K, N) :- retract(input(K, _)), !, assertz(input(K, N)).
show :- total(T), writeln(T).
go :- show, assertz(input(c, 1)), show, set(b, 30), show, set(a, 2), show.
%> tab11
%> 11
%> b11
%> at12
