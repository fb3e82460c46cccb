% A compiler's data-flow analysis: the variables that are live at each instruction of a program with loops.
:- table live/3.
live(_, At, V) :- reads(At, V).
live(N, At, V) :- next(N, At, To), live(N, To, V), \+ writes(At, V).

next(N, At, To) :- To is At+1, To < N.
next(N, At, To) :- At mod 9 =:= 8, To is (At*At) mod N.
reads(At, local(I)) :- I is (At*7) mod 211.
reads(At, global(I)) :- At mod 5 =:= 0, I is At mod 13.
writes(At, local(I)) :- I =:= (At*At + 3) mod 211.

upto(L, H, L) :- L < H.
upto(L, H, X) :- L < H, M is L+1, upto(M, H, X).

query(N, At-V) :- upto(0, N, At), live(N, At, V).
