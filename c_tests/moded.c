/* Argument modes. */

#include "tasks.h"

enum { INDEX = STST_MODE_INDEX, MIN, MAX, ALL, SUM, LAST, FIRST, LATTICE };

/* A table p/3. */
static stst_table moded(uint32_t mode, uint32_t flags, uint32_t a, uint32_t b, uint32_t c) {
  stst_table table = new_table("p", 3, mode);
  OK(stst_configure_table(space, table, flags, (uint32_t[]){a, b, c}));
  return table;
}

static stst_status insert_joined(stst_frame frame, const char *bindings) {
  terms answer = parse(bindings);
  return stst_insert_joined(space, frame, answer.tokens, answer.length);
}

static const char *present(stst_frame frame, const char *bindings) {
  static text out;
  terms answer = parse(bindings), old;
  stst_status status = stst_present_answer(space, frame, answer.tokens, answer.length, old.tokens,
                                           COUNT(old.tokens), &old.length);
  if (status == STST_DONE && old.length == 0) return "none";
  OK(status);
  out.length = 0;
  append_terms(&out, old.tokens, old.length);
  return out.bytes;
}

static void each_mode_keeps_its_value(void) {
  static const struct {
    uint32_t mode;
    const char *kept;
  } cases[] = {{MIN, "-2"}, {MAX, "9"}, {SUM, "17"}, {LAST, "4"}, {FIRST, "6"}};
  for (size_t i = 0; i < COUNT(cases) * COUNT(modes); i++) {
    stst_table p = moded(modes[i % 3], 0, INDEX, INDEX, cases[i / 3].mode);
    text alone = {0}, indexed = {0};
    append(&alone, "%s; done", cases[i / 3].kept);
    append(&indexed, "b,1; a,%s", alone.bytes);
    CHECK_TEXT(answers(solved(p, "j,a,V", "6 -2 9 4").cursor), alone.bytes);
    CHECK_TEXT(answers(solved(p, "k,K,V", "b,1 a,6 a,-2 a,9 a,4").cursor), indexed.bytes);
    CHECK_EQUAL(statistics(p).answers, 3);
  }
}

static void min_and_max_are_compared_in_turn_or_joined_apart(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table yap = moded(modes[i], 0, INDEX, MIN, MAX);
    stst_table swi = moded(modes[i], STST_MODES_APART, INDEX, MIN, MAX);
    CHECK_TEXT(answers(solved(yap, "K,X,Y", "a,1,1 a,2,9").cursor), "a,1,1; done");
    CHECK_TEXT(answers(solved(swi, "K,X,Y", "a,1,1 a,2,9").cursor), "a,1,9; done");
  }
}

static void a_better_answer_replaces_the_whole_of_a_worse_one(void) {
  const char *found = "k,5,1 k,3,2 k,4,3 k,3,4";
  const char *kept[] = {[ALL] = "k,3,2; k,3,4; done", [SUM] = "k,3,6; done",
                        [LAST] = "k,3,4; done", [FIRST] = "k,3,2; done"};
  for (uint32_t mode = ALL; mode <= FIRST; mode++) {
    stst_table p = moded(STST_VARIANT, 0, INDEX, MIN, mode);
    CHECK_TEXT(answers(solved(p, "K,X,Y", found).cursor), kept[mode]);
  }
  stst_table apart = moded(STST_VARIANT, STST_MODES_APART, INDEX, MIN, FIRST);
  CHECK_TEXT(answers(solved(apart, "K,X,Y", found).cursor), "k,3,1; done");
}

static void a_reader_skips_what_was_superseded(void) {
  stst_call_info info = search(moded(STST_VARIANT, 0, INDEX, INDEX, MIN), "k,K,V");
  stst_cursor early = info.cursor;
  OK(insert(info.frame, "a,9"));
  CHECK_TEXT(drain(&early), "a,9; wait");
  OK(insert(info.frame, "b,7"));
  OK(insert(info.frame, "a,8"));
  CHECK_EQUAL(insert(info.frame, "a,8"), STST_REPEATED);
  CHECK_EQUAL(insert(info.frame, "a,8.5"), STST_REPEATED);
  OK(insert(info.frame, "a,7.5"));
  OK(stst_complete(space, info.frame));
  CHECK_TEXT(drain(&early), "b,7; a,7.5; done");
  CHECK_EQUAL(early, STST_END);
}

static void a_variable_has_the_mode_of_its_argument(void) {
  stst_table p = moded(STST_VARIANT, 0, INDEX, MIN, MAX);
  CHECK_TEXT(answers(solved(p, "k,3,Y", "1 2").cursor), "2; done");
  CHECK_TEXT(answers(solved(p, "k,f(X),0", "1 2").cursor), "1; done");
  CHECK_TEXT(answers(solved(p, "X,X,0", "1 2").cursor), "1; 2; done");
}

