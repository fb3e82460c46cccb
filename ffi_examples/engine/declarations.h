/* The directives that declare predicates: table and its kin, dynamic and discontiguous. */
#ifndef DECLARATIONS_H
#define DECLARATIONS_H

#include "term.h"

/* The mode of a plain `:- table`. */
extern uint32_t default_mode;

/* STST_VARIANT, STST_SUBSUMPTIVE or STST_RETROACTIVE; 0 for any other name. */
uint32_t mode_named(const char *name);
const char *name_of_mode(uint32_t mode);

/* False if the goal is no declaration. */
bool run_declaration(Cell goal);

#endif
