% Forwarding, cuts after recursive calls, and evaluations cut short. Included by test_swi.pl.

% Forwarding: each clause ends in a tabled call, complete or not, with enough answers to be offered.

:- table source/2, relayed/2, chained/1, growing/1, handled/1.

source(N, Term) :-
    between(1, 3000, N),
    member(Term, [a, 1.5, "text", f(_, N), g(X, _, X), [N|_]]).

shape(plain, X, Y, X-Y).
shape(swapped, X, Y, pair(Y, X, Y)).
shape(own_variables, X, Y, h(A, Y, _, A, X)).
shape(dropped, X, _, X).
shape(constant, _, _, "constant").

relayed(Shape, Term) :- shape(Shape, X, Y, Term), source(X, Y).

chained(Term) :- relayed(swapped, Term).
chained(again(X)) :- chained(pair(a, X, _)).

growing(a).
growing(f(X)) :- growing(X).

handled(X) :- reset(source(X, a), _, Continuation), Continuation == 0.

variants(Template, Goal, Set) :-
    findall(Template, ( Goal, numbervars(Template, 0, _) ), Found),
    sort(Found, Set).

case(forwarded(Shape),
     ( variants(T, ( shape(Shape, X, Y, T), source(X, Y), true ), Expected),
       variants(T, relayed(Shape, T), Expected) )) :-
    clause(shape(Shape, _, _, _), true).
case(forwarded_to_a_ground_call, relayed(constant, "constant")).
case(forwarded_in_a_recursion, aggregate_all(count, ( chained(T), T = again(_) ), 3000)).
case(forwarding_hears_a_limit,
     ( call_with_inference_limit(growing(_), 200, inference_limit_exceeded), closure(left) )).
case(no_offer_to_a_handler, aggregate_all(count, handled(_), 3000)).

% Cuts after recursive calls

:- use_variant_tabling connected/2, last_once/1, quiet_loop/1, helper_loop/1.

connected(X, Y) :- edge(X, Y), !.
connected(X, Z) :- edge(X, Y), connected(Y, Z), !.

last_once(1).
last_once(X) :- once(last_once(X)).

quiet_loop(1).
quiet_loop(X) :- quiet_loop(X), edge(X, Y), Y > X, fail.

helper_loop(1).
helper_loop(Xs) :- ( note(helper_loop), never ; findall(X, retract(seen(X)), Xs) ).

never :- fail.

warns_of(Goal, Head, Number) :-
    retractall(warning(_)),
    call(Goal),
    abolish_all_tables,
    call(Goal),
    findall(Clause, retract(warning(recursive_cut(Clause, _))), [Only]),
    nth_clause(Head, Number, Only).

case(one_warning_names_the_clause,
     warns_of(( connected(1, 4), \+ connected(1, 5) ), connected(_, _), 2)).
case(warning_for_a_last_once, warns_of(last_once(_), last_once(_), 2)).
case(loop_without_side_effects, answers(X, quiet_loop(X), [1])).
case(loop_ending_in_a_failing_helper, refused(helper_loop(_), helper_loop(_))).

% What else may surround or follow a recursive call

:- table around/2.

surrounds(cleanup, P, X) :- setup_call_cleanup(true, call(P, X), true).
surrounds(update, P, X) :- State = last(0), call(P, Y), nb_setarg(1, State, Y), arg(1, State, X).
surrounds(count, P, X) :- call(P, Y), State = count(0),
    ( between(1, Y, _), arg(1, State, N), M is N + 1, nb_setarg(1, State, M), fail ; true ),
    arg(1, State, X).

around(_, 1).
around(Way, Y) :- surrounds(Way, around(Way), X), edge(X, Y).

case(around(Way), answers(X, around(Way, X), [1, 2, 3, 4])) :- clause(surrounds(Way, _, _), _).

% \+ in a recursion

:- table wins/2, unrelated/0, doubted/0.

step(X, Y) :- member(X-Y, [a-b, b-a, b-c, c-d, e-a, f-f, g-f, g-d]).

wins(direct, X) :- step(X, Y), Kept = kept(X), \+ wins(direct, Y), Kept == kept(X).
wins(not, X) :- step(X, Y), not(wins(not, Y)).
wins(call, X) :- step(X, Y), loses(wins(call), Y).
wins(built, X) :- Goal = ( step(X, Y), \+ wins(built, Y), atom(Y) ), call(Goal).
wins(catch, X) :- step(X, Y), catch(\+ wins(catch, Y), ball, true), atom(Y).

loses(P, Y) :- \+ call(P, Y).

unrelated :- \+ doubted.
doubted :- undefined.

case(plain_negation(Way, Order),
     ( forall(member(X, Order), ignore(wins(Way, X))),
       answers(X-T, ( member(X, Order), truth(wins(Way, X), T), T \== false ),
               [a-undefined, b-undefined, c-true, e-undefined, f-undefined, g-true]) )) :-
    clause(wins(Way, _), _),
    member(Order, [[a, b, c, d, e, f, g], [g, f, e, d, c, b, a]]).
case(plain_negation_in_debug_mode,
     setup_call_cleanup(debug, truth(wins(direct, e), undefined), nodebug)).
case(plain_negation_outside_a_recursion, \+ unrelated).

% Depth limits

:- use_variant_tabling limiting/1.

limiting(Limit) :- ignore(call_with_depth_limit(double(1, _), Limit, _)).

case(depth_limit(Path),
     forall(between(1, 60, Limit),
            ( abolish_all_tables,
              forall(call_with_depth_limit(call(Path, 1, _), Limit, _), true),
              closure(Path) ))) :-
    member(Path, [left, right, double]).
case(depth_limit_in_a_clause,
     forall(between(1, 40, Limit), ( abolish_all_tables, limiting(Limit), closure(double) ))).
case(depth_limit_not_reached,
     ( call_with_depth_limit(left(_, _), 1000, _), statistic(left/2, answers(12)) )).

% What the binding assumes

case(terms_take_the_short_road, ( getenv('STST_FOREIGN_INTERFACE_ONLY', _) ; stst:reads_cells )).
case(unknown_instruction_is_unsafe,
     ( clause(system:catch(_, _, _), _, Clause), stst_instructions:code_effects(Clause, 0, Effects),
       memberchk(opaque, Effects) )).
