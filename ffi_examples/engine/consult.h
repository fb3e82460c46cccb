/* Loads source files: their clauses and directives. */
#ifndef CONSULT_H
#define CONSULT_H

#include <stdint.h>

/* `:- table` gives a predicate `default_mode`. */
void consult(const char *path, uint32_t default_mode);

#endif
