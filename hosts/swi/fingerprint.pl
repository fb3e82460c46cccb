:- module(stst_fingerprint,
          [ fingerprint/3,              % +Predicates, +Joins, -Hash
            may_call/2,                 % +Module:Name/Arity, +Module:Name/Arity
            has_clauses/1               % +Module:Name/Arity
          ]).

/** <module> A hash of the clauses that some predicates depend on

The program that saves tables and the one that loads them usually differ elsewhere, so only what
the predicates may call counts: each of the program's own predicates whose name stands in a body.
*/

:- set_prolog_flag(generate_debug_info, false).

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).

%!  fingerprint(+Predicates, +Joins, -Hash) is det.
%
%   Joins has Module:Name/Arity for each join of their argument modes.

fingerprint(Predicates, Joins, Hash) :-
    findall(Root, ( member(Root, Predicates) ; member(Root, Joins) ), Roots),
    reached(Roots, All),
    maplist(predicate_hash, All, Hashes),
    (   Joins == []
    ->  variant_sha1(Hashes, Computed)
    ;   variant_sha1(Joins-Hashes, Computed)
    ),
    Hash = Computed.

may_call(Caller, Callee) :-
    reached([Caller], All),
    memberchk(Callee, All).

has_clauses(Predicate) :-
    own_predicate(Predicate, _).

own_predicate(Module:Name/Arity, Home:Name/Arity) :-
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, number_of_clauses(Count)),
    Count > 0,
    predicate_property(Module:Head, implementation_module(Home)),
    Home \== stst,
    \+ module_property(Home, class(system)),
    \+ module_property(Home, class(library)).

reached(Roots, All) :-
    trie_new(Seen),
    trie_new(Visible),
    findall(Own, ( member(Root, Roots), newly_seen(Root, Seen, Own) ), First),
    visit(First, Seen, Visible),
    findall(Predicate, trie_gen(Seen, Predicate), Found),
    sort(Found, All).

newly_seen(Predicate, Seen, Own) :-
    own_predicate(Predicate, Own),
    trie_insert(Seen, Own).

visit([], _, _).
visit([Caller|Callers], Seen, Visible) :-
    findall(Name, body_name(Caller, Name), Written),
    sort(Written, Names),
    findall(Own, ( member(Name, Names), named(Name, Visible, Callee), newly_seen(Callee, Seen, Own) ),
            Pending, Callers),
    visit(Pending, Seen, Visible).

% Without an arity, current_predicate/1 looks at every predicate. So it is asked once for a module.
named(Module:Name, Visible, Module:Name/Arity) :-
    (   trie_insert(Visible, Module)
    ->  forall(current_predicate(Module:Any/Its), ignore(trie_insert(Visible, Module:Any/Its)))
    ;   true
    ),
    trie_gen(Visible, Module:Name/Arity).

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
