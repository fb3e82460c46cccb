% Inference over triples, as in RDF Schema: one predicate, atoms as keys, and calls of several shapes.
:- table triple/4.
triple(N, class(I), subclass, class(J)) :- ( var(I) -> upto(1, N, I) ; I > 0 ), J is I // 2.
triple(N, thing(I), type, class(J)) :- M is N*4, upto(0, M, I), J is (I*31) mod N.
triple(N, A, subclass, C) :- triple(N, A, subclass, B), triple(N, B, subclass, C).
triple(N, X, type, C) :- triple(N, X, type, B), triple(N, B, subclass, C).

upto(L, H, L) :- L < H.
upto(L, H, X) :- L < H, M is L+1, upto(M, H, X).

query(N, X-C) :- triple(N, thing(X), type, class(C)).
