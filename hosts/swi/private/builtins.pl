% SWI-Prolog's own predicates for tabling, made to act on our tables too. Included by stst.pl.

%   extension(?Head, ?Original, ?Body)
%
%   Body replaces Head, and calls Original for SWI-Prolog's part. A wrapper gets its meta-arguments
%   without their module, so in(Argument, Module, Plain, Goal) runs Goal after strip_module/3.

extension('$tabling':table(Spec), Original,
          in(Spec, M, Plain, stst:table_goal(M:Plain, M:Original))).
extension('$tabling':untable(Spec), Original,
          in(Spec, M, Plain, stst:untable_goal(M:Plain, Original))).
extension('$tabling':untable_reconsult(Predicate), Original,    % reloading has made it ours
          ( stst:declared_again(Predicate) -> ignore(unwrap_predicate(Predicate, table)) ; Original )).
extension(system:'$destroy_module'(Module), Original, ( stst:forget_module(Module), Original )).
extension('$syspreds':table_flag(Flag, Head), Original,
          ( stst:goal_declaration(Head, _, Id) -> stst:tabled_as(Id, Flag) ; Original )).
extension(system:set_prolog_flag(Flag, _), Original, ( Original, stst:flag_changed(Flag) )).
extension(system:statistics(Key, Value), Original,
          ( Key == table_space_used -> stst:table_space_used(Original, Value) ; Original )).
extension('$syspreds':call_with_depth_limit(Goal, _, _), Original,
          in(Goal, M, Plain, stst:depth_limited(Original, M:Plain))).

% Abolishing
extension('$tabling':abolish_all_tables, Original,
          ( stst:abolish_all, ( stst:has_own_tables -> Original ; true ) )).
extension('$tabling':abolish_private_tables, Original,
          ( stst:abolish_in(private, _, later), Original )).
extension('$tabling':abolish_shared_tables, Original, ( stst:abolish_pool, Original )).
extension('$tabling':abolish_nonincremental_tables, Original,
          ( stst:abolish_nonincremental, Original )).
extension('$tabling':abolish_nonincremental_tables(Options), Original,
          ( Original, stst:abolish_unless_strict(Options) )).
extension('$tabling':abolish_module_tables(Module), Original,
          ( stst:abolish_in_module(Module), Original )).
extension('$tabling':abolish_table_subgoals(Goal), Original,
          in(Goal, M, Plain, ( stst:abolish_subgoals(M:Plain), Original ))).

% Negation
extension('$tabling':tnot(Goal), Original, in(Goal, M, Plain, stst:negate(M, Plain, Original))).
extension('$tabling':not_exists(Goal), Original,
          in(Goal, M, Plain, stst:not_exists(M, Plain, Original))).
extension('$tabling':'$wfs_call'(_, _), Original,
          ( context_module(M), stst:call_with_delays(Original, M) )).
extension(wfs:residual_program(Goal, M, Done0, Done, Clauses, Rest), Original,
          (   stst:answer_delay(M:Goal, Qualified, Delay)
          ->  stst:residual_clauses(Qualified, Delay, Done0, Done, Clauses, Rest)
          ;   Original
          )).

% What the extended predicates were.
:- dynamic original/2.
:- volatile original/2.

extend_builtins :-
    retractall(original(_, _)),
    forall(extension(Head, Original, Written),
           (   (   Written = in(Argument, Module, Plain, Goal)
               ->  Body = ( strip_module(Argument, Module, Plain), Goal )
               ;   Body = Written
               ),
               wrap_unseen(Head, Original, Body),
               Head = _:Extended,
               assertz(original(Extended, Original))
           )).

% For predicate_property/2.
tabled_as(Id, Mode) :-
    declared_mode(Id, Declared, _),
    own_option(Declared, Mode).
tabled_as(Id, Option) :-
    declared_option(Id, Option),
    \+ memberchk(Option, [dynamic, opaque, lazy]).

table_space_used(call(Original), Bytes) :-
    compound_name_arguments(Original, Closure, [Key, _]),
    call_closure(Closure, [Key, Own]),
    stst_statistics(Statistics),
    memberchk(bytes(Ours), Statistics),
    Bytes is Own + Ours.

flag_changed(Flag) :-
    (   restraint(_, Flag, _)
    ->  follow_restraints
    ;   Flag == table_space
    ->  current_prolog_flag(table_space, Bytes),
        set_memory_limit(Bytes)
    ;   Flag == shared_table_space
    ->  current_prolog_flag(shared_table_space, Bytes),
        set_shared_limit(Bytes)
    ;   true
    ).

% Without on_incomplete(skip), SWI-Prolog has called abolish_nonincremental_tables/0.
abolish_unless_strict(Options) :-
    (   (   Options == on_incomplete(skip)
        ;   is_list(Options),
            memberchk(on_incomplete(skip), Options)
        )
    ->  abolish_complete
    ;   true
    ).

%   A depth limit makes calls fail without a word, so tables that were filled under one that was
%   passed may lack answers.

depth_limited(call(Original), Goal) :-
    compound_name_arguments(Original, Closure, [_, Limit, Result]),
    compound_name_arguments(Limited, Closure, [Goal, Limit, Reached]),
    generator_count(Count),
    catch(Limited, Error, ( distrust_since(Count), throw(Error) )),
    (   integer(Reached),
        Reached =< Limit
    ->  true
    ;   distrust_since(Count)
    ),
    Result = Reached.
