/* The standard order of terms: variables, numbers, atoms, and then compound terms. */
#ifndef ORDER_H
#define ORDER_H

#include <stst.h>

#include "term.h"

/* The `compare` hook of stst_options, for the argument modes min and max. */
int32_t compare_symbols(void *context, const stst_token *a, const stst_token *b);

/* Below, at or above 0, as `a` is before, identical to or after `b`. */
int compare_terms(Cell a, Cell b);

void sort_terms(Cells *terms, bool unique);

#endif
