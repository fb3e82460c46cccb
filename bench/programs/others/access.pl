% Access control: users are in groups, groups nest, and a right on a folder holds for all that is under it.
:- table belongs/3.
:- table may/4.

belongs(N, user(U), G) :- between(1, 3, K), G is (U*K*7 + K) mod N.
belongs(N, Who, G) :- belongs(N, Who, H), H > 0, G is H // 3.

granted(G, read, F) :- F is (G*5 + 3) mod 400.
granted(G, write, F) :- G mod 4 =:= 1, F is (G*11 + 50) mod 400.

may(N, Who, Right, F) :- belongs(N, Who, G), granted(G, Right, F).
may(N, Who, read, F) :- may(N, Who, write, F).
may(N, Who, Right, F) :- may(N, Who, Right, Parent), Parent < 100, between(1, 4, K), F is Parent*4 + K.

query(N, U-F) :- between(1, N, U), may(N, user(U), read, F).