/* By name, backwards. */
static int32_t compare_names(void *context, const stst_token *left, const stst_token *right) {
  (void)context;
  CHECK(left->kind != STST_REFERENCE && right->kind != STST_REFERENCE);
  CHECK(left->kind != STST_INTEGER || right->kind != STST_INTEGER);
  CHECK_EQUAL(stst_collect(space, NULL, 0), STST_ERROR_REENTERED);
  return memcmp(&right->value, &left->value, sizeof left->value);
}

static void the_host_orders_everything_but_integers(void) {
  stst_options options = default_options();
  options.compare = compare_names;
  open_space(options);
  for (uint32_t flags = 0; flags <= STST_REFERENCES; flags++) {
    stst_frame frame = search(moded(STST_VARIANT, flags, INDEX, INDEX, MIN), "k,k,V").frame;
    OK(insert(frame, "f(g(5),b)"));
    CHECK_EQUAL(insert(frame, "f(g(6),z)"), STST_REPEATED);
    CHECK_EQUAL(insert(frame, "f(g(5),a)"), STST_REPEATED);
    OK(insert(frame, "f(g(5),c)"));
    OK(insert(frame, "f(g(4),a)"));
    OK(insert(frame, "f(h(9),a)"));
    CHECK_TEXT(answers(frame_info(frame).cursor), "f(h(9),a); wait");
  }
}

static void a_value_that_does_not_suit_its_mode_changes_nothing(void) {
  stst_call_info least = search(moded(STST_VARIANT, 0, INDEX, INDEX, MIN), "k,K,V");
  OK(insert(least.frame, "a,1"));
  REFUSED(insert(least.frame, "a,b"), STST_ERROR_TERM, "need the compare hook");
  CHECK_TEXT(answers(least.cursor), "a,1; wait");

  stst_call_info sum = search(moded(STST_VARIANT, 0, INDEX, INDEX, SUM), "k,K,V");
  OK(insert(sum.frame, "a,9223372036854775807"));
  REFUSED(insert(sum.frame, "a,1"), STST_ERROR_LIMIT, "more than 64 bits");
  REFUSED(insert(sum.frame, "a,f(1)"), STST_ERROR_TERM, "takes only numbers");
  OK(insert(sum.frame, "b,1"));
  OK(insert(sum.frame, "b,0.5"));
  CHECK_TEXT(answers(sum.cursor), "a,9223372036854775807; b,1.5; wait");
}

static void bad_modes_are_refused(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  REFUSED(stst_configure_table(space, p, 0, (uint32_t[]){0}), STST_ERROR_ARGUMENT, "argument mode");
  REFUSED(stst_configure_table(space, p, 0, (uint32_t[]){9}), STST_ERROR_ARGUMENT, "argument mode");
  REFUSED(stst_configure_table(space, p, STST_MODES_APART, (uint32_t[]){ALL}), STST_ERROR_ARGUMENT,
          "STST_MODE_ALL under STST_MODES_APART");
  CHECK_TEXT(answers(solved(p, "X", "2 1").cursor), "2; 1; done");
}

static void the_host_joins_a_lattice(void) {
  stst_call_info info = search(moded(STST_VARIANT, STST_MODES_APART, INDEX, MAX, LATTICE), "K,X,Y");
  CHECK_TEXT(present(info.frame, "k,1,a"), "none");
  OK(insert(info.frame, "k,2,a"));
  CHECK_EQUAL(insert(info.frame, "k,1,b"), STST_JOIN);
  CHECK_TEXT(present(info.frame, "k,1,b"), "k,2,a");
  OK(insert_joined(info.frame, "k,1,or(a,b)"));
  CHECK_EQUAL(insert_joined(info.frame, "k,1,or(a,b)"), STST_REPEATED);

  terms answer = parse("k,1,c");
  stst_token room[2];
  size_t length;
  REFUSED(stst_present_answer(space, info.frame, answer.tokens, 3, room, 2, &length),
          STST_ERROR_BUFFER, "5 elements");
  CHECK_EQUAL(length, 5);
  REFUSED(stst_present_answer(space, info.frame, answer.tokens, 2, room, 2, &length),
          STST_ERROR_TERM, "wrong arity");
  REFUSED(stst_present_answer(space, info.frame, answer.tokens, 3, room, 2, NULL),
          STST_ERROR_ARGUMENT, "`present_length`");
  REFUSED(stst_insert_answers(space, info.frame, answer.tokens, 3, 1), STST_ERROR_STATE,
          "one at a time");

  OK(stst_complete(space, info.frame));
  CHECK_TEXT(present(info.frame, "k,1,c"), "none");
  CHECK_EQUAL(insert_joined(info.frame, "k,1,c"), STST_PRUNED);
  CHECK_TEXT(answers(info.cursor), "k,2,or(a,b); done");
}

static void a_restart_counts_nothing_twice(void) {
  const char *kept[] = {[MIN] = "3; wait",  [MAX] = "3; wait",   [ALL] = "3; wait", [SUM] = "wait",
                        [LAST] = "wait", [FIRST] = "3; wait", [LATTICE] = "wait"};
  for (uint32_t mode = MIN; mode <= LATTICE; mode++) {
    stst_call_info info = search(moded(STST_RETROACTIVE, 0, INDEX, INDEX, mode), "k,k,V");
    OK(insert(info.frame, "3"));
    OK(stst_abandon(space, info.frame));
    OK(stst_restart(space, info.frame, &info));
    CHECK_TEXT(answers(info.cursor), kept[mode]);
    CHECK(insert(info.frame, "3") >= STST_OK);
    CHECK_TEXT(answers(info.cursor), "3; wait");
  }
}

