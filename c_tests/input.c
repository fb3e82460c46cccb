/* Bad input: each gives its status and a message with the cause, and nothing is lost. */

#include "host.h"

static stst_table p;
static stst_call_info general;

/* Places for results that a test does not look at. */
static stst_call_info info;
static stst_token tokens[8];
static size_t length, count;
static uint64_t word;

static void fill(void) {
  p = new_table("p", 2, STST_RETROACTIVE);
  general = search(p, "X,Y");
  OK(insert(general.frame, "f(a,b),1"));
}

static void check_nothing_is_lost(void) {
  OK(insert(general.frame, "c,2"));
  CHECK_TEXT(answers(general.cursor), "f(a,b),1; c,2; wait");
  CHECK_TEXT(answers(search(p, "X,1").cursor), "f(a,b); wait");
}

static void a_null_space(void) {
  char message[STST_MESSAGE_SIZE];
  fill();
  CHECK_EQUAL(stst_peek_answer(NULL, general.cursor), STST_ERROR_ARGUMENT);
  CHECK_EQUAL(stst_abolish_table(NULL, p), STST_ERROR_ARGUMENT);
  CHECK_CONTAINS(stst_message(NULL, message, sizeof message), "null");
  CHECK_EQUAL(stst_open(NULL, NULL), STST_ERROR_ARGUMENT);
  OK(stst_close(NULL));
  stst_release_compiled(NULL);
  check_nothing_is_lost();
}

#define NULL_POINTER(call, name) REFUSED(call, STST_ERROR_ARGUMENT, "`" name "` is a null pointer")

static void null_pointers(void) {
  fill();
  stst_cursor cursor = general.cursor;
  terms goal = parse("X,Y");
  NULL_POINTER(stst_new_table_entry(space, 0, 1, STST_VARIANT, NULL), "table");
  NULL_POINTER(stst_subgoal_search(space, p, NULL, 2, &info), "tokens");
  NULL_POINTER(stst_subgoal_search(space, p, goal.tokens, 2, NULL), "call");
  NULL_POINTER(stst_call(space, p, NULL, 2, &info), "tokens");
  NULL_POINTER(stst_call(space, p, goal.tokens, 2, NULL), "call");
  NULL_POINTER(stst_insert_answer(space, general.frame, NULL, 2), "tokens");
  NULL_POINTER(stst_next_answer(space, NULL, tokens, 8, &length), "cursor");
  NULL_POINTER(stst_insert_answers(space, general.frame, NULL, 2, 1), "tokens");
  NULL_POINTER(stst_next_answer(space, &cursor, tokens, 8, NULL), "length");
  NULL_POINTER(stst_next_answer(space, &cursor, NULL, 8, &length), "tokens");
  NULL_POINTER(stst_next_answers(space, &cursor, tokens, 8, &length, NULL), "count");
  NULL_POINTER(stst_subsumed_subgoals(space, general.frame, NULL, 1, &count), "frames");
  NULL_POINTER(stst_restart(space, general.frame, NULL), "call");
  NULL_POINTER(stst_get_frame_info(space, general.frame, NULL), "info");
  NULL_POINTER(stst_get_subgoal(space, general.frame, tokens, 8, NULL), "length");
  NULL_POINTER(stst_get_statistics(space, p, NULL), "statistics");
  NULL_POINTER(stst_count_trie_nodes(space, p, NULL), "nodes");
  NULL_POINTER(stst_get_word(space, p, NULL), "word");
  NULL_POINTER(stst_show_table(space, p, STST_TEXT, NULL, NULL), "write");
  NULL_POINTER(stst_share_table(space, p, NULL), "compiled");
  NULL_POINTER(stst_next_task(space, STST_QUERY, NULL), "task");
  NULL_POINTER(stst_adopt_table(space, p, NULL), "compiled");
  NULL_POINTER(stst_mark(space, NULL), "mark");
  CHECK_EQUAL(cursor, general.cursor);
  check_nothing_is_lost();
}

static void unknown_constants(void) {
  fill();
  stst_table table;
  REFUSED(stst_new_table_entry(space, 0, 1, 0, &table), STST_ERROR_ARGUMENT, "mode");
  REFUSED(stst_show_table(space, p, 99, count_bytes, &length), STST_ERROR_ARGUMENT, "format");
  stst_options options = {.size = sizeof options, .flags = 1u << 31};
  stst_space *other = NULL;
  CHECK_EQUAL(stst_open(&options, &other), STST_ERROR_ARGUMENT);
  CHECK(other == NULL);
  check_nothing_is_lost();
}

