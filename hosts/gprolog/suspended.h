/* Suspended continuations. The library knows each by its address. */

#ifndef SUSPENDED_H
#define SUSPENDED_H

#include "terms.h"

typedef struct continuation {
  token_array terms;
  struct continuation *next, **link; /* among those with delays; `link` is NULL in the others */
} continuation;

/* A collection must hear of their delays. */
extern continuation *continuations_with_delays;

/* Copies the arguments of `saved`, of which `delays` is one. */
uint64_t keep_continuation(PlTerm saved, PlTerm delays);

/* The list of those arguments. */
PlTerm build_continuation(uint64_t word);

void free_continuation(uint64_t word);

#endif
