/* Argument modes, as in `:- table distance(_,_,min)`. The library applies all but the joins that
 * are written in Prolog. */
#ifndef MODES_H
#define MODES_H

#include "program.h"

typedef struct Modes {
  uint32_t flags;  /* STST_MODES_APART or 0 */
  uint32_t *kinds; /* by argument: an STST_MODE_ constant */
  Cell *joins;     /* by argument: the functor of a lattice's join/3 or a partial order's test/2 */
} Modes;

void init_modes(void);

Modes *new_modes(size_t arity);
const char *name_of_argument_mode(uint32_t kind);

/* Reads the head in a table directive. Gives NULL if every argument is an index. */
Modes *parse_modes(Cell head);

/* Whether a table with argument modes may call this predicate. Then it must give no answer before
 * it is complete. Its caller could start that table, which would have to wait for this one, and so
 * join a component outside its recursion and show its interim answers there. */
bool serves_modes(const Predicate *predicate);

/* Checks the call that is in `tokens`. */
void require_free_moded_arguments(const Predicate *predicate);

/* After STST_JOIN: goes on by joining the answer that is in `tokens` with the present one. */
bool join_answer(const Predicate *predicate, stst_frame frame, Cell answer);

#endif
