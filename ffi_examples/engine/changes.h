/* Incremental tables: the library hears who reads a dynamic predicate, and what changes in it. */
#ifndef CHANGES_H
#define CHANGES_H

#include "program.h"

/* The entry whose subgoals are the calls of a dynamic predicate, which is made on first use. */
stst_table facts_of(Predicate *predicate);

/* Call it before running or reading the clauses of a dynamic predicate. */
void note_reading(Predicate *predicate, Cell goal);

/* `how` is STST_ADDED or STST_REMOVED. */
void note_change(Predicate *predicate, const Clause *clause, uint32_t how);

#endif
