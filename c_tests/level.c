/* Bounds on bytes: what a subgoal costs, and loops that must not grow. */

#include "tasks.h"

/* What the rounds of a loop work on. */
static stst_table table;
static stst_call_info running;

static uint64_t bytes(void) { return statistics(STST_ALL_TABLES).bytes; }

/* Memory is reused in waves, so the peak of the first fifth is compared with that of the rest. */
static void check_level(const char *what, size_t rounds, void (*round)(int64_t)) {
  enum { SAMPLE = 13, SLACK = 4096 };
  uint64_t peaks[2] = {0};
  if (small) rounds = 300;
  for (size_t n = 0; n < rounds; n++) {
    round((int64_t)n);
    uint64_t now = n % SAMPLE ? 0 : bytes(), *peak = &peaks[n >= rounds / 5];
    if (now > *peak) *peak = now;
  }
  if (!small && peaks[1] > peaks[0] + peaks[0] / 4 + SLACK) {
    fail(__FILE__, __LINE__, "%s grew from %zu to %zu bytes", what, (size_t)peaks[0],
         (size_t)peaks[1]);
  }
}

/* Checks a loop on a table p/3 of each mode from `first_mode` on, with references and without. */
static void check_tables(size_t first_mode, size_t rounds, void (*prepare)(void),
                         void (*round)(int64_t)) {
  for (size_t i = 2 * first_mode; i < 2 * COUNT(modes); i++) {
    uint32_t flags = STST_FRAMELESS_LOADERS | (i % 2 ? STST_REFERENCES : 0);
    text what = {0};
    append(&what, "a table of mode %u and flags %u", modes[i / 2], flags);
    open_space(default_options());
    table = configured_table("p", 3, modes[i / 2], flags);
    if (prepare) prepare();
    check_level(what.bytes, rounds, round);
  }
}

static stst_call_info call_tokens(const stst_token *goal, size_t length) {
  stst_call_info info;
  OK(stst_call(space, table, goal, length, &info));
  return info;
}

enum { CALLS = 1000000 };

static void memoise(uint32_t mode) {
  table = new_table("p", 3, mode);
  for (int64_t n = 0; n < CALLS; n++) {
    stst_token goal[] = {stst_integer(n / 1000), stst_integer(n % 1000), stst_variable(0)};
    stst_call_info info = begin(call_tokens(goal, COUNT(goal)));
    OK(stst_insert_answer(space, info.frame, (stst_token[]){stst_integer(n)}, 1));
    EXPECT_COMPLETION(info.generator);
  }
  CHECK_EQUAL(statistics(table).answers, CALLS);
}

static void a_subgoal_with_one_atomic_answer_takes_40_bytes(void) {
  memoise(STST_VARIANT);
  CHECK(bytes() <= 40 * CALLS);
}

static void in_an_stst_it_takes_80_bytes(void) {
  memoise(STST_RETROACTIVE);
  CHECK(bytes() <= 80 * CALLS);
}

static void abolishing_all_but_the_last_leaves_8_bytes_each(void) {
  memoise(STST_RETROACTIVE);
  for (int64_t n = 0; n < CALLS - 1; n++) {
    stst_token goal[] = {stst_integer(n / 1000), stst_integer(n % 1000), stst_variable(0)};
    OK(stst_abolish_subgoals(space, table, goal, COUNT(goal), 0));
  }
  OK(stst_collect(space, NULL, 0));
  CHECK(bytes() <= 8 * CALLS);
  CHECK_TEXT(answers(search(table, "999,999,X").cursor), "999999; done");
}

/* Improving a moded answer. With two variables, the first is an index. */

static void improve(const stst_token *value, size_t length) {
  stst_token answer[8] = {stst_atom(key_of("k"))};
  size_t start = running.variables - 1;
  memcpy(answer + start, value, length * sizeof *value);
  OK(stst_insert_answer(space, running.frame, answer, start + length));
}

static void improve_integer(int64_t n) { improve((stst_token[]){stst_integer(n << 20)}, 1); }

