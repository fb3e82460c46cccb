% The flag overrides each predicate's mode, until it is set back.
% Prints: [subsumptive,batched,load_answers,local_trie]
% Prints: [retroactive,batched]
% Prints: [retroactive,batched,load_answers,local_trie]
% Prints: [retroactive,batched,load_answers,local_trie]
% Prints: [subsumptive,batched,load_answers,local_trie]
% Prints: [batched,load_answers,local_trie]
% Prints: domain_error(table_option,quickly)
:- use_subsumptive_tabling p/1.
p(1).

show(Predicate) :- tabling_mode(Predicate, Modes), lists:append(Now, [_], Modes), write(Now), nl.
go :-
    yap_flag(tabling_mode, default), show(p/1),
    yap_flag(tabling_mode, [retroactive, batched]), yap_flag(tabling_mode, Flag), write(Flag), nl,
    table(q/1), show(p/1), show(q/1),
    yap_flag(tabling_mode, default), show(p/1), show(q/1),
    table(r/1 as shared), catch(table(s/1 as quickly), error(Error, _), (write(Error), nl)).