static void structs_of_other_sizes(void) {
  fill();
  stst_statistics unset = {0};
  REFUSED(stst_get_statistics(space, p, &unset), STST_ERROR_ARGUMENT, "size");
  stst_statistics older = {.size = offsetof(stst_statistics, bytes), .bytes = 12345};
  OK(stst_get_statistics(space, p, &older));
  CHECK(older.answers == 1 && older.bytes == 12345);

  struct {
    stst_options known;
    uint64_t unknown;
  } newer = {{.size = sizeof newer}, 1};
  stst_space *other;
  CHECK_EQUAL(stst_open(&newer.known, &other), STST_ERROR_ARGUMENT);
  newer.unknown = 0;
  OK(stst_open(&newer.known, &other));
  OK(stst_close(other));

  /* No header has had a struct that ends between these two hooks. */
  stst_options between = {.size = offsetof(stst_options, compare)};
  memset(&between.release_reference, 1, 1);
  CHECK_EQUAL(stst_open(&between, &other), STST_ERROR_ARGUMENT);
  between.size = offsetof(stst_options, release_reference);
  OK(stst_open(&between, &other));
  OK(stst_close(other));
}

static void refuse_table(stst_table table, stst_status status, const char *cause) {
  terms goal = parse("X,Y");
  stst_statistics all = {.size = sizeof all};
  stst_compiled *compiled;
  REFUSED(stst_subgoal_search(space, table, goal.tokens, 2, &info), status, cause);
  REFUSED(stst_call(space, table, goal.tokens, 2, &info), status, cause);
  REFUSED(stst_abolish_table(space, table), status, cause);
  REFUSED(stst_get_statistics(space, table, &all), status, cause);
  REFUSED(stst_count_trie_nodes(space, table, &word), status, cause);
  REFUSED(stst_show_table(space, table, STST_TEXT, count_bytes, &length), status, cause);
  REFUSED(stst_share_table(space, table, &compiled), status, cause);
}

static void refuse_frame(stst_frame frame, stst_status status, const char *cause) {
  stst_frame_info described = {.size = sizeof described};
  REFUSED(insert(frame, "1,2"), status, cause);
  REFUSED(stst_insert_answers(space, frame, NULL, 0, 0), status, cause);
  REFUSED(stst_complete(space, frame), status, cause);
  REFUSED(stst_abandon(space, frame), status, cause);
  REFUSED(stst_restart(space, frame, &info), status, cause);
  REFUSED(stst_convert(space, frame, general.frame), status, cause);
  REFUSED(stst_convert(space, general.frame, frame), status, cause);
  REFUSED(stst_subsumed_subgoals(space, frame, NULL, 0, &count), status, cause);
  REFUSED(stst_get_frame_info(space, frame, &described), status, cause);
  REFUSED(stst_get_subgoal(space, frame, tokens, 8, &length), status, cause);
  REFUSED(stst_set_word(space, frame, 1), status, cause);
  REFUSED(stst_get_word(space, frame, &word), status, cause);
}

static void refuse_cursor(stst_cursor cursor, stst_status status, const char *cause) {
  length = count = 99;
  REFUSED(stst_next_answer(space, &cursor, tokens, 8, &length), status, cause);
  REFUSED(stst_next_answers(space, &cursor, tokens, 8, &length, &count), status, cause);
  CHECK(length == 99 && count == 99);
  REFUSED(stst_peek_answer(space, cursor), status, cause);
  REFUSED(stst_suspend(space, STST_QUERY, cursor, 1, NULL), status, cause);
}

static void refuse_generator(stst_generator generator, stst_status status, const char *cause) {
  stst_task task;
  REFUSED(stst_next_task(space, generator, &task), status, cause);
  REFUSED(stst_running(space, generator), status, cause);
  REFUSED(stst_cut(space, generator), status, cause);
  REFUSED(stst_suspend(space, generator, general.cursor, 1, NULL), status, cause);
  REFUSED(stst_require_complete(space, generator, 0), status, cause);
}

