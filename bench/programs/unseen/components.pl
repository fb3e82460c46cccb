% Import cycles: the strongly connected component of each module, named by its least member.
:- table needs/2.

needs(A, B) :- imports(A, B).
needs(A, C) :- needs(A, B), imports(B, C).

% Modules come in packages of fifty, a few of which import from an older package.
imports(A, B) :- between(1, 2, K), B is A - A mod 50 + ((A*A*K + 7*A + K) mod 1013) mod 50.
imports(A, B) :- A mod 50 =:= 7, B is A // 9.

leader(A, Least) :- findall(B, ( needs(A, B), needs(B, A) ), Cycle), sort([A|Cycle], [Least|_]).

query(N, A-Least) :- between(1, N, A), leader(A, Least).
