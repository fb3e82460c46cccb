% Comparing two automata: the pairs of states that one input reaches, and those where only one accepts.
:- table together/3.

together(_, 0, 0).
together(N, P, Q) :- together(N, A, B), symbol(S), first(N, A, S, P), second(N, B, S, Q).

symbol(zero).  symbol(one).  symbol(reset).
first(N, A, zero, P) :- P is 2*A mod N.
first(N, A, one, P) :- P is (2*A + 1) mod N.
first(_, A, reset, P) :- P is A // 2.
second(N, B, zero, Q) :- Q is (B + 1) mod N.
second(N, B, one, Q) :- Q is (3*B + 2) mod N.
second(_, B, reset, B).

query(N, P-Q) :- together(N, P, Q), P mod 5 =:= 0, Q mod 5 =\= 0.
