% A spelling checker: the edit distance between a word and each of a dictionary, as lists of letters.
:- table distance/3.

distance([], Ys, D) :- length(Ys, D).
distance([X|Xs], [], D) :- length([X|Xs], D).
distance([X|Xs], [Y|Ys], D) :-
    distance(Xs, [Y|Ys], Delete), distance([X|Xs], Ys, Insert), distance(Xs, Ys, Rest),
    ( X == Y -> Change = 0 ; Change = 1 ),
    D is min(min(Delete, Insert) + 1, Rest + Change).

word(Seed, Word) :- Length is 5 + Seed mod 7, letters(Length, Seed, Word).
letters(0, _, []).
letters(N, Seed, [L|Ls]) :-
    N > 0, Next is (Seed*7919 + 104729) mod 1000003, I is Next mod 12 + 1, arg(I, s(e,t,a,o,i,n,s,r,h,l,d,u), L),
    M is N-1, letters(M, Next, Ls).

query(N, K-D) :- between(1, N, K), word(K, Word), distance([t,h,r,e,s,h,o,l,d], Word, D).