static void only_consumers_inside_the_recursion_see_interim_answers(void) {
  stst_table p = moded(STST_VARIANT, 0, INDEX, INDEX, MIN);
  stst_call_info info = start(p, "k,k,V");
  suspend(STST_QUERY, call(p, "k,k,V").cursor, 1);
  suspend(info.generator, call(p, "k,k,V").cursor, 2);
  OK(insert(info.frame, "9"));
  CHECK_TEXT(answers(info.cursor), "wait");
  for (int round = 0; round < 2; round++) {
    stst_task task = EXPECT_TASK(info.generator, STST_RESUME);
    CHECK_EQUAL(task.word, 2);
    CHECK_TEXT(drain(&task.consumer), round ? "4; wait" : "9; wait");
    CHECK_EQUAL(insert(info.frame, "4"), round ? STST_REPEATED : STST_OK);
  }
  CHECK_EQUAL(EXPECT_TASK(info.generator, STST_DROP).word, 2);
  stst_task task = EXPECT_TASK(info.generator, STST_RESUME);
  CHECK_TEXT(drain(&task.consumer), "4; done");
  EXPECT_COMPLETION(info.generator);
}

static void a_complete_general_subgoal_serves_free_optima(void) {
  for (size_t i = 1; i < COUNT(modes); i++) {
    stst_table p = moded(modes[i], 0, INDEX, INDEX, MIN);
    solved(p, "X,Y,D", "a,b,5 a,c,2 b,c,1 a,b,3");
    stst_call_info loader = search(p, "a,Y,D");
    CHECK(loader.role == STST_LOADER && loader.frame == 0);
    CHECK_TEXT(answers(loader.cursor), "c,2; b,3; done");
    CHECK_EQUAL(search(p, "a,Y,5").role, STST_GENERATOR);

    stst_table open = moded(modes[i], 0, INDEX, INDEX, MIN);
    solved(open, "X,Y,D", "a,b,5 X,b,3");
    CHECK_EQUAL(search(open, "a,Y,D").role, STST_GENERATOR);
    stst_table sum = moded(modes[i], 0, INDEX, INDEX, SUM);
    solved(sum, "X,Y,D", "a,b,5");
    CHECK_EQUAL(search(sum, "a,Y,D").role, STST_GENERATOR);
  }
}

static void a_picture_shows_only_the_kept_answers(void) {
  stst_table p = moded(STST_VARIANT, 0, INDEX, INDEX, MIN);
  OK(insert(search(p, "k,K,V").frame, "a,777"));
  OK(insert(search(p, "k,K,V").frame, "a,555"));
  for (uint32_t format = STST_TEXT; format <= STST_DOT; format++) {
    CHECK_CONTAINS(show(p, format), "555");
    CHECK(!strstr(show(p, format), "777"));
  }
}

static void keys_that_seldom_share_a_prefix_are_found_and_small(void) {
  enum { KEYS = 30000 };
  const uint32_t least[] = {STST_MODE_INDEX, STST_MODE_INDEX, STST_MODE_INDEX, STST_MODE_MIN};
  stst_table p = new_table("p", 4, STST_VARIANT);
  OK(stst_configure_table(space, p, 0, least));
  stst_frame frame = search(p, "A,B,C,D").frame;
  for (int64_t round = 0; round < 3; round++) {
    for (int64_t key = 0; key < KEYS; key++) {
      stst_token answer[] = {stst_integer(key / 2), stst_integer(key % 2), stst_integer(7),
                             stst_integer(round == 0 ? 5 : 4)};
      CHECK_EQUAL(stst_insert_answer(space, frame, answer, 4), round < 2 ? STST_OK : STST_REPEATED);
    }
  }
  CHECK(statistics(p).answers == KEYS && statistics(p).bytes < 120 * KEYS);
}

const test moded_tests[] = {
    TEST(keys_that_seldom_share_a_prefix_are_found_and_small),
    TEST(each_mode_keeps_its_value),
    TEST(min_and_max_are_compared_in_turn_or_joined_apart),
    TEST(a_better_answer_replaces_the_whole_of_a_worse_one),
    TEST(a_reader_skips_what_was_superseded),
    TEST(a_variable_has_the_mode_of_its_argument),
    TEST(the_host_orders_everything_but_integers),
    TEST(a_value_that_does_not_suit_its_mode_changes_nothing),
    TEST(bad_modes_are_refused),
    TEST(the_host_joins_a_lattice),
    TEST(a_restart_counts_nothing_twice),
    TEST(only_consumers_inside_the_recursion_see_interim_answers),
    TEST(a_complete_general_subgoal_serves_free_optima),
    TEST(a_picture_shows_only_the_kept_answers),
    {0},
};
