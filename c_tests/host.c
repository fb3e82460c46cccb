#include "host.h"

_Thread_local stst_space *space;
atomic_long holds;
const uint32_t modes[3] = {STST_VARIANT, STST_SUBSUMPTIVE, STST_RETROACTIVE};

/* Tells a release of the wrong key from one of the right key. */
static atomic_ullong sum_of_keys;

static void hold_key(void *context, uint64_t key) {
  (void)context;
  holds++;
  sum_of_keys += key;
}

static void release_key(void *context, uint64_t key) {
  (void)context;
  CHECK(holds-- > 0);
  sum_of_keys -= key;
}

void check_status(const char *file, int line, const char *what, stst_status actual,
                  stst_status expected, const char *cause) {
  if (actual == STST_OK && expected == STST_OK) return;
  char message[STST_MESSAGE_SIZE];
  stst_message(space, message, sizeof message);
  if (actual != expected) {
    fail(file, line, "%s gives %d, not %d (%s)", what, actual, expected, message);
  }
  check_text(file, line, message, cause, false);
}

stst_options default_options(void) {
  return (stst_options){.size = sizeof(stst_options),
                        .hold_key = hold_key,
                        .release_key = release_key,
                        .name_key = name_key};
}

void open_space(stst_options options) {
  OK(stst_close(space));
  space = NULL;
  OK(stst_open(&options, &space));
}

void close_space(void) {
  OK(stst_close(space));
  space = NULL;
  CHECK_EQUAL(holds, 0);
  CHECK_EQUAL(sum_of_keys, 0);
}

stst_table new_table(const char *name, uint32_t arity, uint32_t mode) {
  stst_table table;
  OK(stst_new_table_entry(space, key_of(name), arity, mode, &table));
  return table;
}

stst_table configured_table(const char *name, uint32_t arity, uint32_t mode, uint32_t flags) {
  stst_table table = new_table(name, arity, mode);
  OK(stst_configure_table(space, table, flags, NULL));
  return table;
}

stst_call_info search(stst_table table, const char *arguments) {
  terms goal = parse(arguments);
  stst_call_info info;
  OK(stst_subgoal_search(space, table, goal.tokens, goal.length, &info));
  return info;
}

stst_call_info call(stst_table table, const char *arguments) {
  terms goal = parse(arguments);
  stst_call_info info;
  OK(stst_call(space, table, goal.tokens, goal.length, &info));
  return info;
}

stst_status insert(stst_frame frame, const char *bindings) {
  terms answer = parse(bindings);
  return stst_insert_answer(space, frame, answer.tokens, answer.length);
}

stst_status insert_pair(stst_frame frame, int64_t first, int64_t second) {
  stst_token pair[] = {stst_integer(first), stst_integer(second)};
  return stst_insert_answer(space, frame, pair, 2);
}

stst_call_info solved(stst_table table, const char *arguments, const char *bindings) {
  stst_call_info info = search(table, arguments);
  CHECK_EQUAL(info.role, STST_GENERATOR);
  for (bindings += strspn(bindings, " "); *bindings; bindings += strspn(bindings, " ")) {
    text one = {0};
    append(&one, "%.*s", (int)strcspn(bindings, " "), bindings);
    CHECK(insert(info.frame, one.bytes) >= STST_OK);
    bindings += one.length;
  }
  OK(stst_complete(space, info.frame));
  return info;
}

const char *subgoal(stst_frame frame) {
  static _Thread_local text out;
  terms goal;
  OK(stst_get_subgoal(space, frame, goal.tokens, COUNT(goal.tokens), &goal.length));
  out = (text){0};
  append_terms(&out, goal.tokens, goal.length);
  return out.bytes;
}

stst_token first_token(stst_cursor cursor) {
  terms answer;
  stst_status status =
      stst_next_answer(space, &cursor, answer.tokens, COUNT(answer.tokens), &answer.length);
  CHECK((status == STST_OK || status == STST_CONDITIONAL) && answer.length > 0);
  return answer.tokens[0];
}

stst_frame_info frame_info(stst_frame frame) {
  stst_frame_info info = {.size = sizeof info};
  OK(stst_get_frame_info(space, frame, &info));
  return info;
}

stst_statistics statistics(stst_table table) {
  stst_statistics all = {.size = sizeof all};
  OK(stst_get_statistics(space, table, &all));
  return all;
}

static stst_status next_answer(stst_cursor *cursor, terms *answer) {
  stst_status status =
      stst_next_answer(space, cursor, answer->tokens, COUNT(answer->tokens), &answer->length);
  if (status != STST_WAIT && status != STST_DONE && status != STST_CONDITIONAL) OK(status);
  return status;
}

const char *drain(stst_cursor *cursor) {
  static _Thread_local text out;
  terms answer;
  stst_status status;
  out.length = 0;
  while ((status = next_answer(cursor, &answer)) == STST_OK || status == STST_CONDITIONAL) {
    append_terms(&out, answer.tokens, answer.length);
    append(&out, answer.length > 0 ? "; " : "yes; ");
  }
  append(&out, status == STST_WAIT ? "wait" : "done");
  return out.bytes;
}

const char *answers(stst_cursor cursor) { return drain(&cursor); }

size_t count_answers(stst_cursor cursor) {
  terms answer;
  size_t count = 0;
  while (next_answer(&cursor, &answer) == STST_OK) count++;
  return count;
}

static int32_t write_text(void *context, const char *piece, size_t length) {
  append(context, "%.*s", (int)length, piece);
  return 0;
}

const char *show(stst_table table, uint32_t format) {
  static text out;
  out = (text){0};
  OK(stst_show_table(space, table, format, write_text, &out));
  return out.bytes;
}

int32_t count_bytes(void *context, const char *piece, size_t length) {
  (void)piece;
  *(size_t *)context += length;
  return 0;
}
