% Kept terms through abolishing, both collectors and stack shifts; and who may change them.
% Prints: walked
% Prints: built
% Prints: survived
% Prints: [refused,refused,refused,refused,changed,changed,changed]
:- yap_flag(tabling_mode, keep_terms).
:- table items/2, count_down/2, count_up/2, named/2, box/1, copied/1.
:- tabling_mode(copied/1, copy_terms).
:- dynamic stored/1.

items([stop|S], S).
items([item(_)|S0], S) :- items(S0, S).
input(0, [stop]) :- !.
input(N, [item(N)|T]) :- M is N-1, input(M, T).

% Each level leaves a choice point. It does so on the way down, where YAP checks its stack.
count_down(N, [N|T]) :- N > 0, M is N-1, maybe, count_down(M, T).
count_down(0, []).
maybe.
maybe :- fail.

% The same, with the inner answer in an environment.
count_up(N, L) :- N < 0, M is N+1, maybe, count_up(M, T), L = [N|T].
count_up(0, []).

named(N, f(Atom, [Float, Big])) :- number_codes(N, Cs), atom_codes(Atom, [0'k|Cs]), Float is N/2.0, Big is N << 80.
kept(N, Term) :- \+ \+ findall(T, named(N, T), _), named(N, Term).
right(N, f(Atom, [Float, Big])) :- atom_codes(Atom, [0'k|Cs]), number_codes(N, Cs), Float =:= N/2.0, Big =:= N << 80.

churn(Rounds) :-
    between(1, Rounds, Round), abolish_all_tables, garbage_collect_atoms,
    between(1, 2000, I), N is Round*10000 + I, kept(N, _), fail.
churn(_).

box(f(a)).
copied(f(a)).
change(Table, How, Result) :-
    findall(x, call(Table, _), _), call(Table, Term),
    catch((call(How, Term), Result = changed), error(system_error, _), Result = refused).
by_setarg(T) :- setarg(1, T, b).
by_nb_setarg(T) :- nb_setarg(1, T, b).
by_linkarg(T) :- nb_linkarg(1, T, b).
by_array(T) :- update_array(T, 0, b).
by_copy(T) :- copy_term(f(T, _), f(C, _)), setarg(1, C, b), copy_term(T, D), setarg(1, D, b).
by_duplicate(T) :- duplicate_term(T, D), setarg(1, D, b).

go :-
    input(100000, Input), items(Input, []), write(walked), nl, abolish_all_tables,
    count_down(100000, Down), length(Down, 100000), count_up(-100000, Up),
    input(1000000, Wide), garbage_collect, Wide = [_|_], length(Up, 100000), !, write(built), nl,
    kept(1, A), kept(2, f(_, [Float|_])),
    \+ \+ (kept(3, C), nb_linkval(linked, C), kept(4, D), assertz(stored(D)), kept(5, E), nb_setval(set, E)),
    churn(20), garbage_collect, input(1000000, _),
    right(1, A), Float =:= 1.0, nb_getval(linked, C1), right(3, C1), stored(D1), right(4, D1),
    nb_getval(set, E1), right(5, E1), named(1, A), length(Down, 100000), write(survived), nl,
    findall(R, ( lists:member(How, [by_setarg, by_nb_setarg, by_linkarg, by_array, by_copy, by_duplicate]),
                 change(box, How, R)
               ; yap_flag(tabling_mode, default), change(copied, by_setarg, R) ), Results),
    write(Results), nl.
