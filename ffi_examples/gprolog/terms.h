/* GNU Prolog terms to tokens and back, without recursion. Errors are thrown as Prolog errors. */

#ifndef TERMS_H
#define TERMS_H

#define __GPROLOG_FOREIGN_STRICT__
#include <gprolog.h>

#include "host.h"

/* Flattens the elements of a proper list. */
void flatten_list(PlTerm list, token_array *tokens);

/* The variables of the list that was last flattened, in the order of their numbers. */
PlTerm flattened_variables(void);

/* The list of the terms that `tokens` holds. */
PlTerm build_list(const token_array *tokens);

#endif
