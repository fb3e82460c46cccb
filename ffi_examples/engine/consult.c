#include "consult.h"

#include <stdlib.h>

#include "directives.h"
#include "lexer.h"
#include "machine.h"
#include "parser.h"
#include "text.h"

void consult_text(const char *text) {
  start_lexer(text);
  for (Cell term; exit_status < 0 && read_clause(&term); heap.count = 0) {
    Cell functor = functor_of(term);
    if (term == ATOM(ATOM_END_OF_FILE)) return;
    if (functor == FUNCTOR(ATOM_NECK, 1) || functor == FUNCTOR(ATOM_QUERY, 1)) {
      run_directive(argument(term, 0));
    } else if (functor == FUNCTOR(ATOM_NECK, 2)) {
      add_clause(argument(term, 0), argument(term, 1));
    } else if (functor == FUNCTOR(ATOM_GRAMMAR, 2)) {
      solve(make_compound(ATOM_RULE, 1, &term), false); /* see library.c */
    } else {
      add_clause(term, ATOM(ATOM_TRUE));
    }
  }
}

void consult(const char *path) {
  char *text = read_file(path);
  consult_text(text);
  free(text);
}
