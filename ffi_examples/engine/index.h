/* Finds the clauses that may match a goal, through indexes on any argument, built on demand. */
#ifndef INDEX_H
#define INDEX_H

#include "program.h"

#define NO_CLAUSE UINT32_MAX

/* Two chains of clause numbers, which are merged in the order of the program. */
typedef struct {
  Predicate *predicate;
  struct Index *index; /* links both; if NULL, `keyed` runs through every clause */
  uint32_t keyed;      /* the clauses with the goal's key */
  uint32_t open;       /* the clauses with a variable in the place of the key */
  uint32_t end;        /* the clauses from here on came after the call */
  uint64_t retracts;   /* the predicate's, before the call */
  Cell first_functor;  /* the goal's */
} Candidates;

/* False if there are none. Otherwise the clauses keep their numbers until close_candidates. */
bool open_candidates(Predicate *predicate, Cell goal, Candidates *candidates);

static inline void close_candidates(Candidates *candidates) { candidates->predicate->readers--; }

static inline bool has_candidates(const Candidates *candidates) {
  return candidates->keyed < candidates->end || candidates->open < candidates->end;
}

/* There must be one. */
Clause *take_candidate(Candidates *candidates);

/* Adds the newest clause, which has this head, to the indexes. */
void index_clause(Predicate *predicate, Cell head);

void drop_indexes(Predicate *predicate);

static inline Cell first_functor(Cell goal) {
  if (!is_compound(goal) || tag_of(argument(goal, 0)) == TAG_REF) return 0;
  return functor_of(argument(goal, 0));
}

#endif
