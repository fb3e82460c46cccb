/* Argument modes: SWI-Prolog's order of terms for min and max, and the two ends of a join that is
 * computed in Prolog. */

#ifndef MODES_H
#define MODES_H

#include "space.h"

/* The `compare` hook of stst_options. */
int32_t compare_symbols(void *context, const stst_token *left, const stst_token *right);

void install_modes(void);

#endif
