#include "consult.h"

#include <stdlib.h>

#include "lexer.h"
#include "machine.h"
#include "parser.h"
#include "space.h"
#include "text.h"

typedef struct {
  const char *name;
  bool tables;
  uint32_t mode; /* 0 leaves it to the command line */
} Declaration;

static const Declaration declarations[] = {
    {"table", true, 0},
    {"use_variant_tabling", true, STST_VARIANT},
    {"use_subsumptive_tabling", true, STST_SUBSUMPTIVE},
    {"use_retroactive_tabling", true, STST_RETROACTIVE},
    {"use_retrosubsumptive_tabling", true, STST_RETROACTIVE},
    {"dynamic", false, 0},
    {"discontiguous", false, 0},
};

static Predicate *indicated_predicate(Cell indicator, const char *directive) {
  if (functor_of(indicator) == FUNCTOR(ATOM_SLASH, 2)) {
    Cell name = argument(indicator, 0), arity = argument(indicator, 1);
    if (tag_of(name) == TAG_FUNCTOR && tag_of(arity) == TAG_SMALL &&
        value_of(arity) <= STST_MAX_ARITY) {
      return define_predicate(FUNCTOR(name_of(name), value_of(arity)));
    }
  }
  die("%s expects Name/Arity, with an arity from 0 to %d, or a list of those", directive,
      STST_MAX_ARITY);
}

static void declare(const Declaration *declaration, Cell indicators, uint32_t default_mode) {
  static Cells pending;
  PUSH(pending, indicators);
  while (pending.count) {
    Cell term = POP(pending);
    if (functor_of(term) == FUNCTOR(ATOM_COMMA, 2) || functor_of(term) == FUNCTOR(ATOM_CONS, 2)) {
      PUSH(pending, argument(term, 1));
      PUSH(pending, argument(term, 0));
    } else if (term != ATOM(ATOM_NIL)) {
      Predicate *predicate = indicated_predicate(term, declaration->name);
      if (declaration->mode || (declaration->tables && !predicate->mode)) {
        predicate->mode = declaration->mode ? declaration->mode : default_mode;
        predicate->table = 0; /* an entry that a directive made has the old mode */
      }
    }
  }
}

static void run_directive(Cell goal, uint32_t default_mode) {
  Cell functor = functor_of(goal);
  for (size_t i = 0; i < sizeof declarations / sizeof *declarations; i++) {
    if (is_callable(goal) && arity_of(functor) &&
        !strcmp(atom_name(name_of(functor)), declarations[i].name)) {
      for (size_t j = 0; j < arity_of(functor); j++) {
        declare(&declarations[i], argument(goal, j), default_mode);
      }
      return;
    }
  }
  if (!solve(make_compound(ATOM_ONCE, 1, &goal), false)) die("this directive failed");
  check(stst_abolish_table(space, STST_ALL_TABLES)); /* later clauses may add answers */
}

void consult(const char *path, uint32_t default_mode) {
  char *text = read_file(path);
  start_lexer(text);
  for (Cell term; read_clause(&term); heap.count = 0) {
    Cell functor = functor_of(term);
    if (functor == FUNCTOR(ATOM_NECK, 1) || functor == FUNCTOR(ATOM_QUERY, 1)) {
      run_directive(argument(term, 0), default_mode);
    } else if (functor == FUNCTOR(ATOM_NECK, 2)) {
      add_clause(argument(term, 0), argument(term, 1));
    } else if (functor == FUNCTOR(ATOM_GRAMMAR, 2)) {
      die("grammar rules are not supported; write the clause with its two list arguments");
    } else {
      add_clause(term, ATOM(ATOM_TRUE));
    }
  }
  free(text);
}
