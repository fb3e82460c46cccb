% A cut on a retry leaves the consumers that the earlier solutions led to.
% Prints: [0,1,2] [0,1,2] refused
:- table plain/1, cleaned/1, tabled/1, digit/1.
upto_two(1).
upto_two(2) :- !.
upto_two(3).
plain(X) :- upto_two(X), plain(_).
plain(0).

cleaned(X) :- call_cleanup(lists:member(X, [1, 2]), true), cleaned(_).
cleaned(0).

digit(1). digit(2). digit(3).
some_digits(X) :- digit(X), stop_at(X, Cut), ( Cut == yes -> ! ; true ).
stop_at(X, Cut) :- ( X =:= 2 -> Cut = yes ; Cut = no ).
tabled(X) :- some_digits(X), tabled(_).
tabled(0).

show(X, Goal) :- catch((findall(X, Goal, L), msort(L, S)), error(system_error, _), S = refused), write(S).
go :- show(X, plain(X)), write(' '), show(X, cleaned(X)), write(' '), show(X, tabled(X)), nl.