static void improve_float(int64_t n) { improve((stst_token[]){stst_float((double)n / 8)}, 1); }

static void improve_compound(int64_t n) {
  stst_token f = stst_functor(key_of("f"), 2), g = stst_functor(key_of("g"), 1);
  improve((stst_token[]){f, g, stst_integer(n), stst_atom((uint64_t)n)}, 4);
}

static void check_improvements(void (*round)(int64_t)) {
  for (uint32_t flags = 0; flags <= STST_REFERENCES; flags++) {
    const char *goals[] = {"k,V", "K,V"};
    for (size_t i = 0; i < COUNT(goals); i++) {
      open_space(default_options());
      table = new_table("p", 2, STST_VARIANT);
      OK(stst_configure_table(space, table, flags, (uint32_t[]){STST_MODE_INDEX, STST_MODE_MAX}));
      running = search(table, goals[i]);
      check_level(goals[i], 1000000, round);
      CHECK_EQUAL(count_answers(running.cursor), 1);
      CHECK(statistics(table).answers == 1 && bytes() < 1 << 20);
    }
  }
}

static void improving_an_integer(void) { check_improvements(improve_integer); }
static void improving_a_float(void) { check_improvements(improve_float); }
static void improving_a_compound_term(void) { check_improvements(improve_compound); }

/* Calls on a complete subgoal. */

enum { KEYS = 50000 };

static int64_t keys(void) { return small ? 300 : KEYS; }

/* p(k,f(N),0) and p(k,f(N),1) for each key N. */
static void fill_keys(const char *goal) {
  stst_call_info info = search(table, goal);
  for (int64_t n = 0; n < 2 * keys(); n++) {
    stst_token answer[] = {stst_atom(key_of("k")), stst_functor(key_of("f"), 1),
                           stst_integer(n / 2), stst_integer(n % 2)};
    OK(stst_insert_answer(space, info.frame, answer + 3 - info.variables, info.variables + 1));
  }
  OK(stst_complete(space, info.frame));
}

static void complete_general(void) { fill_keys("X,Y,Z"); }
static void complete_specific(void) { fill_keys("k,Y,Z"); }

static size_t count_matches(stst_token key, stst_token last) {
  stst_token goal[] = {stst_atom(key_of("k")), stst_functor(key_of("f"), 1), key, last};
  stst_call_info info = call_tokens(goal, COUNT(goal));
  CHECK(info.role == STST_LOADER && info.frame == 0);
  return count_answers(info.cursor);
}

static void hit_and_miss(int64_t n) {
  CHECK_EQUAL(count_matches(stst_integer(n), stst_variable(0)), 2);
  CHECK_EQUAL(count_matches(stst_integer(n), stst_integer(1)), 1);
  CHECK_EQUAL(count_matches(stst_integer(n + KEYS), stst_variable(0)), 0);
  CHECK_EQUAL(count_matches(stst_atom((uint64_t)n), stst_variable(0)), 0);
  CHECK_EQUAL(count_matches(stst_float((double)n), stst_integer(1)), 0);
}

static void distinct_hits_and_misses(void) {
  check_tables(1, KEYS, complete_general, hit_and_miss);
  check_tables(1, KEYS, complete_specific, hit_and_miss);
}

static void a_compiled_table_needs_no_flag_to_keep_no_record(void) {
  table = new_table("p", 3, STST_RETROACTIVE);
  complete_general();
  check_level("a compiled table", KEYS, hit_and_miss);
}

static void hits_and_misses_at_the_memory_limit(void) {
  for (size_t i = 0; i < 8; i++) {
    open_space(default_options());
    uint32_t flags = STST_FRAMELESS_LOADERS | (i & 1 ? STST_REFERENCES : 0);
    table = configured_table("p", 3, i & 2 ? STST_SUBSUMPTIVE : STST_RETROACTIVE, flags);
    fill_keys(i & 4 ? "X,Y,Z" : "k,Y,Z");
    uint64_t full = bytes();
    OK(stst_set_memory_limit(space, full));
    for (int64_t n = 0; n < 5; n++) hit_and_miss(n * keys() / 5);
    CHECK(bytes() <= full + 16384);
  }
}

