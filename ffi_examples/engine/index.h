/* Finds the clauses that may match a goal, through indexes on any argument, built on demand. */
#ifndef INDEX_H
#define INDEX_H

#include "program.h"

#define NO_CLAUSE UINT32_MAX

/* Two chains of clause numbers, which are merged in the order of the program. */
typedef struct {
  const Predicate *predicate;
  const uint32_t *next; /* the links of both; if NULL, `keyed` runs through every clause */
  uint32_t keyed;       /* the clauses with the goal's key */
  uint32_t open;        /* the clauses with a variable in the place of the key */
  Cell first_functor;   /* the goal's */
} Candidates;

void find_candidates(Predicate *predicate, Cell goal, Candidates *candidates);

static inline bool has_candidates(const Candidates *candidates) {
  return candidates->keyed != NO_CLAUSE || candidates->open != NO_CLAUSE;
}

/* There must be one. */
const Clause *take_candidate(Candidates *candidates);

void drop_indexes(Predicate *predicate);

static inline Cell first_functor(Cell goal) {
  if (!is_compound(goal) || tag_of(argument(goal, 0)) == TAG_REF) return 0;
  return functor_of(argument(goal, 0));
}

#endif
