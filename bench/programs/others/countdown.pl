% A numbers game: every value below a thousand that brackets and operators can make of a row of digits.
:- table value/3.

value(I, I, V) :- V is I*I mod 7 + 2.
value(I, J, V) :-
    Last is J-1, between(I, Last, K), Next is K+1, value(I, K, A), value(Next, J, B), combine(A, B, V), V < 1000.

combine(A, B, V) :- V is A+B.
combine(A, B, V) :- A > B, V is A-B.
combine(A, B, V) :- V is A*B.
combine(A, B, V) :- A mod B =:= 0, V is A // B.

query(N, First-V) :- between(1, N, Nth), First is Nth*3, Last is First+6, value(First, Last, V).