/* Calls that are cut short. */

enum { ROUNDS = 30000 };

static void cut(int64_t n) {
  (void)n;
  stst_call_info info = start(table, "k,X,Y");
  CHECK(insert(info.frame, "1,f(a)") >= STST_OK);
  stst_call_info inner = call(table, "k,1,Y");
  if (inner.role == STST_GENERATOR) begin(inner);
  suspend(info.generator, inner.cursor, 1);
  OK(stst_cut(space, info.generator));
  EXPECT_COMPLETION(STST_QUERY);
}

static void start_running(void) { running = start(table, "other,X,Y"); }

static void cut_inside_a_clause(int64_t n) {
  (void)n;
  stst_call_info info = start(table, "k,X,Y");
  CHECK(insert(info.frame, "1,f(a)") >= STST_OK);
  OK(stst_cut(space, info.generator));
}

static void abandon_and_restart(int64_t n) {
  stst_call_info specific = search(table, "k,1,Y"), general = search(table, "k,X,Y");
  if (general.subsumed > 0) OK(stst_convert(space, specific.frame, general.frame));
  CHECK(insert(general.frame, n % 2 ? "1,f(a)" : "2,b") >= STST_OK);
  count_answers(specific.cursor);
  OK(stst_abandon(space, general.frame));
  OK(stst_restart(space, specific.frame, &specific));
  CHECK(insert(specific.frame, "f(a)") >= STST_OK);
  OK(stst_abandon(space, specific.frame));
}

static void cutting(void) { check_tables(0, ROUNDS, NULL, cut); }

static void cutting_in_one_clause(void) {
  check_tables(0, ROUNDS, start_running, cut_inside_a_clause);
}

static void abandoning_and_restarting(void) { check_tables(0, ROUNDS, NULL, abandon_and_restart); }

/* Abolishing. Each round has terms of its own, and its reader lives until the next one. */

static void fill_and_abolish(int64_t n, bool whole) {
  stst_token f = stst_functor(key_of("f"), 1), own = stst_atom((uint64_t)n);
  stst_token goal[] = {f, own, stst_variable(0), stst_variable(1)};
  stst_token answer[] = {f, f, own, stst_float((double)n)};
  stst_call_info info = begin(call_tokens(goal, COUNT(goal)));
  OK(stst_insert_answer(space, info.frame, answer, COUNT(answer)));
  OK(insert(info.frame, "a,b"));
  EXPECT_COMPLETION(info.generator);
  OK(stst_abolish_subgoals(space, table, whole ? NULL : goal, whole ? 0 : COUNT(goal), 0));
  OK(stst_collect(space, &info.cursor, 1));
  CHECK_EQUAL(count_answers(info.cursor), 2);
}

static void abolish_table(int64_t n) { fill_and_abolish(n, true); }
static void abolish_subgoal(int64_t n) { fill_and_abolish(n, false); }
static void keep_one(void) { solved(table, "kept,X,Y", "1,f(a)"); }

static void abolishing_tables(void) { check_tables(0, ROUNDS, NULL, abolish_table); }
static void abolishing_subgoals(void) { check_tables(0, ROUNDS, keep_one, abolish_subgoal); }

const test level_tests[] = {
    FULL_SIZE_TEST(a_subgoal_with_one_atomic_answer_takes_40_bytes),
    FULL_SIZE_TEST(in_an_stst_it_takes_80_bytes),
    FULL_SIZE_TEST(abolishing_all_but_the_last_leaves_8_bytes_each),
    TEST(improving_an_integer),
    TEST(improving_a_float),
    TEST(improving_a_compound_term),
    TEST(distinct_hits_and_misses),
    TEST(a_compiled_table_needs_no_flag_to_keep_no_record),
    TEST(hits_and_misses_at_the_memory_limit),
    TEST(cutting),
    TEST(cutting_in_one_clause),
    TEST(abandoning_and_restarting),
    TEST(abolishing_tables),
    TEST(abolishing_subgoals),
    {0},
};
