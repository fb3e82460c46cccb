/* Between terms and the token arrays of stst.h. An atom's key is its number. */
#ifndef TOKENS_H
#define TOKENS_H

#include <stst.h>

#include "term.h"

typedef ARRAY(stst_token) Tokens;

/* The one array through which calls and answers cross, in both directions. */
extern Tokens tokens;

static inline Number number_of(stst_token token) {
  return (Number){token.kind == STST_FLOAT, {stst_integer_value(token)}};
}

/* Puts the arguments of a term in `tokens`. Cyclic and huge terms are errors. */
void flatten_arguments(Cell term);

/* The same for a tuple, and then a token for each of a list of delays. */
void flatten_answer(Cell tuple, Cell delays);

/* It flattens the arguments too. */
bool is_ground(Cell goal);

/* Puts one term in `tokens`, with no references. */
void spell_out(Cell term);

/* Builds the term whose arguments are in `tokens`. */
Cell build_term(Atom name, size_t arity);

/* The variables met by the last call of these three, as a tuple, in the order of their numbers. */
Cell variable_tuple(void);

/* Binds a tuple of distinct unbound variables to the terms in `tokens`. */
void bind_tuple(Cell tuple);

#endif
