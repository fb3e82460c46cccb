/* The foreign predicates that evaluation.pl runs a tabled call with. */

#ifndef CALLS_H
#define CALLS_H

#include "space.h"

/* The caller's side: calls.c. */
void install_calls(void);

/* The generator's side: answers.c. */
void install_answers(void);

/* Appends a token for each element of a list. */
bool add_delays(token_array *tokens, term_t delays);

/* NULL after raising an exception. */
suspension *recorded_suspension(term_t resume);

#endif
