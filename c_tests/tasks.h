/* Shorthand for following the scheduler's protocol by hand. */

#ifndef TASKS_H
#define TASKS_H

#include "host.h"

#define EXPECT_TASK(generator, kind) expect_task(__FILE__, __LINE__, generator, kind)

/* The loop must drop what it has left and complete, with nothing more to run. */
#define EXPECT_COMPLETION(generator) expect_completion(__FILE__, __LINE__, generator)

stst_task expect_task(const char *file, int line, stst_generator generator, uint32_t kind);
void expect_completion(const char *file, int line, stst_generator generator);

/* Takes the task that runs a new generator's clauses. */
stst_call_info begin(stst_call_info info);

/* Calls a new subgoal, and begins it. */
stst_call_info start(stst_table table, const char *arguments);

stst_consumer suspend(stst_generator owner, stst_cursor cursor, uint64_t word);

#endif
