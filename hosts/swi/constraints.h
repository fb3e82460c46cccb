/* Calls and answers with attributed variables leave the usual road here, for constraints.pl. */

#ifndef CONSTRAINTS_H
#define CONSTRAINTS_H

#include "space.h"

/* Set for good when any thread has met one. From then on answers are not forwarded. */
extern atomic_bool constraints_in_use;

/* The name of the term that holds an answer's first value and its attributes. */
extern atom_t constraint_mark;

void install_constraints(void);

/* After flatten_arguments has failed: if an attributed variable was why, drops the exception and
 * makes `outcome` the atom `constrained`. */
bool unify_constrained(thread_space *space, term_t outcome);

static inline bool is_constrained(const reader *reader) {
  return constraints_in_use && reader->places.count > 0 && reader->next->kind == STST_FUNCTOR &&
         reader->next->value == constraint_mark;
}

/* Makes `step` constrained(Stored, Template, Delay) for the reader's next answer, and passes it. */
bool unify_constrained_answer(thread_space *space, reader *reader, term_t variables, term_t step);

/* Makes `work` forward(Wanted, Answer) again, for a suspension that has only a pattern. */
bool put_pattern(thread_space *space, const suspension *suspended, stst_frame source, term_t work);

#endif
