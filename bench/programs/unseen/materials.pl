% A bill of materials: how much of each raw material a product takes, through five levels of shared assemblies.
:- table takes/4.

takes(_, part(0, I), Raw, 1) :- Raw is I mod 40.
takes(N, Part, Raw, Total) :-
    findall(R-Q, ( made_of(N, Part, Sub, Count), takes(N, Sub, R, Each), Q is Count*Each ), Lines),
    keysort(Lines, Sorted), subtotal(Sorted, Raw, Total).

subtotal([R-A, R-B|Lines], Raw, Total) :- !, C is A+B, subtotal([R-C|Lines], Raw, Total).
subtotal([Raw-Total|_], Raw, Total).
subtotal([_|Lines], Raw, Total) :- subtotal(Lines, Raw, Total).

made_of(N, part(Level, I), part(Lower, J), Count) :-
    Level > 0, Lower is Level-1, between(1, 3, K), J is (I*(2*K + 1) + K*K*Level) mod N, Count is 1 + (I+K) mod 4.

query(N, Raw-Total) :- between(1, N, I), takes(N, part(5, I), Raw, Total).
