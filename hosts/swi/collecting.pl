% The memory budget, and Prolog's part in collecting.c. Included by stst.pl.

stst_set_memory_budget(Bytes) :-
    set_memory_budget(Bytes).

%   live_delays(-Delays): those of every clause that is running.

live_delays(Delays) :-
    remembered(stst_live_delays, Delays).
