/* What the SWI-Prolog and GNU Prolog bindings share: the protocol of stst.h under local
 * scheduling, turned into steps that a failure-driven Prolog loop can follow. */

#ifndef HOST_H
#define HOST_H

#include <stdbool.h>

#include "stst.h"

/* Makes room for `needed` elements in a malloc'd array. False if there is no memory. */
#define HOST_RESERVE(array, capacity, needed) \
  ((needed) <= (capacity) || host_grow(&(array), &(capacity), (needed), sizeof *(array)))

bool host_grow(void *array, size_t *capacity, size_t needed, size_t element_size);

typedef struct {
  stst_token *items;
  size_t length, capacity;
} token_array;

/* The loop of one generator or, if that is STST_UPDATE_RUN, of the updates of monotonic tables. */
typedef struct {
  stst_call_info call;
  stst_generator owner; /* whose code the loop is running now */
  bool comes_first;     /* it only does what must be done before the call can be made */
} host_loop;

typedef struct {
  stst_space *space;
  void (*free_continuation)(uint64_t word);
  token_array tokens; /* the call or answer that is crossing */
  host_loop *loops;   /* innermost last */
  size_t depth, loop_capacity;
  stst_update update; /* of the latest STEP_DERIVE or STEP_EXTEND */
  bool has_awaited;
} host;

/* A tabled call is any number of the first five steps, then one of the last three. */
typedef enum {
  STEP_RUN,     /* run the call's clauses, and insert their answers in `frame` */
  STEP_RESTART, /* as STEP_RUN, for another subgoal; `word` is its table's */
  STEP_RESUME,  /* run the continuation `word` with each answer of `cursor` */
  STEP_DERIVE,  /* solve the goal in host->tokens, of the table `word`; stst_derive its answers */
  STEP_EXTEND,  /* run the continuation `word`, from host_await, with the answer in host->tokens */
  STEP_REPEAT,  /* make the call again */
  STEP_LOAD,    /* continue with each answer of `cursor` */
  STEP_WAIT,    /* suspend the continuation on `cursor` */
} host_step_kind;

typedef struct {
  host_step_kind kind;
  bool last;
  bool pruned; /* the caller's generator was converted meanwhile: its clauses should stop */
  stst_frame frame;
  stst_cursor cursor;
  uint64_t word;
} host_step;

typedef struct {
  const char *name;
  uint64_t value;
} host_statistic;

enum { HOST_STATISTICS = 11 };

void host_close(host *host);

/* Whose clause is running. */
static inline stst_generator host_owner(const host *host) {
  return host->depth > 0 ? host->loops[host->depth - 1].owner : STST_QUERY;
}

/* Whether the innermost loop is that of STST_REFRESH. After an error in it, other than for lack of
 * resources, make the call again. */
static inline bool host_is_refreshing(const host *host) {
  const host_loop *loop = &host->loops[host->depth - 1];
  return loop->comes_first && loop->call.generator != STST_UPDATE_RUN;
}

/* `mode` is "variant", "subsumptive" or "retroactive". `word` comes back with STEP_RESTART. */
stst_status host_new_table(host *host, uint64_t name, uint32_t arity, const char *mode,
                           uint64_t word, stst_table *table);

/* The STST_MODE_ constant for "index", "min" and so on, or 0. */
uint32_t host_argument_mode(const char *name);

/* The names of constants that the library gave. */
const char *host_argument_mode_name(uint32_t mode);
const char *host_mode_name(uint32_t mode);

/* Calls host->tokens. Unless `step` is the last, host_next_step or host_cut must follow. */
stst_status host_call(host *host, stst_table table, host_step *step);

/* As host_call, for the negation of a ground call: its one answer, if any, has no bindings. */
stst_status host_call_negated(host *host, stst_table table, host_step *step);

/* As host_call, in place of host_suspend, for a call on `frame` whose continuation may not be
 * suspended. If the last step is STEP_WAIT again, the call depends on the clause that made it. */
stst_status host_demand(host *host, stst_frame frame, stst_cursor cursor, host_step *step);

/* As host_call, but only brings monotonic tables up to date. Its last step is STEP_REPEAT. */
stst_status host_update(host *host, host_step *step);

/* The next step of the innermost call. An error ends the call. */
stst_status host_next_step(host *host, host_step *step);

/* Ends the calls beyond the outermost `depth`, for an exception. */
void host_cut(host *host, size_t depth);

/* Suspends the continuation `word`, which belongs to the space from here on. */
stst_status host_suspend(host *host, stst_cursor cursor, uint64_t word);

/* stst_await for the call in host->tokens. The continuation `word` is freed unless it is taken. */
stst_status host_await(host *host, stst_table table, uint64_t word);

/* Inserts host->tokens, or derives it for STST_UPDATE_RUN. STST_PRUNED if the generator needs no further answer. */
stst_status host_insert(host *host, stst_frame frame);

/* Reads into `tokens`, which grows to fit: one answer or, given `count`, as many as are there. */
stst_status host_read(host *host, stst_cursor *cursor, token_array *tokens, size_t *count);

/* After STST_JOIN: reads the stored answer that host->tokens is to be joined with. */
stst_status host_present_answer(host *host, stst_frame frame, token_array *present);

/* stst_get_residual into `*literals`, which starts as NULL. The caller frees it, in any case. */
stst_status host_residual(host *host, uint64_t delay, stst_literal **literals, size_t *count);

/* Reads a frame's subgoal into host->tokens. */
stst_status host_subgoal(host *host, stst_frame frame);

stst_status host_statistics(host *host, stst_table table, host_statistic out[HOST_STATISTICS]);

typedef struct {
  char *items;
  size_t length, capacity;
} text_array;

/* A writer for stst_report, whose context is a text_array. */
int32_t host_append_text(void *context, const char *text, size_t length);

/* The name of the Prolog error for a negative status. */
const char *host_error_name(stst_status status);

/* Copies a name for the name_key hook. */
size_t host_copy_name(const char *text, size_t length, char *name, size_t capacity);

/* Empties `tokens`, and gives back the memory that a huge term took. */
void host_clear_tokens(token_array *tokens);

/* Appends a token; `pending` more are sure to follow. Errors are not known to stst_message. */
static inline stst_status host_add_token(token_array *tokens, stst_token token, size_t pending) {
  if (tokens->length + pending >= STST_MAX_TOKENS) return STST_ERROR_LIMIT;
  if (!HOST_RESERVE(tokens->items, tokens->capacity, tokens->length + 1)) return STST_ERROR_MEMORY;
  tokens->items[tokens->length++] = token;
  return STST_OK;
}

#endif
