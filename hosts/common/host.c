#include "host.h"

#include <stdlib.h>

enum { KEPT_TOKENS = 1 << 16 };

bool host_grow(void *array, size_t *capacity, size_t needed, size_t element_size) {
  size_t wanted = needed > 2 * *capacity ? needed : 2 * *capacity;
  void *items;
  memcpy(&items, array, sizeof items);
  items = realloc(items, wanted * element_size);
  if (!items) return false;
  memcpy(array, &items, sizeof items);
  *capacity = wanted;
  return true;
}

void host_clear_tokens(token_array *tokens) {
  tokens->length = 0;
  if (tokens->capacity <= KEPT_TOKENS) return;
  free(tokens->items);
  *tokens = (token_array){0};
}

int32_t host_append_text(void *context, const char *text, size_t length) {
  text_array *all = context;
  if (!HOST_RESERVE(all->items, all->capacity, all->length + length + 1)) return 1;
  memcpy(all->items + all->length, text, length);
  all->length += length;
  return 0;
}

const char *host_error_name(stst_status status) {
  if (status == STST_ERROR_MEMORY) return "resource_error";
  if (status == STST_ERROR_LIMIT || status == STST_ERROR_TERM || status == STST_ERROR_STATE ||
      status == STST_ERROR_FORMAT)
    return "representation_error";
  return "system_error";
}

size_t host_copy_name(const char *text, size_t length, char *name, size_t capacity) {
  if (capacity > 0) memcpy(name, text, length < capacity ? length : capacity);
  return length;
}

static const char *const table_modes[] = {
    [STST_VARIANT] = "variant",
    [STST_SUBSUMPTIVE] = "subsumptive",
    [STST_RETROACTIVE] = "retroactive",
    NULL,
};

static const char *const argument_modes[] = {
    [STST_MODE_INDEX] = "index", [STST_MODE_MIN] = "min",         [STST_MODE_MAX] = "max",
    [STST_MODE_ALL] = "all",     [STST_MODE_SUM] = "sum",         [STST_MODE_LAST] = "last",
    [STST_MODE_FIRST] = "first", [STST_MODE_LATTICE] = "lattice", NULL,
};

/* The constants count from 1. */
static uint32_t constant_named(const char *const *names, const char *name) {
  for (uint32_t constant = 1; names[constant]; constant++)
    if (strcmp(names[constant], name) == 0) return constant;
  return 0;
}

uint32_t host_argument_mode(const char *name) { return constant_named(argument_modes, name); }

const char *host_argument_mode_name(uint32_t mode) { return argument_modes[mode]; }

const char *host_mode_name(uint32_t mode) { return table_modes[mode]; }

stst_status host_new_table(host *host, uint64_t name, uint32_t arity, const char *mode,
                           uint64_t word, stst_table *table) {
  uint32_t constant = constant_named(table_modes, mode);
  stst_status status = stst_new_table_entry(host->space, name, arity, constant, table);
  return status < 0 ? status : stst_set_word(host->space, *table, word);
}

/* Asks for a task that the Prolog side has to do. */
static stst_status next_task(host *host, stst_generator generator, stst_task *task) {
  for (;;) {
    stst_status status = stst_next_task(host->space, generator, task);
    if (status < 0 || task->kind != STST_DROP) return status;
    host->free_continuation(task->word);
  }
}

void host_cut(host *host, size_t depth) {
  if (depth >= host->depth) return;
  while (host->depth > depth) stst_cut(host->space, host->loops[--host->depth].call.generator);
  if (depth == 0) {
    stst_cut(host->space, STST_QUERY);
    /* No loop is left to hear of the dropped continuations. */
    stst_task task;
    next_task(host, STST_QUERY, &task);
  }
}

static stst_status next_update(host *host, stst_update *update) {
  token_array *tokens = &host->tokens;
  for (;;) {
    stst_status status =
        stst_next_update(host->space, update, tokens->items, tokens->capacity, &tokens->length);
    if (status == STST_ERROR_BUFFER) {
      if (!HOST_RESERVE(tokens->items, tokens->capacity, tokens->length)) return STST_ERROR_MEMORY;
    } else if (status < 0 || update->kind != STST_DROP) {
      return status;
    } else {
      host->free_continuation(update->word);
    }
  }
}

