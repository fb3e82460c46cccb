% Tabled evaluation, included by stst.pl: the steps of calls.c, on reset/3 and shift/1.

ensure_table(Id) :-
    ensure_delay_list,
    declared_mode(Id, Mode, Modes),
    check_joins(Id, Modes),
    maplist(library_mode, Modes, Names),
    once(definition(Head, _, Id, _)),
    functor(Head, Name, Arity),
    findall(Option, served_option(Id, Option), Options),
    new_table(Id, Name, Arity, Mode, Names, Options).

%   call_body(+Foreign, ?Call, ?Goal, ?Clauses, -Body)
%
%   Body runs Foreign, and follows the steps that it gives. It is written out in each wrapper, so
%   that an answer costs no Prolog call. Work is never a last call, or det/1 would take its failure
%   for the caller's. No branch on the way to a shift has variables of its own, which would keep its
%   frame in the continuation.

call_body(Foreign, Call, Goal, Clauses,
          (   stst:Stepping,
              (   nonvar(Work)
              ->  stst:work(Work, Clauses),
                  fail
              ;   var(Step)
              ->  true
              ;   stst:last_step(Step, Call, Goal, Clauses)
              )
          )) :-
    Foreign =.. Parts,
    append(Parts, [Work, Step], All),
    Stepping =.. All.

term_expansion((Head :- follow(Foreign, Call, Goal, Clauses)), (Head :- Body)) :-
    call_body(Foreign, Call, Goal, Clauses, Body).

%   tabled_call(+Call, ?Goal, +Clauses)
%
%   Call is Id or not(Id). Calling Clauses runs the predicate's clauses for Goal.

tabled_call(Call, Goal, Clauses) :-
    follow(call_table(Call, Goal), Call, Goal, Clauses).

template_call(Call, Goal, Template, Clauses) :-
    follow(call_table(Call, Goal, Template), Call, Goal, Clauses).

called_table(Call, Id) :-
    (   integer(Call)
    ->  Id = Call
    ;   arg(1, Call, Inner),
        called_table(Inner, Id)
    ).

answer_template(Goal, Answer) :-
    term_variables(Goal, Variables),
    Answer =.. [ret|Variables].

% A shift is always a last call, so that no frame of ours is in the continuation.
last_step(answers(Bunch, Wanted), _, _, _) :-
    each(Bunch, Wanted).
last_step(wait(Answer), Call, Goal, Clauses) :-
    wait(stst_wait(Answer, opaque), Call, Goal, Clauses).
last_step(delayed(Delay), Call, Goal, Clauses) :-
    delayed(Delay, Call, Goal, Clauses).
last_step(constrained, Call, Goal, _) :-
    constrained_call(Call, Goal).
last_step(constrained(Stored, Answer, Delay), _, _, _) :-
    unmarked(Stored, Answer),
    ( Delay =:= 0 -> true ; add_delay(Delay) ).
last_step(offer(Wanted), _, _, _) :-
    prolog_current_frame(Frame),
    ends_clause(Frame, stst:work/2),
    shift_for_copy(stst_offer(Wanted)).
last_step(await, Id, Goal, Clauses) :-
    await(Id, Goal, tabled_call(now(Id), Goal, Clauses)).
last_step(no_template, Call, Goal, Clauses) :-
    answer_template(Goal, Template),
    template_call(Call, Goal, Template, Clauses).
last_step(no_table, Call, Goal, Clauses) :-
    called_table(Call, Id),
    ensure_table(Id),
    tabled_call(Call, Goal, Clauses).
last_step(busy, Call, Goal, Clauses) :-   % another thread is evaluating it; signals are heard here
    tabled_call(Call, Goal, Clauses).
last_step(pruned, Call, Goal, Clauses) :-
    (   try_shift(stst_pruned)
    ;   Call \= demanded(_),
        tabled_call(Call, Goal, Clauses)
    ).

%   each(+Bunch, ?Wanted)
%
%   Gives the answers that bunches.c has brought.

each(last(A), A).
each(last(A, B), W) :- ( W = A ; W = B ).
each(last(A, B, C), W) :- ( W = A ; W = B ; W = C ).
each(last(A, B, C, D), W) :- ( W = A ; W = B ; W = C ; W = D ).
each(last(A, B, C, D, E), W) :- ( W = A ; W = B ; W = C ; W = D ; W = E ).
each(last(A, B, C, D, E, F), W) :- ( W = A ; W = B ; W = C ; W = D ; W = E ; W = F ).
each(last(A, B, C, D, E, F, G), W) :- ( W = A ; W = B ; W = C ; W = D ; W = E ; W = F ; W = G ).
each(last(A, B, C, D, E, F, G, H), W) :-
    ( W = A ; W = B ; W = C ; W = D ; W = E ; W = F ; W = G ; W = H ).
each(more(A, B, C, D, E, F, G, H, Rest), W) :-
    ( W = A ; W = B ; W = C ; W = D ; W = E ; W = F ; W = G ; W = H ; each(Rest, W) ).

%   work(+Work, +Clauses)
%
%   Inserts Answer for each solution of a goal, and suspends the calls in it that wait. Succeeds if
%   the generator should stop early. solve/2 is written out, which saves a call.

goal_expansion(solve(Goal, Answer),
               (   reset(Goal, Ball, Continuation),
                   (   Continuation == 0
                   ->  insert(Answer, Outcome),
                       inserted(Outcome, Answer)
                   ;   shifted(Ball, Continuation, Answer)
                   ),
                   !
               )).

work(run(Answer), Goal) :-
    solve(Goal, Answer).
work(single(Resume), _) :-
    (   Resume = resume(_, Frames, Answer)
    ->  solve(call_continuation(Frames), Answer)
    ;   Resume = forward(_, Answer),
        insert(Answer, Outcome),
        inserted(Outcome, Answer)
    ).
work(resume(Wanted, Frames, Answer), _) :-
    solve(resume(Wanted, Frames), Answer).
work(forward(Wanted, Answer), _) :-
    work(resume(Wanted, [], Answer), _).
work(restart(Id, Goal, Answer), _) :-
    definition(Goal, _, Id, Clauses),
    !,
    solve(Clauses, Answer).
work(extend(Stored, Resume), _) :-
    extended(Stored, Resume).
work(guarded(Work), Clauses) :-
    catch(work(Work, Clauses), error(Formal, Context), refresh_raised(Formal, Context)).
work(afresh(Work), Clauses) :-
    clear_delays,
    work(Work, Clauses).

% The call is made again, and meets the error inside the clauses that may catch it.
refresh_raised(Formal, Context) :-
    (   subsumes_term(resource_error(_), Formal)
    ->  throw(error(Formal, Context))
    ;   end_refresh
    ).

inserted(stop, _).
inserted(new, Answer) :-
    announce(Answer),
    fail.
inserted(join, Answer) :-
    join(Answer).
inserted(constrained, Answer) :-
    insert_constrained(Answer, Outcome, Marked),
    inserted(Outcome, Marked).
inserted(delays, Answer) :-
    clause_delays(Delays),
    insert_delayed(Answer, Delays, Outcome),
    inserted(Outcome, Answer).

% The continuation is restored once, and backtracking runs it for every answer that is there.
resume(Wanted, Frames) :-
    consume(Wanted, Step),
    (   var(Step)
    ->  true
    ;   last_step(Step, _, _, _)
    ),
    call_continuation(Frames).

%   Forwarding, as in forward.h. Succeeds if the generator should stop early.

forward(Templates) :-
    forward_offered(Templates, Outcome),
    (   Outcome == more
    ->  forward(Templates)
    ;   true
    ).
