% Word ladders: the words that changing one letter at a time can reach. Each answer is an atom, made from its codes.
:- table reaches/2.

reaches(Word, Word).
reaches(From, To) :- reaches(From, Word), atom_codes(Word, Codes), change(Codes, Changed), spelt(Changed, 0), atom_codes(To, Changed).

change([_|Cs], [C|Cs]) :- between(97, 104, C).
change([C|Cs], [C|Ds]) :- change(Cs, Ds).

% A third of all strings are in the dictionary.
spelt([], Hash) :- Hash mod 3 =:= 0.
spelt([C|Cs], Hash) :- Next is (Hash*31 + C) mod 1009, spelt(Cs, Next).

query(N, A-B-C-D) :-
    between(1, N, Nth), X is 97 + Nth mod 8, Y is 97 + Nth // 8, atom_codes(Start, [X, Y, 98, 97]),
    reaches(Start, Word), atom_codes(Word, [A, B, C, D]).
