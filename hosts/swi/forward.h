/* When a tabled call ends its clause, each of its answers is at once an answer of the clause. They
 * then go from table to table as tokens, and no term is built. */

#ifndef FORWARD_H
#define FORWARD_H

#include "host.h"

/* Scratch space, kept between uses. */
typedef struct {
  token_array pattern; /* the clause's answer; its first `holes` variables are the call's */
  const stst_token *first;
  size_t holes, variables;
  const stst_token **bindings; /* where each hole's term starts in the call's answer, and the end */
  uint32_t *numbers;           /* of each variable in the new answer, from 1; 0 if not yet met */
  size_t binding_capacity, number_capacity;
  token_array answers; /* not yet inserted */
  size_t count;
} forwarder;

void close_forwarder(forwarder *forwarder);

/* After `pattern` was given the arguments of forward(Wanted, Answer), two templates. */
stst_status start_forwarding(forwarder *forwarder);

/* Adds to `answers` what the call's answer at `*tokens` makes of the pattern, and moves that on.
 * Errors are not known to stst_message. */
stst_status forward_answer(forwarder *forwarder, const stst_token **tokens);

#endif
