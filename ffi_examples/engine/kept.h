/* Ground terms by reference. The engine keeps each one once, in its own cells and off the heap.
 * Reading one from a table then costs a look-up, and handing it back costs one token. */
#ifndef KEPT_H
#define KEPT_H

#include "term.h"

/* The term that a token of kind STST_REFERENCE names. */
Cell kept_term(uint64_t reference);

/* A kept term's reference stands before its functor. A number has that of the term around it. */
static inline uint64_t reference_of(Cell kept) { return cells_of(kept)[-1]; }

/* The hook of stst_options. */
void release_reference(void *context, uint64_t reference);

#endif
