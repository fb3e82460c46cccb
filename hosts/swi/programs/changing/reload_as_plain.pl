% A file is edited from an incremental table to a plain one, and reloaded.
load(F, Text) :- setup_call_cleanup(open(F, write, S), write(S, Text), close(S)), consult(F).
show :- G = up(a, X), catch((setof(X, G, L), writeln(L)), error(resource_error(_), _), writeln(loops)).
go :- set_prolog_flag(stack_limit, 32 000 000), tmp_file(rules, B), atom_concat(B, '.pl', F),
    load(F, ":- table up/2 as incremental.\nup(X,Y) :- e(X,Y).\ne(a,b).\n"), show,
    load(F, ":- table up/2.\nup(X,Y) :- up(X,Z), e(Z,Y).\nup(X,Y) :- e(X,Y).\ne(a,b).\ne(b,c).\n"), show,
    delete_file(F).
%> [b]
%> [b,c]
