/* The space that every test starts with, and shorthand for calls on it. After the test the space
 * is closed, and every key that was held must have been released. */

#ifndef HOST_H
#define HOST_H

#include <stdatomic.h>

#include "check.h"
#include "stst.h"
#include "text.h"

extern _Thread_local stst_space *space;

/* Holds less releases, over all spaces with the default hooks. */
extern atomic_long holds;

extern const uint32_t modes[3];

#define OK(call) check_status(__FILE__, __LINE__, #call, call, STST_OK, "")

/* The call must give this error, with a message that contains `cause`. */
#define REFUSED(call, status, cause) check_status(__FILE__, __LINE__, #call, call, status, cause)

void check_status(const char *file, int line, const char *what, stst_status actual,
                  stst_status expected, const char *cause);

stst_options default_options(void);

/* Closes this thread's space, if it has one, and opens another. */
void open_space(stst_options options);
void close_space(void);

stst_table new_table(const char *name, uint32_t arity, uint32_t mode);
stst_table configured_table(const char *name, uint32_t arity, uint32_t mode, uint32_t flags);
stst_call_info search(stst_table table, const char *arguments);
stst_call_info call(stst_table table, const char *arguments);
stst_status insert(stst_frame frame, const char *bindings);
stst_status insert_pair(stst_frame frame, int64_t first, int64_t second);
stst_frame_info frame_info(stst_frame frame);
stst_statistics statistics(stst_table table);

/* Makes a generator, inserts such answers as "1,a 2,b", and completes it. */
stst_call_info solved(stst_table table, const char *arguments, const char *bindings);

/* The text lasts until the next call. */
const char *subgoal(stst_frame frame);

/* Of the answer at a cursor. */
stst_token first_token(stst_cursor cursor);

/* Reads a cursor dry: "1,a; 2,b; wait", or "yes; done". The text lasts until the next call. */
const char *drain(stst_cursor *cursor);

/* As drain, on a copy of the cursor. */
const char *answers(stst_cursor cursor);

size_t count_answers(stst_cursor cursor);

/* The text lasts until the next call. */
const char *show(stst_table table, uint32_t format);

/* A writer for stst_show_table that adds the lengths to the size_t at `context`. */
int32_t count_bytes(void *context, const char *piece, size_t length);

#endif
