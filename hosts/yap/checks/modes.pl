% Each argument mode gives what stock YAP gives.
% Prints: [a-3,b-1,c-2]
% Prints: [[1,1]] [[6]] [[2]] [[3]] [[1,x],[1,y]] [[1.5]]
:- yap_flag(tabling_mode, local).
:- table distance(index, index, min), both(min, max), total(sum), latest(last), earliest(first),
         ties(min, all), least(min).
distance(X, Y, D) :- road(X, Y, D).
distance(X, Z, D) :- distance(X, Y, E), road(Y, Z, W), D is E+W.
road(a, c, 5). road(a, b, 1). road(b, c, 1). road(c, a, 1).

both(2, 9). both(1, 1).
total(X) :- digit(X).
latest(X) :- digit(X).
earliest(X) :- digit(X).
ties(2, w). ties(1, x). ties(1, y). ties(3, z).
least(2). least(1.5). least(7).
digit(3). digit(1). digit(2).

show(Goal) :- Goal =.. [_|Arguments], findall(Arguments, Goal, L), msort(L, S), write(S).
go :-
    findall(Y-D, distance(a, Y, D), L), msort(L, S), write(S), nl,
    show(both(_, _)),
    forall(lists:member(G, [total(_), latest(_), earliest(_), ties(_, _), least(_)]), (write(' '), show(G))), nl.
