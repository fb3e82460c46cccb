#ifndef MODES_H
#define MODES_H

#include "stst.h"

/* The compare hook: variables, then numbers by value, atoms, and compound terms. */
int32_t compare_symbols(void *context, const stst_token *left, const stst_token *right);

#endif
