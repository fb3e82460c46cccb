/* Predicates and their clauses. */
#ifndef PROGRAM_H
#define PROGRAM_H

#include <stst.h>

#include "term.h"

typedef struct {
  Frozen *code;        /* the head and the body */
  Cell first_functor;  /* of the first argument; 0 if that is a variable or missing */
  Location location;
  bool has_cut;
} Clause;

typedef struct Predicate {
  Cell functor;
  struct Predicate *same_name;
  bool (*builtin)(Cell goal); /* or NULL */
  ARRAY(Clause) clauses;
  struct Index *indexes;
  uint32_t mode;    /* STST_VARIANT, STST_SUBSUMPTIVE or STST_RETROACTIVE; 0 if not tabled */
  stst_table table; /* 0 until the first call */
} Predicate;

/* NULL if the predicate is unknown. */
static inline Predicate *find_predicate(Cell functor) {
  Predicate *predicate = atoms.items[name_of(functor)].predicates;
  while (predicate && predicate->functor != functor) predicate = predicate->same_name;
  return predicate;
}

/* Finds or makes a predicate. It is an error if that is built in. */
Predicate *define_predicate(Cell functor);

void add_clause(Cell head, Cell body);

/* Whether a goal holds a cut that reaches its clause: one not in a condition, \+ or call/1. */
bool has_cut(Cell goal);

#endif
