/* The standard order of terms: variables, numbers, atoms, and then compound terms. */
#ifndef ORDER_H
#define ORDER_H

#include "term.h"

/* Below, at or above 0, as `a` is before, identical to or after `b`. */
int compare_terms(Cell a, Cell b);

void sort_terms(Cells *terms, bool unique);

#endif
