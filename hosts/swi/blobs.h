/* Strings, big integers and rationals as the bytes of STST_BLOB, one spelling for each value. */

#ifndef BLOBS_H
#define BLOBS_H

#include <SWI-Prolog.h>

#include "host.h"

/* From malloc, or NULL if there is no memory. */
char *new_blob(term_t term, size_t *size);

bool unify_blob(term_t term, stst_token token);

#endif
