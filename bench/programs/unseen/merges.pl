% Version control: the merge bases of two commits, or the common ancestors none of whose children is one.
:- table history/2, common/3.

history(Commit, Commit).
history(Commit, Old) :- parent(Commit, Parent), history(Parent, Old).

common(A, B, C) :- history(A, C), history(B, C).

base(A, B, C) :- common(A, B, C), \+ ( child(C, D), common(A, B, D) ).
child(Commit, Child) :- between(1, 4, K), Child is Commit+K, parent(Child, Commit).

% Four branches take turns to commit, and now and then one merges another.
parent(Commit, Parent) :- Commit > 0, Parent is max(Commit-4, 0).
parent(Commit, Parent) :- Commit > 4, (Commit*Commit mod 101) mod 4 =:= 0, Parent is Commit - 1 - Commit mod 3.

query(N, A-C) :- between(1, N, A), B is A*A mod N, base(A, B, C).
