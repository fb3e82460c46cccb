/* Dynamic predicates: assertz/1, retract/1 and clause/2. A call sees the clauses that were there
 * when it began. */
#ifndef DATABASE_H
#define DATABASE_H

#include "machine.h"

void init_database(void);

bool retry_matches(Choice *choice);

#endif
