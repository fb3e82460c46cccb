/* Tabled calls, evaluated by the library's scheduler. Read this beside "Two layers" in stst.h. */
#ifndef TABLING_H
#define TABLING_H

#include "machine.h"

/* Batched scheduling gives a caller each answer at once; local, when its generator's loop ends. */
extern bool batched;

/* The table entry of a tabled predicate, which is made on first use. */
stst_table table_of(Predicate *predicate);

/* Pushes the bottom choice point, which runs the loop of STST_QUERY. */
void begin_query(void);

bool call_tabled(Predicate *predicate, Cell goal);

/* For tnot(Goal), or for \+ Goal, which waits only if it is truly recursive. */
bool call_negated(Predicate *predicate, Cell negation);

bool retry_loop(Choice *choice);
bool retry_answers(Choice *choice);

/* A frame's subgoal, with fresh variables, which variable_tuple then gives. */
Cell subgoal_of(const Predicate *predicate, stst_frame frame);

/* Binds a tuple of variables to the answer at a cursor, and adds its delay, if it has one, to the
 * context. Gives STST_OK, STST_WAIT or STST_DONE. */
stst_status read_answer(stst_cursor *cursor, Cell variables);

/* The goal at the end of a tabled clause. */
bool new_answer(Cell goal);

/* A cut tells the scheduler of each choice point that it removes. */
void cut_choice(const Choice *choice);

#endif
