% The memory budget, and Prolog's part in collecting.c. Included by stst.pl.

% Threads that this one starts get a copy of its flags.
stst_set_memory_budget(Bytes) :-
    set_memory_budget(Bytes),
    Most is min(Bytes, 1 << 59),
    set_prolog_flag(stst_inherited_budget, Most).

%   live_delays(-Delays): those of every clause that is running.

live_delays(Delays) :-
    remembered(stst_live_delays, Delays).
