/* Tabled calls, evaluated by the library's scheduler. Read this beside "Two layers" in stst.h. */
#ifndef TABLING_H
#define TABLING_H

#include "machine.h"

/* Batched scheduling gives a caller each answer at once; local, when its generator's loop ends. */
extern bool batched;

void init_tabling(void);

/* Pushes the bottom choice point, which runs the loop of STST_QUERY. */
void begin_query(void);

bool call_tabled(Predicate *predicate, Cell goal);
bool retry_loop(Choice *choice);
bool retry_answers(Choice *choice);

/* The goal at the end of a tabled clause. */
bool new_answer(Cell goal);

bool owner_is_running(void);

/* A cut tells the scheduler of each choice point that it removes, and of its barrier. */
void cut_choice(const Choice *choice);
void drop_waiters(Barrier barrier);

Guard new_guard(Barrier barrier);

/* Whether the guarded alternative may be taken. It is an error if that cannot be known yet. */
bool may_pass(Guard guard);

#endif
