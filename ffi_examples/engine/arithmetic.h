/* Arithmetic on 64-bit integers and doubles. Overflow is an error. */
#ifndef ARITHMETIC_H
#define ARITHMETIC_H

#include "term.h"

void init_arithmetic(void);
Number evaluate(Cell expression);

/* Below, at or above 0, as `a` is below, at or above `b`. */
int compare_numbers(Number a, Number b);

#endif
