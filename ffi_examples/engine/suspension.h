/* Suspended consumers, and what they mean for the cuts in their continuations. */
#ifndef SUSPENSION_H
#define SUSPENSION_H

#include "machine.h"

/* Gives the scheduler a copy of the running continuation, for the later answers of a call. */
void suspend(const Choice *call);

/* Copies the running continuation and a call's variables, and gives a word for the copy. */
uint64_t keep_continuation(Cell variables);

/* For STST_RESUME: makes the copy the running continuation, and gives the call's variables. */
Cell resume(uint64_t word, stst_generator owner);

/* For STST_DROP. */
void drop(uint64_t word);

void visit_suspensions(void (*visit)(const Frozen *copy));

bool has_cut_ahead(void);

/* The barrier of the nearest GUARDED cut in the running continuation, or 0. */
Barrier guarded_cut_ahead(void);

/* A cut drops the consumers that were suspended on their way to it. */
void drop_waiters(Barrier barrier);

/* A generator stops when it is converted or taken over. Its calls then fail instead of waiting. */
bool owner_is_running(void);

Guard new_guard(Barrier barrier);

/* Whether the guarded alternative may be taken. It is an error if that cannot be known yet. */
bool may_pass(Guard guard);

#endif