static void null_handles(void) {
  fill();
  refuse_table(0, STST_ERROR_HANDLE, "null handle");
  refuse_frame(0, STST_ERROR_HANDLE, "null handle");
  refuse_cursor(0, STST_ERROR_HANDLE, "null handle");
  refuse_generator(0, STST_ERROR_HANDLE, "null handle");
  REFUSED(stst_drop_consumer(space, 0), STST_ERROR_HANDLE, "null handle");
  check_nothing_is_lost();
}

static void handles_of_the_wrong_kind(void) {
  fill();
  refuse_table(general.frame, STST_ERROR_HANDLE, "wrong kind");
  refuse_frame(general.cursor, STST_ERROR_HANDLE, "wrong kind");
  refuse_frame(UINT64_MAX, STST_ERROR_HANDLE, "wrong kind");
  refuse_cursor(general.frame, STST_ERROR_HANDLE, "wrong kind");
  refuse_generator(p, STST_ERROR_HANDLE, "wrong kind");
  REFUSED(stst_drop_consumer(space, general.cursor), STST_ERROR_HANDLE, "wrong kind");
  check_nothing_is_lost();
}

static void handles_of_another_space(void) {
  stst_table table = new_table("p", 2, STST_RETROACTIVE);
  stst_call_info foreign = call(table, "X,Y");
  open_space(default_options());
  fill();
  refuse_table(table, STST_ERROR_HANDLE, "another space");
  refuse_frame(foreign.frame, STST_ERROR_HANDLE, "another space");
  refuse_cursor(foreign.cursor, STST_ERROR_HANDLE, "another space");
  refuse_generator(foreign.generator, STST_ERROR_HANDLE, "another space");
  check_nothing_is_lost();
}

static void reading_on_after_an_abolish(void) {
  stst_table q = new_table("q", 2, STST_VARIANT);
  stst_call_info old = search(q, "X,Y");
  for (int i = 0; i < 3000; i++) OK(insert_pair(old.frame, i, i));
  stst_cursor far = old.cursor;
  for (int i = 0; i < 2500; i++) OK(stst_next_answer(space, &far, tokens, 8, &length));
  OK(stst_complete(space, old.frame));
  OK(stst_abolish_table(space, q));

  /* New frames take the places of the old. */
  fill();
  search(q, "X,Y");
  search(q, "1,Y");
  refuse_frame(old.frame, STST_ERROR_STALE, "abolished");
  refuse_cursor(old.cursor, STST_ERROR_STALE, "abolished");
  refuse_cursor(far, STST_ERROR_STALE, "abolished");
  check_nothing_is_lost();
}

static void a_stale_handle_never_comes_true_again(void) {
  stst_table q = new_table("q", 1, STST_VARIANT);
  stst_call_info first = search(q, "X"), latest = first;
  for (int round = 0; round < 10000; round++) {
    OK(stst_abandon(space, latest.frame));
    OK(stst_abolish_table(space, q));
    latest = search(q, "X");
    CHECK_EQUAL(stst_peek_answer(space, first.cursor), STST_ERROR_STALE);
  }
}

/* As a call of p/2, and as an answer of p(X,Y). */
static void refuse_tokens(const stst_token *bad, size_t size, stst_status status,
                          const char *cause) {
  REFUSED(stst_subgoal_search(space, p, bad, size, &info), status, cause);
  REFUSED(stst_call(space, p, bad, size, &info), status, cause);
  REFUSED(stst_insert_answer(space, general.frame, bad, size), status, cause);
  REFUSED(stst_insert_answers(space, general.frame, bad, size, 1), status, cause);
}

static void refuse_token(stst_token bad, stst_status status, const char *cause) {
  refuse_tokens((stst_token[]){stst_integer(1), bad}, 2, status, cause);
}