void host_close(host *host) {
  host_cut(host, 0);
  if (host->has_awaited) {
    stst_abolish_subgoals(host->space, STST_ALL_TABLES, NULL, 0, 0);
    next_update(host, &(stst_update){0});
  }
  stst_close(host->space);
  free(host->tokens.items);
  free(host->loops);
}

/* After its loop, a generator is either complete or waits for an older one. */
static stst_status last_step(host *host, const stst_call_info *call, bool completed, host_step *step) {
  stst_frame_info info = {.size = sizeof info, .state = STST_COMPLETE};
  stst_status status = completed ? STST_OK : stst_get_frame_info(host->space, call->frame, &info);
  bool complete = info.state == STST_COMPLETE || info.state == STST_COMPILED;
  *step = (host_step){
      .kind = complete ? STEP_LOAD : STEP_WAIT,
      .last = true,
      .pruned = host->depth > 0 && stst_running(host->space, host_owner(host)) == STST_PRUNED,
      .frame = call->frame,
      .cursor = call->cursor,
  };
  return status;
}

static stst_status update_step(host *host, host_step *step) {
  const stst_update *update = &host->update;
  stst_status status = next_update(host, &host->update);
  if (status < 0) {
    host_cut(host, host->depth - 1);
  } else if (update->kind == STST_COMPLETED) {
    host->depth--;
    *step = (host_step){.kind = STEP_REPEAT, .last = true};
  } else {
    *step = (host_step){.kind = update->kind == STST_RESUME ? STEP_EXTEND : STEP_DERIVE, .word = update->word};
  }
  return status;
}

stst_status host_next_step(host *host, host_step *step) {
  host_loop *loop = &host->loops[host->depth - 1];
  if (loop->call.generator == STST_UPDATE_RUN) return update_step(host, step);
  stst_task task;
  stst_status status = next_task(host, loop->call.generator, &task);
  if (status < 0) {
    host_cut(host, host->depth - 1);
    return status;
  }
  if (task.kind == STST_COMPLETED || task.kind == STST_RETURN) {
    host->depth--;
    if (!loop->comes_first) return last_step(host, &loop->call, task.kind == STST_COMPLETED, step);
    *step = (host_step){.kind = STEP_REPEAT, .last = true};
    return STST_OK;
  }
  loop->owner = task.generator;
  bool is_own = task.generator == loop->call.generator && !loop->comes_first;
  *step = (host_step){
      .kind = task.kind == STST_RESUME ? STEP_RESUME : is_own ? STEP_RUN : STEP_RESTART,
      .frame = task.frame,
      .cursor = task.consumer,
      .word = task.word,
  };
  return STST_OK;
}

/* The next loop, whose `call` the library is to fill in. NULL if there is no memory. */
static stst_call_info *new_call(host *host) {
  if (!HOST_RESERVE(host->loops, host->loop_capacity, host->depth + 1)) return NULL;
  return &host->loops[host->depth].call;
}

static stst_status open_loop(host *host, bool comes_first, host_step *step) {
  host->loops[host->depth++].comes_first = comes_first;
  return host_next_step(host, step);
}

stst_status host_update(host *host, host_step *step) {
  if (!new_call(host)) return STST_ERROR_MEMORY;
  host->loops[host->depth] = (host_loop){.call.generator = STST_UPDATE_RUN, .owner = STST_UPDATE_RUN};
  return open_loop(host, true, step);
}

static stst_status first_step(host *host, const stst_call_info *call, host_step *step) {
  if (call->role == STST_GENERATOR) return open_loop(host, false, step);
  *step = (host_step){
      .kind = call->role == STST_LOADER ? STEP_LOAD : STEP_WAIT,
      .last = true,
      .frame = call->frame,
      .cursor = call->cursor,
  };
  return STST_OK;
}

static stst_status call_with(host *host, stst_table table, uint32_t flags, host_step *step) {
  stst_call_info *call = new_call(host);
  if (!call) return STST_ERROR_MEMORY;
  stst_status status = stst_call_from(host->space, host_owner(host), table, host->tokens.items,
                                      host->tokens.length, flags, call);
  if (status == STST_OK) return first_step(host, call, step);
  if (status == STST_REFRESH) return open_loop(host, true, step);
  return status == STST_UPDATE ? host_update(host, step) : status;
}

stst_status host_call(host *host, stst_table table, host_step *step) {
  return call_with(host, table, 0, step);
}

stst_status host_call_negated(host *host, stst_table table, host_step *step) {
  return call_with(host, table, STST_NEGATED, step);
}

