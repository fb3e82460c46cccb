% Under a budget the tables stay small and right, also inside one long evaluation and under a reader.
% Prints: right small dropped
% Prints: right small dropped
% Prints: [1,2,3]
% Prints: whole
:- table reply/2, all_right/1, digit/1.
:- table double/2 as (retroactive, incremental).
double(N, D) :- D is 2*N.
reply(N, f(Atom, [N, N])) :- number_codes(N, Codes), atom_codes(Atom, [0'k|Codes]).
is_right(N) :- \+ \+ reply(N, _), reply(N, f(Atom, [N, N])), atom_codes(Atom, [0'k|Codes]), number_codes(N, Codes).
all_right(Last) :- ask(Last).
ask(Last) :- First is Last-100000, forall(between(First, Last, N), is_right(N)).
digit(1). digit(2). digit(3).

figure(Figure) :- stst_statistics(reply/2, Figures), lists:member(Figure, Figures), !.
show(Goal) :-
    Goal, figure(bytes(Bytes)), figure(evictions(Evictions)),
    ( Bytes < 2000000, Evictions > 50000 -> write('right small dropped') ; write(Bytes-Evictions) ), nl.

go :-
    stst_set_memory_budget(1000000), show(ask(100000)), show(all_right(300000)),
    findall(x, digit(_), _), findall(D, (digit(D), Last is D*1000000, ask(Last), garbage_collect_atoms), Ds), write(Ds), nl,
    forall(between(1, 100000, N), double(N, _)), stst_statistics(double/2, Figures), lists:member(bytes(Bytes), Figures),
    ( Bytes < 2000000 -> write(whole) ; write(Bytes) ), nl.