static void malformed_tokens(void) {
  fill();
  refuse_tokens(NULL, 0, STST_ERROR_TERM, "wrong arity: 2 terms are expected");
  refuse_tokens(parse("1").tokens, 1, STST_ERROR_TERM, "wrong arity: 2 terms are expected");
  refuse_tokens(parse("1,2,3").tokens, 3, STST_ERROR_TERM, "too many tokens or wrong arity");
  refuse_tokens(parse("1,f(a,b)").tokens, 3, STST_ERROR_TERM, "truncated");
  refuse_token(stst_variable(1), STST_ERROR_TERM, "token 1 has a bad variable number");
  refuse_token(stst_make_token(STST_VARIABLE, 0, 1ull << 32), STST_ERROR_TERM, "bad variable");
  refuse_token(stst_make_token(0, 0, 0), STST_ERROR_TERM, "token 1 has an unknown kind");
  refuse_token(stst_make_token(STST_INTEGER, 1, 0), STST_ERROR_TERM, "token 1 has a size");
  refuse_token(stst_blob(NULL, 1), STST_ERROR_TERM, "null address");
  CHECK_EQUAL(statistics(p).subgoals, 1);
  check_nothing_is_lost();
}

static void tokens_that_resemble_a_recurring_call(void) {
  fill();
  for (int nth = 0; nth < 4; nth++) search(p, "1,2");
  refuse_token(stst_make_token(STST_INTEGER, 1, 2), STST_ERROR_TERM, "token 1 has a size");
  refuse_token(stst_variable(2), STST_ERROR_TERM, "token 1 has a bad variable number");
  refuse_tokens(parse("1,2").tokens, 1, STST_ERROR_TERM, "wrong arity");
  check_nothing_is_lost();
}

static void sizes_past_the_limits(void) {
  fill();
  stst_table table;
  refuse_token(stst_functor(1, STST_MAX_TOKENS), STST_ERROR_LIMIT, "STST_MAX_TOKENS");
  refuse_token(stst_functor(1, UINT32_MAX), STST_ERROR_LIMIT, "STST_MAX_TOKENS");
  refuse_token(stst_blob("", STST_MAX_BLOB + 1), STST_ERROR_LIMIT, "STST_MAX_BLOB");
  REFUSED(stst_new_table_entry(space, 0, STST_MAX_ARITY + 1, STST_VARIANT, &table),
          STST_ERROR_LIMIT, "STST_MAX_ARITY");
  check_nothing_is_lost();
}

static void a_batch_keeps_the_answers_before_a_faulty_one(void) {
  stst_call_info q = search(new_table("q", 1, STST_VARIANT), "X");
  terms batch = parse("1,2,3,4");
  batch.tokens[2].kind = 99;
  REFUSED(stst_insert_answers(space, q.frame, batch.tokens, 4, 4), STST_ERROR_TERM, "token 2");
  CHECK_TEXT(answers(q.cursor), "1; 2; wait");
  REFUSED(stst_insert_answers(space, q.frame, batch.tokens, 2, SIZE_MAX), STST_ERROR_TERM,
          "truncated");
  OK(stst_insert_answers(space, q.frame, parse("1,2,3,4").tokens, 4, 4));
  CHECK_TEXT(answers(q.cursor), "1; 2; 3; 4; wait");
}

static void buffers_that_are_too_small(void) {
  fill();
  stst_cursor cursor = general.cursor;
  REFUSED(stst_next_answer(space, &cursor, tokens, 3, &length), STST_ERROR_BUFFER, "4 elements");
  CHECK(length == 4 && cursor == general.cursor);
  REFUSED(stst_next_answers(space, &cursor, NULL, 0, &length, &count), STST_ERROR_BUFFER, "4 el");
  CHECK(length == 4 && cursor == general.cursor);
  REFUSED(stst_get_subgoal(space, general.frame, tokens, 1, &length), STST_ERROR_BUFFER, "2 el");
  CHECK_EQUAL(length, 2);

  stst_table q = new_table("q", 1, STST_RETROACTIVE);
  search(q, "1");
  search(q, "2");
  stst_frame producer = search(q, "X").frame, subsumed;
  REFUSED(stst_subsumed_subgoals(space, producer, &subsumed, 1, &count), STST_ERROR_BUFFER, "2 el");
  CHECK_EQUAL(count, 2);

  char message[] = "........";
  CHECK_TEXT(stst_message(space, message, 4), "the");
  CHECK_TEXT(message + 4, "....");
  check_nothing_is_lost();
}

static void a_frame_that_was_never_a_generator(void) {
  fill();
  stst_frame consumer = search(p, "X,1").frame;
  REFUSED(insert(consumer, "z"), STST_ERROR_STATE, "never a generator: p(A,1)");
  REFUSED(stst_complete(space, consumer), STST_ERROR_STATE, "never a generator");
  REFUSED(stst_abandon(space, consumer), STST_ERROR_STATE, "never a generator");
  check_nothing_is_lost();
}

