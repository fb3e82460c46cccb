/* Strings, big integers and rationals as the bytes of STST_BLOB, one spelling for each value. */

#ifndef BLOBS_H
#define BLOBS_H

#include <SWI-Prolog.h>

#include "host.h"

/* NULL if there is no memory. */
char *new_blob(term_t term, size_t *size);
char *copy_blob(const void *bytes, size_t size);
void free_blob(char *bytes);

bool unify_blob(term_t term, stst_token token);

#endif
