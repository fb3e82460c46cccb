/* Monotonic tables. The library keeps each clause's continuation at every call that may get further
 * answers, and has the engine run it with each of them. */
#ifndef UPDATES_H
#define UPDATES_H

#include "machine.h"

void init_updates(void);

/* Does the next task of a CHOICE_UPDATE. After the last, its continuation goes on. */
bool retry_update(void);

/* In an update, hands the library the continuation of a call, which must then fail. False if the
 * call has to be made as usual. */
bool await(stst_table table, Cell goal);

#endif
