/* GNU Prolog terms to tokens and back, without recursion. Errors are thrown as Prolog errors. */

#ifndef TERMS_H
#define TERMS_H

#define __GPROLOG_FOREIGN_STRICT__
#include <gprolog.h>

#include "host.h"

enum { MAX_ARITY = 255 };

void no_memory(void);

/* Flattens the arguments of a goal. */
void flatten_arguments(PlTerm goal, token_array *tokens);

/* The same, for terms that only build_list will read. What was one compound term stays one, as
 * setarg/3 can tell. */
void flatten_with_sharing(PlTerm goal, token_array *tokens);

/* Throws nothing. Where it succeeds, `tokens->items` is not NULL. */
bool try_flatten(const PlTerm *terms, int count, token_array *tokens);

/* Flattens the elements of a proper list. */
void flatten_list(PlTerm list, token_array *tokens);

/* The same, and then a token for each of a list of delays. */
void flatten_answer(PlTerm answer, PlTerm delays, token_array *tokens);

/* The list of the variables that were last flattened or built, in the order of their numbers. */
PlTerm numbered_variables(void);

/* The list of the terms that `tokens` holds. */
PlTerm build_list(const token_array *tokens);

/* Binds a list of distinct variables to the terms that `tokens` holds. */
PlBool bind_list(PlTerm list, const token_array *tokens);

/* `name` must last. */
PlTerm compound(const char *name, int arity, const PlTerm *arguments);

PlTerm atom(const char *name);

#endif