static void abolishing_a_table_that_is_being_evaluated(void) {
  stst_call_info idle = search(new_table("q", 0, STST_VARIANT), "");
  OK(insert(idle.frame, ""));
  fill();
  REFUSED(stst_abolish_table(space, p), STST_ERROR_STATE, "being evaluated: p/2");
  REFUSED(stst_abolish_table(space, STST_ALL_TABLES), STST_ERROR_STATE, "being evaluated: p/2");
  CHECK_TEXT(answers(idle.cursor), "yes; done");
  check_nothing_is_lost();
}

static void conversions_that_are_not_allowed(void) {
  fill();
  stst_table q = new_table("q", 1, STST_RETROACTIVE), s = new_table("s", 1, STST_SUBSUMPTIVE);
  stst_frame narrow = search(q, "f(X)").frame, wide = search(q, "X").frame;
  stst_frame earlier = search(s, "f(X)").frame, later = search(s, "X").frame;
  REFUSED(stst_convert(space, earlier, later), STST_ERROR_STATE, "one retroactive table");
  REFUSED(stst_convert(space, narrow, general.frame), STST_ERROR_STATE, "one retroactive table");
  REFUSED(stst_convert(space, wide, narrow), STST_ERROR_STATE, "not more general");
  REFUSED(stst_convert(space, wide, wide), STST_ERROR_STATE, "not more general");
  OK(stst_convert(space, narrow, wide));
  REFUSED(stst_convert(space, narrow, wide), STST_ERROR_STATE, "not an evaluating generator");
  OK(stst_abandon(space, wide));
  OK(stst_restart(space, narrow, &info));
  REFUSED(stst_convert(space, narrow, wide), STST_ERROR_STATE, "neither evaluating nor complete");
  OK(stst_restart(space, wide, &info));
  REFUSED(stst_convert(space, narrow, wide), STST_ERROR_STATE, "lost its producer");
  check_nothing_is_lost();
}

static void tables_that_cannot_share_or_adopt(void) {
  fill();
  stst_compiled *compiled;
  REFUSED(stst_share_table(space, p, &compiled), STST_ERROR_STATE, "not compiled");
  stst_table q = new_table("q", 2, STST_RETROACTIVE);
  OK(stst_complete(space, search(q, "X,Y").frame));
  OK(stst_share_table(space, q, &compiled));
  stst_table variant = new_table("v", 2, STST_VARIANT), unary = new_table("u", 1, STST_RETROACTIVE);
  REFUSED(stst_adopt_table(space, variant, compiled), STST_ERROR_STATE, "retroactive");
  REFUSED(stst_adopt_table(space, p, compiled), STST_ERROR_STATE, "empty");
  REFUSED(stst_adopt_table(space, unary, compiled), STST_ERROR_STATE, "arity");
  stst_release_compiled(compiled);
  check_nothing_is_lost();
}

static void every_status_has_its_own_text(void) {
  CHECK_EQUAL(stst_version(), STST_VERSION);
  for (stst_status status = STST_ERROR_INTERNAL; status <= STST_DONE; status++) {
    for (stst_status other = status + 1; other <= STST_DONE + 1; other++) {
      CHECK(strcmp(stst_status_text(status), stst_status_text(other)) != 0);
    }
  }
}

const test input_tests[] = {
    TEST(a_null_space),
    TEST(null_pointers),
    TEST(unknown_constants),
    TEST(structs_of_other_sizes),
    TEST(null_handles),
    TEST(handles_of_the_wrong_kind),
    TEST(handles_of_another_space),
    TEST(reading_on_after_an_abolish),
    TEST(a_stale_handle_never_comes_true_again),
    TEST(malformed_tokens),
    TEST(tokens_that_resemble_a_recurring_call),
    TEST(sizes_past_the_limits),
    TEST(a_batch_keeps_the_answers_before_a_faulty_one),
    TEST(buffers_that_are_too_small),
    TEST(a_frame_that_was_never_a_generator),
    TEST(abolishing_a_table_that_is_being_evaluated),
    TEST(conversions_that_are_not_allowed),
    TEST(tables_that_cannot_share_or_adopt),
    TEST(every_status_has_its_own_text),
    {0},
};
