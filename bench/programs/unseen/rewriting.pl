% Term rewriting in a query optimiser: every plan that commuting and regrouping make of a join, with its cost.
:- table equivalent/2.

equivalent(Plan, Plan).
equivalent(Plan, New) :- equivalent(Plan, Old), rewrite(Old, New).

rewrite(join(A, B), join(B, A)).
rewrite(join(join(A, B), C), join(A, join(B, C))).
rewrite(join(A, B), join(C, B)) :- rewrite(A, C).
rewrite(join(A, B), join(A, C)) :- rewrite(B, C).

estimate(scan(T), Rows, 0) :- Rows is 10 + T*T mod 90.
estimate(join(A, B), Rows, Cost) :- estimate(A, RA, CA), estimate(B, RB, CB), Rows is RA*RB // 20, Cost is CA+CB+RA+Rows.

written(T, 1, scan(T)).
written(T, Tables, join(Plan, scan(T))) :- Tables > 1, U is T+1, Fewer is Tables-1, written(U, Fewer, Plan).

query(N, K-Cost) :- between(1, N, K), written(K, 5, Plan), equivalent(Plan, Other), estimate(Other, _, Cost).
