% The rooms that can be reached from the hall, while doors come and go.
:- table open/1 as incremental.
:- dynamic door/2 as incremental.

open(hall).
open(To) :- open(From), door(From, To).

door(hall, study).
door(study, attic).
door(attic, study).
