/* What the host hears: keys, released frames and the trace; and hooks that call back. */

#include <inttypes.h>
#include <stdlib.h>

#include "host.h"

static text heard;

static void keys_are_held_until_their_table_is_abolished(void) {
  stst_table p = new_table("p", 1, STST_VARIANT), q = new_table("q", 1, STST_VARIANT);
  CHECK_EQUAL(holds, 2);
  stst_frame frame = search(p, "f(X)").frame;
  OK(insert(frame, "a"));
  OK(insert(frame, "f(a)"));
  OK(insert(frame, "12"));
  CHECK_EQUAL(holds, 4);
  OK(stst_complete(space, frame));
  OK(insert(search(q, "a").frame, ""));
  CHECK_EQUAL(holds, 5);
  OK(stst_abolish_table(space, p));
  CHECK_EQUAL(holds, 3);
  OK(stst_abolish_table(space, STST_ALL_TABLES));
  CHECK_EQUAL(holds, 2);
}

static void a_shared_table_holds_its_keys_past_the_close(void) {
  stst_table p = new_table("p", 1, STST_RETROACTIVE);
  stst_frame frame = search(p, "X").frame;
  OK(insert(frame, "f(a)"));
  OK(stst_complete(space, frame));
  stst_compiled *compiled;
  OK(stst_share_table(space, p, &compiled));
  open_space(default_options());
  CHECK_EQUAL(holds, 2);
  stst_release_compiled(compiled);
  CHECK_EQUAL(holds, 0);
}

static void nothing_of_the_host_is_kept(void) {
  stst_call_info p = search(new_table("p", 2, STST_RETROACTIVE), "X,Y");
  char *bytes = strdup("bigint");
  stst_token answer[] = {stst_blob(bytes, 6), stst_float(-0.0)};
  OK(stst_insert_answer(space, p.frame, answer, 2));
  answer[1] = stst_float(0.0);
  OK(stst_insert_answer(space, p.frame, answer, 2));
  memset(bytes, 0, 6);
  free(bytes);

  size_t length;
  OK(stst_next_answer(space, &p.cursor, answer, 2, &length));
  OK(stst_complete(space, p.frame));
  CHECK(answer[0].size == 6 && memcmp(stst_blob_bytes(answer[0]), "bigint", 6) == 0);
  CHECK_EQUAL(answer[1].value, stst_float(-0.0).value);
}

static void a_recurring_call_is_known_by_its_bytes_and_not_their_address(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  char bytes[] = "one";
  stst_token blob = stst_blob(bytes, 3);
  stst_call_info first, later;
  for (int nth = 0; nth < 4; nth++) OK(stst_subgoal_search(space, p, &blob, 1, &first));
  memcpy(bytes, "two", 3);
  OK(stst_subgoal_search(space, p, &blob, 1, &later));
  CHECK_EQUAL(first.role, STST_CONSUMER);
  CHECK_EQUAL(later.role, STST_GENERATOR);
}

static void note_frame(void *context, uint64_t word) { append(context, "%" PRIu64 " ", word); }

static void frames_are_released_by_compiling_abolishing_and_closing(void) {
  stst_options options = default_options();
  options.context = &heard;
  options.release_frame = note_frame;
  open_space(options);
  stst_table tables[3];
  stst_frame frames[3];
  for (size_t i = 0; i < 3; i++) {
    tables[i] = new_table("p", 1, STST_RETROACTIVE);
    frames[i] = search(tables[i], "X").frame;
    search(tables[i], "wordless");
    OK(stst_set_word(space, frames[i], i + 1));
    OK(stst_set_word(space, tables[i], 99));
  }
  OK(stst_complete(space, frames[0]));
  CHECK_TEXT(heard.bytes, "1 ");
  uint64_t word;
  OK(stst_get_word(space, frames[0], &word));
  CHECK_EQUAL(word, 0);
  REFUSED(stst_set_word(space, frames[0], 7), STST_ERROR_STATE, "released");

  OK(stst_abandon(space, frames[1]));
  OK(stst_abolish_table(space, tables[1]));
  CHECK_TEXT(heard.bytes, "1 2 ");
  OK(stst_get_word(space, tables[1], &word));
  CHECK_EQUAL(word, 99);
  close_space();
  CHECK_TEXT(heard.bytes, "1 2 3 ");
}

static void note_event(void *context, const stst_event *event) {
  static const char *const kinds[] = {
      [STST_EVENT_GENERATOR] = "generator", [STST_EVENT_CONSUMER] = "consumer",
      [STST_EVENT_LOADER] = "loader",       [STST_EVENT_CONVERT] = "convert",
      [STST_EVENT_RESTART] = "restart",     [STST_EVENT_COMPLETE] = "complete",
      [STST_EVENT_ABANDON] = "abandon",
  };
  CHECK(event->size == sizeof *event && event->kind < COUNT(kinds));
  CHECK_EQUAL(event->producer != 0, *event->producer_text != '\0');
  append(context, "%s %s%s%s%s\n", kinds[event->kind], event->subgoal_text,
         event->producer ? " of " : "", event->producer_text, event->frame ? "" : ", compiled");
}