stst_status host_demand(host *host, stst_frame frame, stst_cursor cursor, host_step *step) {
  stst_call_info *call = new_call(host);
  if (!call) return STST_ERROR_MEMORY;
  stst_status status = stst_demand_complete(host->space, host_owner(host), frame, call);
  if (status < 0 && status != STST_ERROR_INCOMPLETE) return status;
  if (status != STST_OK) call->role = STST_CONSUMER;
  call->frame = frame;
  call->cursor = cursor;
  stst_status stepped = first_step(host, call, step);
  if (status == STST_PRUNED) step->pruned = true;
  return stepped;
}

stst_status host_suspend(host *host, stst_cursor cursor, uint64_t word) {
  stst_status status = stst_suspend(host->space, host_owner(host), cursor, word, NULL);
  if (status != STST_OK) host->free_continuation(word);
  return status;
}

stst_status host_await(host *host, stst_table table, uint64_t word) {
  stst_status status = stst_await(host->space, table, host->tokens.items, host->tokens.length, word);
  if (status != STST_OK) host->free_continuation(word);
  host->has_awaited = true;
  return status;
}

stst_status host_insert(host *host, stst_frame frame) {
  if (frame == STST_UPDATE_RUN) return stst_derive(host->space, host->tokens.items, host->tokens.length);
  stst_status status =
      stst_insert_answer(host->space, frame, host->tokens.items, host->tokens.length);
  bool ground_call = host->tokens.length == 0;
  return status >= 0 && ground_call ? STST_PRUNED : status;
}

stst_status host_read(host *host, stst_cursor *cursor, token_array *tokens, size_t *count) {
  for (;;) {
    stst_token *items = tokens->items;
    size_t length = 0, capacity = tokens->capacity;
    stst_status status =
        count ? stst_next_answers(host->space, cursor, items, capacity, &length, count)
              : stst_next_answer(host->space, cursor, items, capacity, &length);
    tokens->length = status == STST_OK || status == STST_CONDITIONAL ? length : 0;
    if (status != STST_ERROR_BUFFER) return status;
    if (!HOST_RESERVE(tokens->items, tokens->capacity, length)) return STST_ERROR_MEMORY;
  }
}

stst_status host_present_answer(host *host, stst_frame frame, token_array *present) {
  const token_array *answer = &host->tokens;
  for (size_t needed = answer->length;; needed = present->length) {
    if (!HOST_RESERVE(present->items, present->capacity, needed)) return STST_ERROR_MEMORY;
    stst_status status = stst_present_answer(host->space, frame, answer->items, answer->length,
                                             present->items, present->capacity, &present->length);
    if (status != STST_ERROR_BUFFER) return status;
  }
}

stst_status host_residual(host *host, uint64_t delay, stst_literal **literals, size_t *count) {
  for (size_t capacity = 0;;) {
    stst_status status = stst_get_residual(host->space, delay, *literals, capacity, count);
    if (status != STST_ERROR_BUFFER) return status;
    if (!HOST_RESERVE(*literals, capacity, *count)) return STST_ERROR_MEMORY;
  }
}

stst_status host_subgoal(host *host, stst_frame frame) {
  token_array *tokens = &host->tokens;
  for (;;) {
    stst_status status =
        stst_get_subgoal(host->space, frame, tokens->items, tokens->capacity, &tokens->length);
    if (status != STST_ERROR_BUFFER) return status;
    if (!HOST_RESERVE(tokens->items, tokens->capacity, tokens->length)) return STST_ERROR_MEMORY;
  }
}

stst_status host_statistics(host *host, stst_table table, host_statistic out[HOST_STATISTICS]) {
  stst_statistics counts = {.size = sizeof counts};
  stst_status status = stst_get_statistics(host->space, table, &counts);
  const host_statistic named[HOST_STATISTICS] = {
      {"subgoals", counts.subgoals}, {"evaluating", counts.evaluating},
      {"answers", counts.answers},   {"bytes", counts.bytes},
      {"compiled", counts.compiled}, {"conversions", counts.conversions},
      {"restarts", counts.restarts}, {"reevaluations", counts.reevaluations},
      {"fallbacks", counts.fallbacks}, {"evictions", counts.evictions},
      {"recomputations", counts.recomputations},
  };
  memcpy(out, named, sizeof named);
  return status;
}
