/* The places in clauses that continuations.pl found harmless to suspend at. A suspension that has
 * only such frames needs no look at its code. */

#ifndef HARMLESS_H
#define HARMLESS_H

#include <SWI-Prolog.h>
#include <stdbool.h>

typedef struct {
  atom_t clause; /* registered, or 0 */
  int64_t counter;
} code_place;

enum { HARMLESS_SETS = 256, HARMLESS_WAYS = 4 };

/* A cache: forgetting a place only costs time. */
typedef struct {
  code_place sets[HARMLESS_SETS][HARMLESS_WAYS];
} harmless_places;

void forget_harmless(harmless_places *known);

/* `frame` is an element of the list in a continuation. */
bool note_harmless(harmless_places *known, term_t frame);

bool all_harmless(harmless_places *known, term_t frames);

#endif
