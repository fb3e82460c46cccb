% Matching a regular expression at every place of a text: each call holds a part of the expression.
:- table match/3.

match(char(C), I, J) :- letter(I, C), J is I+1.
match(seq(A, B), I, K) :- match(A, I, J), match(B, J, K).
match(alt(A, _), I, J) :- match(A, I, J).
match(alt(_, B), I, J) :- match(B, I, J).
match(star(_), I, I).
match(star(A), I, K) :- match(star(A), I, J), match(A, J, K).

letter(I, C) :- ( I mod 40 =:= 0 -> C = space ; K is (I*I mod 10007) mod 3 + 1, arg(K, s(a, b, c), C) ).

% (a|b|ca|cb)*c(a|c)*
expression(seq(star(alt(Either, seq(char(c), Either))), seq(char(c), star(alt(char(a), char(c)))))) :-
    Either = alt(char(a), char(b)).

query(N, I-J) :- expression(E), between(1, N, I), match(E, I, J).
