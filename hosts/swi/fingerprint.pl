:- module(stst_fingerprint,
          [ fingerprint/2,              % +Predicates, -Hash
            has_clauses/1               % +Module:Name/Arity
          ]).

/** <module> A hash of the clauses that some predicates depend on

The program that saves tables and the one that loads them usually differ elsewhere, so only what
the predicates may call counts: each of the program's own predicates whose name stands in a body.
*/

:- set_prolog_flag(generate_debug_info, false).

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(ordsets), [ord_subtract/3, ord_union/3]).

fingerprint(Predicates, Hash) :-
    findall(Own, ( member(Predicate, Predicates), own_predicate(Predicate, Own) ), Found),
    sort(Found, Roots),
    reached(Roots, Roots, All),
    maplist(predicate_hash, All, Hashes),
    variant_sha1(Hashes, Computed),
    Hash = Computed.

has_clauses(Predicate) :-
    own_predicate(Predicate, _).

own_predicate(Module:Name/Arity, Home:Name/Arity) :-
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, number_of_clauses(Count)),
    Count > 0,
    predicate_property(Module:Head, implementation_module(Home)),
    \+ module_property(Home, class(system)),
    \+ module_property(Home, class(library)).

reached([], All, All).
reached([Predicate|Predicates], Seen, All) :-
    findall(Name, ( member(Caller, [Predicate|Predicates]), body_name(Caller, Name) ), Written),
    sort(Written, Names),
    findall(Own, ( member(Module:Name, Names), own_predicate(Module:Name/_, Own) ), Found),
    sort(Found, Callees),
    ord_subtract(Callees, Seen, New),
    ord_union(Seen, New, More),
    reached(New, More, All).

body_name(Module:Name/Arity, Found) :-
    functor(Head, Name, Arity),
    \+ predicate_property(Module:Head, number_of_rules(0)),
    readable_clause(Module:Head, Body),
    name_in(Body, Module, Found).

% What a clause only writes to, such as a log, cannot change its answers.
name_in(Term, Module, Found) :-
    callable(Term),
    \+ memberchk(Term, [assert(_), asserta(_), assertz(_), retractall(_)]),
    (   Term = Other:Inner,
        atom(Other),
        current_module(Other)
    ->  name_in(Inner, Other, Found)
    ;   functor(Term, Name, _, _),
        atom(Name),
        Found = Module:Name
    ;   compound(Term),
        arg(_, Term, Argument),
        name_in(Argument, Module, Found)
    ).

predicate_hash(Module:Name/Arity, Hash) :-
    functor(Head, Name, Arity),
    findall(Head-Body, readable_clause(Module:Head, Body), Clauses),
    variant_sha1(Module-Clauses, Hash).

% The flag protect_static_code hides clauses.
readable_clause(Head, Body) :-
    catch(clause(Head, Body), error(permission_error(_, _, _), _), fail).
