% Who may open what, through nested groups, with bans. Grants and memberships come and go.
:- table (within/2, granted/2, banned/2, may/2) as incremental.
:- dynamic (member_of/2, grant/2, ban/2) as incremental.

within(X, G) :- member_of(X, G).
within(X, G) :- member_of(X, H), within(H, G).
granted(U, R) :- within(U, G), grant(G, R).
banned(U, R) :- within(U, G), ban(G, R).
may(U, R) :- granted(U, R), tnot(banned(U, R)).

setup(Size) :-
    forall(between(2, Size, G), (P is G//4+1, assertz(member_of(g(G), g(P))))),
    forall(between(1, Size, G), (R is G mod 50, assertz(grant(g(G), R)), assertz(member_of(u(G), g(G))))).
change(Size, I) :-
    G is 1 + I*7919 mod Size, R is I mod 50,
    (   I mod 3 =:= 0 -> assertz(ban(g(G), R))
    ;   I mod 3 =:= 1 -> assertz(grant(g(G), R))
    ;   retractall(grant(g(G), _))
    ).
ask(Size, I, N) :-
    ( I =:= 0 -> forall(between(1, Size, U), ignore(may(u(U), _))) ; true ),
    G is 1 + I*7919 mod Size, aggregate_all(sum(R+1), may(u(G), R), N).
