/* Remembers where a walk first met each of some terms. */

#ifndef SEEN_H
#define SEEN_H

#include <stddef.h>
#include <stdint.h>

/* Starts a walk. */
void forget_seen(void);

/* Gives `place` for a term that is new, and -1 if there is no memory. */
ptrdiff_t first_seen_at(uint64_t term, uint32_t place);

#endif
