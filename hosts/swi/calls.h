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

/* For the consumer that is being resumed. NULL if there is no memory. */
static inline reader *open_consumer(thread_space *space) {
  source resumed = innermost(space)->resumed;
  reading kind = space->entries[resumed.id].moded ? CONSUMING_SINGLY : CONSUMING;
  return open_reader(&space->readers, &space->host, kind, resumed.cursor);
}

/* Answers that must be joined in Prolog cannot be forwarded. */
static inline bool takes_forwarded(thread_space *space) {
  return !space->entries[innermost(space)->target.id].has_joins;
}

#endif
