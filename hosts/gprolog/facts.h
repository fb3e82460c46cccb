#ifndef FACTS_H
#define FACTS_H

#include <stdbool.h>

/* An update is about to run a dynamic predicate's clauses, which is no reading by a table. */
extern bool derives_facts;

#endif
