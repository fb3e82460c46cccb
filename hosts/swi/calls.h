/* The foreign predicates that evaluation.pl runs a tabled call with. */

#ifndef CALLS_H
#define CALLS_H

#include "space.h"

/* The caller's side: calls.c. */
void install_calls(void);

/* The generator's side: answers.c. */
void install_answers(void);

static inline activity *innermost(thread_space *space) {
  return &space->activities[space->host.depth - 1];
}

/* Answers that must be joined in Prolog cannot be forwarded. */
static inline bool takes_forwarded(thread_space *space) {
  return !space->entries[innermost(space)->target.id].has_joins;
}

#endif
