% Critical-path scheduling: each task's slack, from the longest chains of work before and after it, with `max`.
:- table head(index, max).
:- table tail(index, index, max).

head(_, 0).
head(Task, T) :- waits_for(Task, Earlier), head(Earlier, Start), lasts(Earlier, D), T is Start+D.

tail(_, Task, D) :- lasts(Task, D).
tail(N, Task, T) :- holds_up(Task, Later), Later =< N, tail(N, Later, Rest), lasts(Task, D), T is D+Rest.

waits_for(Task, Earlier) :- gap(G), Earlier is Task-G, Earlier >= 1, linked(Earlier, G).
holds_up(Task, Later) :- gap(G), linked(Task, G), Later is Task+G.
gap(7).  gap(12).  gap(31).  gap(50).  gap(113).
linked(Task, G) :- (Task*G mod 1009) mod 3 > 0.
lasts(Task, D) :- D is 1 + Task*Task mod 19.

query(N, Task-Slack) :-
    Deadline is 3*N, between(1, N, Task), head(Task, Start), tail(N, Task, Rest), Slack is Deadline - Start - Rest.
