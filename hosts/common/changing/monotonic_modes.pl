% A better answer is passed on, and what rested on the old one goes. A sum counts equal facts twice.
:- table((cost(_, min), route(_, lattice(shorter/3)), far/1, total(sum)) as monotonic).
:- dynamic(road/3 as monotonic).
road(a, b, 5).
road(b, c, 5).
road(c, a, 1).
cost(a, 0).
cost(To, C) :- cost(From, B), road(From, To, L), C is B+L, write('.').
route(a, [a]).
route(To, [To|Way]) :- route(From, Way), road(From, To, _).
shorter(Old, New, Best) :- length(Old, M), length(New, N), ( N < M -> Best = New ; Best = Old ).
far(X) :- cost(X, C), C > 4.
total(L) :- road(_, _, L).
show :-
    findall(X, far(X), Xs), msort(Xs, Far), findall(W, ( route(X, W), X == c ), Ways), total(T),
    writeln(Far-Ways-T).
go :- show, assertz(road(a, c, 2)), show, assertz(road(a, c, 2)), show, retract(road(a, b, 5)), show.
%> ...[b,c]-[[c,b,a]]-11
%> ..[b]-[[c,a]]-13
%> [b]-[[c,a]]-15
%> ..[]-[[c,a]]-10
