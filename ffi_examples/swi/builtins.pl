% SWI-Prolog's own predicates for tabling, made to act on our tables too. Included by stst.pl.

%   extension(?Head, ?Original, ?Body): Body replaces Head, and calls Original for SWI-Prolog's part.
%   A wrapper gets its meta-arguments without their module, hence strip_module/3.

extension('$tabling':table(Spec), Original,
          ( strip_module(Spec, Module, Plain), stst:table_goal(Module:Plain, Original) )).
extension('$tabling':untable(Spec), Original,
          ( strip_module(Spec, Module, Plain), stst:untable_goal(Module:Plain), Original )).
extension('$tabling':abolish_all_tables, Original, ( stst:abolish_all, Original )).
extension('$tabling':abolish_private_tables, Original, ( stst:abolish_all, Original )).
extension('$tabling':abolish_nonincremental_tables, Original, ( stst:abolish_all, Original )).
extension('$tabling':abolish_nonincremental_tables(Options), Original,
          ( Original, stst:abolish_unless_strict(Options) )).
extension('$tabling':abolish_module_tables(Module), Original,
          ( stst:abolish_in_module(Module), Original )).
extension('$tabling':abolish_table_subgoals(Goal), Original,
          ( strip_module(Goal, Module, Plain), stst:abolish_subgoals(Module:Plain), Original )).
extension('$tabling':tnot(Goal), Original,
          ( strip_module(Goal, Module, Plain), stst:negate(Module:Plain), Original )).
extension('$syspreds':table_flag(Flag, Head), Original,
          ( stst:tabled_as(Head, Mode) -> Flag = Mode ; Original )).
extension(system:set_prolog_flag(Flag, _), Original, ( Original, stst:flag_changed(Flag) )).
extension('$syspreds':call_with_depth_limit(Goal, _, _), call(Closure),
          ( strip_module(Goal, Module, Plain), stst:depth_limited(Closure, Module:Plain) )).

extend_builtins :-
    forall(extension(Head, Original, Body), wrap_unseen(Head, Original, Body)).

negate(Goal) :-
    (   goal_declaration(Goal, _, _)
    ->  permission_error(tnot, stst_table, Goal)
    ;   true
    ).

% For predicate_property/2.
tabled_as(Head, Mode) :-
    goal_declaration(Head, _, Id),
    declared_mode(Id, Declared),
    own_mode(Declared, Mode).

flag_changed(Flag) :-
    (   restraint_flag(Flag)
    ->  follow_restraints
    ;   true
    ).

table_goal(Spec, Original) :-
    (   table_declarations(Spec, Declarations)
    ->  forall(member(Declaration, Declarations),
               (   Declaration = other(Other)
               ->  table(Other)
               ;   declare(Declaration)
               ))
    ;   call(Original)
    ).

untable_goal(Module:Spec) :-
    stst_declarations(Spec, Module, _, Declarations),
    maplist(give_up, Declarations).

% Without on_incomplete(skip), SWI-Prolog has called abolish_nonincremental_tables/0.
abolish_unless_strict(Options) :-
    (   ( Options == on_incomplete(skip) ; is_list(Options), memberchk(on_incomplete(skip), Options) )
    ->  abolish_complete
    ;   true
    ).

%   A depth limit makes calls fail without a word, so tables that were filled under one that was
%   passed may lack answers.

depth_limited(Closure, Goal) :-
    compound_name_arguments(Closure, Original, [_, Limit, Result]),
    compound_name_arguments(Limited, Original, [Goal, Limit, Reached]),
    generator_count(Count),
    catch(Limited, Error, ( distrust_since(Count), throw(Error) )),
    (   integer(Reached),
        Reached =< Limit
    ->  true
    ;   distrust_since(Count)
    ),
    Result = Reached.
