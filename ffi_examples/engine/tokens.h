/* Between terms and the token arrays of stst.h. An atom's key is its number. */
#ifndef TOKENS_H
#define TOKENS_H

#include <stst.h>

#include "term.h"

typedef ARRAY(stst_token) Tokens;

/* The one array through which calls and answers cross, in both directions. */
extern Tokens tokens;

/* Puts the arguments of a term in `tokens`. Cyclic and huge terms are errors. */
void flatten_arguments(Cell term);

/* Puts one term in `tokens`. */
void flatten_term(Cell term);

/* Builds the term whose arguments are in `tokens`. */
Cell build_term(Atom name, size_t arity);

/* The variables met by the last call of either, as a tuple, in the order of their numbers. */
Cell variable_tuple(void);

/* Binds a tuple of distinct unbound variables to the terms in `tokens`. */
void bind_tuple(Cell tuple);

#endif
