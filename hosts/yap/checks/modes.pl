% Each argument mode gives what stock YAP gives.
% Prints: [a-3,b-1,c-2]
% Prints: [[1,1]] [[6]] [[2]] [[3]] [[1,x],[1,y]] [[1.5]]
% Prints: [[apple]] [[f(b)]] [[1180591620717411303424]] [[1.0]]
:- yap_flag(tabling_mode, local).
:- table distance(index, index, min), both(min, max), total(sum), latest(last), earliest(first),
         ties(min, all), least(min), word(min), term(max), big(max), huge(sum).
distance(X, Y, D) :- road(X, Y, D).
distance(X, Z, D) :- distance(X, Y, E), road(Y, Z, W), D is E+W.
road(a, c, 5). road(a, b, 1). road(b, c, 1). road(c, a, 1).

both(2, 9). both(1, 1).
total(X) :- digit(X).
latest(X) :- digit(X).
earliest(X) :- digit(X).
ties(2, w). ties(1, x). ties(1, y). ties(3, z).
least(2). least(1.5). least(7).
word(pear). word(apple). word(f(a)). word(fig).
term(zebra). term(f(a)). term(f(b)). term(1).
big(3). big(X) :- X is 1 << 70. big(2.5). big(1.0e20).
huge(X) :- digit(_), X is 1 << 62.
digit(3). digit(1). digit(2).

show(Goal) :- Goal =.. [_|Arguments], findall(Arguments, Goal, L), msort(L, S), write(S).
go :-
    findall(Y-D, distance(a, Y, D), L), msort(L, S), write(S), nl,
    show(both(_, _)),
    forall(lists:member(G, [total(_), latest(_), earliest(_), ties(_, _), least(_)]), (write(' '), show(G))), nl,
    show(word(_)), write(' '), show(term(_)), write(' '), show(big(_)), write(' '),
    huge(Sum), Ratio is Sum / (3 << 62), write([[Ratio]]), nl.