static void open_traced_space(void) {
  stst_options options = default_options();
  options.context = &heard;
  options.trace = note_event;
  open_space(options);
}

static void the_trace_reports_every_kind_of_event(void) {
  open_traced_space();
  stst_table r = new_table("r", 2, STST_RETROACTIVE);
  call(r, "1,X");
  call(r, "1,f(a)");
  OK(stst_cut(space, call(r, "X,Y").generator));
  OK(stst_complete(space, search(r, "X,Y").frame));
  call(r, "X,X");
  CHECK_TEXT(heard.bytes,
             "generator r(1,A)\n"
             "consumer r(1,f(a)) of r(1,A)\n"
             "generator r(A,B)\n"
             "convert r(1,A) of r(A,B)\n"
             "abandon r(A,B)\n"
             "restart r(A,B)\n"
             "complete r(A,B)\n"
             "loader r(A,A), compiled\n");
}

static void the_trace_cuts_a_long_subgoal_short(void) {
  enum { ARITY = 2000 };
  static stst_token goal[ARITY];
  for (size_t i = 0; i < ARITY; i++) goal[i] = stst_atom(key_of("\xc3\xa9"));
  open_traced_space();
  stst_call_info info;
  OK(stst_call(space, new_table("p", ARITY, STST_VARIANT), goal, ARITY, &info));
  CHECK_CONTAINS(heard.bytes, "...\n");
  CHECK(heard.length < ARITY && !strstr(heard.bytes, "\xc3."));
}

/* Each hook tries to use its space, and notes its letter the first time. */
static void reenter(char hook) {
  uint64_t mark;
  REFUSED(stst_mark(space, &mark), STST_ERROR_REENTERED, "re-entered");
  REFUSED(stst_abolish_table(space, STST_ALL_TABLES), STST_ERROR_REENTERED, "re-entered");
  REFUSED(stst_close(space), STST_ERROR_REENTERED, "re-entered");
  if (!strchr(heard.bytes, hook)) append(&heard, "%c", hook);
}

static void reenter_from_hold(void *context, uint64_t key) {
  reenter('h');
  default_options().hold_key(context, key);
}

static void reenter_from_release(void *context, uint64_t key) {
  reenter('r');
  default_options().release_key(context, key);
}

static void reenter_from_frame(void *context, uint64_t word) {
  (void)context, (void)word;
  reenter('f');
}

static size_t reenter_from_name(void *context, uint64_t key, char *name, size_t capacity) {
  reenter('n');
  return name_key(context, key, name, capacity);
}

static void reenter_from_trace(void *context, const stst_event *event) {
  (void)context, (void)event;
  reenter('t');
}

static int32_t reenter_from_write(void *context, const char *piece, size_t length) {
  (void)context, (void)piece, (void)length;
  reenter('w');
  return 0;
}

static void a_hook_that_calls_back_is_refused(void) {
  for (int serialized = 0; serialized < 2; serialized++) {
    open_space((stst_options){.size = sizeof(stst_options),
                              .flags = serialized ? STST_SERIALIZED : 0,
                              .hold_key = reenter_from_hold,
                              .release_key = reenter_from_release,
                              .release_frame = reenter_from_frame,
                              .name_key = reenter_from_name,
                              .trace = reenter_from_trace});
    heard = (text){0};
    stst_table p = new_table("p", 1, STST_RETROACTIVE);
    stst_call_info info = search(p, "X");
    OK(stst_set_word(space, info.frame, 1));
    OK(insert(info.frame, "a"));
    OK(stst_show_table(space, p, STST_TEXT, reenter_from_write, NULL));
    OK(stst_complete(space, info.frame));
    CHECK_TEXT(answers(info.cursor), "a; done");
    close_space();
    CHECK_TEXT(heard.bytes, "hntwfr");
  }
}

const test hook_tests[] = {
    TEST(keys_are_held_until_their_table_is_abolished),
    TEST(a_shared_table_holds_its_keys_past_the_close),
    TEST(nothing_of_the_host_is_kept),
    TEST(a_recurring_call_is_known_by_its_bytes_and_not_their_address),
    TEST(frames_are_released_by_compiling_abolishing_and_closing),
    TEST(the_trace_reports_every_kind_of_event),
    TEST(the_trace_cuts_a_long_subgoal_short),
    TEST(a_hook_that_calls_back_is_refused),
    {0},
};
