% A DCG for a little English: every parse tree of sentences whose prepositional phrases attach in many ways.
:- table np/3, vp/3, pp/3.

sentence(s(Subject, Predicate)) --> np(Subject), vp(Predicate).
np(np(D, N)) --> word(determiner, D), word(noun, N).
np(with(NP, PP)) --> np(NP), pp(PP).
vp(vp(V, NP)) --> word(verb, V), np(NP).
vp(with(VP, PP)) --> vp(VP), pp(PP).
pp(pp(P, NP)) --> word(preposition, P), np(NP).
word(Class, W) --> [W], { lexicon(Class, Words), among(Words, W) }.

lexicon(determiner, [the, a, every]).
lexicon(noun, [man, dog, park, hill, telescope, child, river]).
lexicon(verb, [saw, found, followed]).
lexicon(preposition, [in, on, near, behind]).
among([X|Xs], Y) :- ( X == Y -> true ; among(Xs, Y) ).

text(K, Words) :- Phrases is K mod 6, phrases(Phrases, More), choose([determiner, noun, verb, determiner, noun|More], K, Words).
phrases(0, []).
phrases(N, [preposition, determiner, noun|More]) :- N > 0, M is N-1, phrases(M, More).
choose([], _, []).
choose([Class|Classes], Seed, [W|Ws]) :-
    Next is (Seed*7919 + 104729) mod 1000003, lexicon(Class, Words), Row =.. [s|Words],
    length(Words, Count), I is Next mod Count + 1, arg(I, Row, W), choose(Classes, Next, Ws).

% How many phrases attach to the verb.
adverbials(vp(_, _), 0).
adverbials(with(VP, _), N) :- adverbials(VP, M), N is M+1.

query(N, K-A) :- between(1, N, K), text(K, Words), sentence(s(_, VP), Words, []), adverbials(VP, A).
