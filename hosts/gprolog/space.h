/* GNU Prolog has one thread and never collects atoms, so there is one space, and its keys need no
 * holding. */

#ifndef SPACE_H
#define SPACE_H

#include "overrides.h"
#include "terms.h"

extern host gprolog;

/* Makes a call that uses the space, and gives its status. */
#define UNCHECKED(call) (hold_interrupts(), after_call(call))

/* The same, but an error is thrown. */
#define CHECKED(call) check(UNCHECKED(call))

static inline stst_status after_call(stst_status status) {
  allow_interrupts();
  return status;
}

/* Ends the loops that an exception has left, as stst_unwind/0 does. */
void unwind(void);

void throw_error(PlTerm formal, const char *message);

/* The message is that of the space's latest error. */
void throw_with_cause(PlTerm formal);

void throw_status(stst_status status);

static inline stst_status check(stst_status status) {
  if (status < 0) throw_status(status);
  return status;
}

#endif
