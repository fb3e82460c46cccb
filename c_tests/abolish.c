/* Abolishing under readers, collecting, and listing subgoals. */

#include "tasks.h"

static stst_status abolish(stst_table table, const char *pattern, uint32_t flags) {
  terms goal = parse(pattern);
  return stst_abolish_subgoals(space, table, goal.tokens, goal.length, flags);
}

static const char *subgoals(stst_table table) {
  static text out;
  stst_frame frame = 0;
  stst_status status;
  out.length = 0;
  while ((status = stst_next_subgoal(space, table, &frame)) == STST_OK) {
    append(&out, "%s; ", subgoal(frame));
  }
  CHECK_EQUAL(status, STST_DONE);
  append(&out, "done");
  return out.bytes;
}

static uint64_t released_words;

static void note_release(void *context, uint64_t word) {
  (void)context;
  CHECK((released_words & word) == 0);
  released_words |= word;
}

static void a_pattern_abolishes_the_variants_that_unify_with_it(void) {
  stst_table p = new_table("p", 2, STST_VARIANT);
  solved(p, "1,X", "a");
  solved(p, "2,X", "b");
  solved(p, "X,c", "3");
  solved(p, "X,X", "4");
  solved(p, "f(X),X", "5");
  OK(abolish(p, "9,X", STST_EXACT_SUBGOAL));
  CHECK_TEXT(subgoals(p), "1,A; 2,A; A,c; A,A; f(A),A; done");
  OK(abolish(p, "2,X", STST_EXACT_SUBGOAL));
  CHECK_TEXT(subgoals(p), "1,A; A,c; A,A; f(A),A; done");
  OK(abolish(p, "1,d", 0));
  CHECK_TEXT(subgoals(p), "A,c; A,A; f(A),A; done");
  OK(abolish(p, "X,X", 0));
  CHECK_TEXT(subgoals(p), "f(A),A; done");
  CHECK_TEXT(answers(search(p, "f(X),X").cursor), "5; done");
  CHECK_TEXT(answers(solved(p, "1,X", "z").cursor), "z; done");
}

static void in_the_subsuming_modes_the_general_subgoals_go_too(void) {
  for (size_t i = 1; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 2, modes[i]);
    solved(p, "2,X", "b f(Y)");
    solved(p, "X,a", "1");
    solved(p, "1,X", "a c");
    OK(abolish(p, "1,a", STST_EXACT_SUBGOAL));
    CHECK_TEXT(subgoals(p), "2,A; done");
    CHECK_TEXT(answers(search(p, "2,f(3)").cursor), "yes; done");
    CHECK_TEXT(answers(solved(p, "1,X", "z").cursor), "z; done");
  }
}

static void a_compiled_table_goes_as_a_whole(void) {
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  solved(p, "X,Y", "1,a 2,b 1,c");
  CHECK_TEXT(subgoals(p), "done");
  stst_cursor cursor = search(p, "1,Y").cursor;
  OK(abolish(p, "2,Y", 0));
  OK(stst_collect(space, &cursor, 1));
  CHECK_TEXT(answers(search(p, "1,Y").cursor), "wait");
  CHECK_TEXT(answers(cursor), "a; c; done");
}

static void old_readers_go_on_until_they_are_collected(void) {
  for (size_t i = 0; i < 4 * COUNT(modes); i++) {
    stst_options options = default_options();
    options.release_frame = note_release;
    open_space(options);
    released_words = 0;
    stst_table p = configured_table("p", 2, modes[i / 4], i & 1 ? STST_REFERENCES : 0);
    stst_call_info old = solved(p, "k,X", "a b");
    OK(stst_set_word(space, old.frame, 1));
    OK(i & 2 ? abolish(p, "k,X", 0) : stst_abolish_subgoals(space, STST_ALL_TABLES, NULL, 0, 0));
    stst_call_info fresh = solved(p, "k,X", "c");
    CHECK(fresh.frame != old.frame);
    CHECK_TEXT(answers(old.cursor), "a; b; done");

    OK(stst_collect(space, (uint64_t[]){0, 12345, p, old.cursor, ~0ull}, 5));
    OK(stst_collect(space, &old.frame, 1));
    CHECK_TEXT(answers(old.cursor), "a; b; done");
    CHECK_TEXT(subgoal(old.frame), "k,A");
    CHECK_EQUAL(frame_info(old.frame).table, p);
    CHECK_EQUAL(released_words, 0);

    OK(stst_collect(space, NULL, 0));
    CHECK_EQUAL(released_words, 1);
    REFUSED(stst_peek_answer(space, old.cursor), STST_ERROR_STALE, "abolished");
    REFUSED(stst_set_word(space, old.frame, 2), STST_ERROR_STALE, "abolished");
    OK(stst_collect(space, &old.cursor, 1));
    CHECK_TEXT(answers(fresh.cursor), "c; done");
  }
}

static void a_refusal_abolishes_nothing(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 2, modes[i]), q = new_table("q", 2, modes[i]);
    solved(p, "1,X", "a");
    solved(q, "1,X", "b");
    stst_frame running = search(q, "2,X").frame;
    REFUSED(abolish(q, "X,Y", 0), STST_ERROR_STATE, "being evaluated: q/2");
    REFUSED(stst_abolish_subgoals(space, STST_ALL_TABLES, NULL, 0, 0), STST_ERROR_STATE, "q/2");
    CHECK_TEXT(subgoals(p), "1,A; done");
    CHECK_TEXT(subgoals(q), "1,A; 2,A; done");
    OK(abolish(q, "1,X", 0));
    OK(stst_collect(space, NULL, 0));
    OK(insert(running, "c"));
    OK(stst_complete(space, running));
  }
}

static void an_abolished_generator_runs_on_for_its_old_callers(void) {
  for (size_t i = 0; i < 2 * COUNT(modes); i++) {
    stst_table p = new_table("p", 2, modes[i / 2]);
    stst_call_info old = start(p, "k,X");
    suspend(STST_QUERY, call(p, "k,X").cursor, 1);
    OK(insert(old.frame, "a"));
    OK(i % 2 ? abolish(p, "k,X", STST_WHILE_EVALUATING)
             : stst_abolish_subgoals(space, p, NULL, 0, STST_WHILE_EVALUATING));
    OK(stst_collect(space, NULL, 0));

    stst_call_info fresh = start(p, "k,X");
    OK(insert(fresh.frame, "z"));
    EXPECT_COMPLETION(fresh.generator);
    OK(insert(old.frame, "b"));
    stst_task task = EXPECT_TASK(old.generator, STST_RESUME);
    CHECK_TEXT(drain(&task.consumer), "a; b; wait");
    EXPECT_COMPLETION(old.generator);
    CHECK_TEXT(answers(call(p, "k,X").cursor), "z; done");
    OK(stst_collect(space, NULL, 0));
    REFUSED(stst_peek_answer(space, old.cursor), STST_ERROR_STALE, "abolished");
  }
}

static void abolishing_and_collecting_work_in_a_full_space(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    open_space(default_options());
    stst_table p = new_table("p", 2, modes[i]);
    solved(p, "0,X", "a");
    stst_frame large = search(p, "1,X").frame;
    for (uint64_t n = 1; n <= 5000; n++) {
      OK(stst_insert_answer(space, large, (stst_token[]){stst_atom(n << 8)}, 1));
    }
    OK(stst_complete(space, large));
    uint64_t full = statistics(STST_ALL_TABLES).bytes;
    OK(stst_set_memory_limit(space, 1));
    OK(abolish(p, "1,X", 0));
    CHECK(statistics(STST_ALL_TABLES).bytes >= full);
    OK(stst_collect(space, NULL, 0));
    CHECK(statistics(STST_ALL_TABLES).bytes < (modes[i] == STST_VARIANT ? full : full / 4));
    CHECK_EQUAL(holds, 2);
    CHECK_TEXT(answers(search(p, "0,X").cursor), "a; done");
  }
}

static void bad_arguments_abolish_nothing(void) {
  stst_table p = new_table("p", 2, STST_VARIANT), q = new_table("q", 2, STST_VARIANT);
  stst_frame frame = solved(p, "1,X", "a").frame, next = frame;
  REFUSED(abolish(p, "X,Y", 4), STST_ERROR_ARGUMENT, "abolishing flag");
  REFUSED(abolish(p, "X", 0), STST_ERROR_TERM, "wrong arity");
  REFUSED(abolish(frame, "X,Y", 0), STST_ERROR_HANDLE, "wrong kind");
  REFUSED(abolish(STST_ALL_TABLES, "X,Y", 0), STST_ERROR_HANDLE, "table");
  REFUSED(stst_abolish_subgoals(space, p, NULL, 2, 0), STST_ERROR_ARGUMENT, "null pointer");
  REFUSED(stst_collect(space, NULL, 1), STST_ERROR_ARGUMENT, "`held` is a null pointer");
  REFUSED(stst_next_subgoal(space, p, NULL), STST_ERROR_ARGUMENT, "`frame` is a null pointer");
  CHECK_EQUAL(stst_next_subgoal(space, q, &next), STST_DONE);
  CHECK_TEXT(subgoals(p), "1,A; done");
}

static void a_variant_table_can_be_emptied_while_it_is_listed(void) {
  stst_table p = new_table("p", 2, STST_VARIANT);
  const char *goals[] = {"1,A", "2,A", "3,A"};
  for (size_t i = 0; i < COUNT(goals); i++) solved(p, goals[i], "a");
  stst_frame frame = 0;
  for (size_t i = 0; i < COUNT(goals); i++) {
    OK(stst_next_subgoal(space, p, &frame));
    CHECK_TEXT(subgoal(frame), goals[i]);
    OK(abolish(p, goals[i], STST_EXACT_SUBGOAL));
    OK(stst_collect(space, &frame, 1));
  }
  CHECK_EQUAL(stst_next_subgoal(space, p, &frame), STST_DONE);
  OK(stst_collect(space, NULL, 0));
  CHECK(statistics(p).subgoals == 0 && statistics(p).answers == 0);
}

static void an_evaluating_subgoal_may_stay_or_go_later(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 2, modes[i]);
    solved(p, "1,X", "a");
    stst_call_info running = start(p, "2,X");
    OK(abolish(p, "X,Y", STST_ONLY_COMPLETE));
    CHECK_TEXT(subgoals(p), "2,A; done");
    OK(abolish(p, "2,X", STST_WHEN_COMPLETE));
    CHECK_TEXT(subgoals(p), "2,A; done");
    OK(insert(running.frame, "b"));
    EXPECT_COMPLETION(running.generator);
    CHECK_TEXT(subgoals(p), "done");
    CHECK_TEXT(answers(running.cursor), "b; done");
    uint32_t both = STST_WHEN_COMPLETE | STST_ONLY_COMPLETE;
    REFUSED(abolish(p, "X,Y", both), STST_ERROR_ARGUMENT, "flag");
  }
}

static void a_running_moded_subgoal_can_be_found_and_inspected(void) {
  stst_table p = new_table("p", 2, STST_VARIANT);
  OK(stst_configure_table(space, p, 0, (uint32_t[]){STST_MODE_INDEX, STST_MODE_MIN}));
  stst_call_info running = start(p, "1,X");
  OK(insert(running.frame, "7"));
  terms goal = parse("X,Y");
  stst_frame frame;
  stst_token answer;
  size_t count;
  REFUSED(stst_find_subgoals(space, p, goal.tokens, 2, 0, NULL, 0, &count), STST_ERROR_BUFFER, "1");
  OK(stst_find_subgoals(space, p, goal.tokens, 2, 0, &frame, 1, &count));
  CHECK(count == 1 && frame == running.frame);
  OK(stst_find_subgoals(space, p, goal.tokens, 2, STST_EXACT_SUBGOAL, &frame, 1, &count));
  CHECK_EQUAL(count, 0);
  CHECK_TEXT(answers(running.cursor), "wait");
  OK(stst_inspect_answer(space, &running.cursor, &answer, 1, &count));
  CHECK_EQUAL(stst_integer_value(answer), 7);
  EXPECT_COMPLETION(running.generator);
}

const test abolish_tests[] = {
    TEST(a_pattern_abolishes_the_variants_that_unify_with_it),
    TEST(in_the_subsuming_modes_the_general_subgoals_go_too),
    TEST(a_compiled_table_goes_as_a_whole),
    TEST(old_readers_go_on_until_they_are_collected),
    TEST(a_refusal_abolishes_nothing),
    TEST(an_abolished_generator_runs_on_for_its_old_callers),
    TEST(abolishing_and_collecting_work_in_a_full_space),
    TEST(bad_arguments_abolish_nothing),
    TEST(an_evaluating_subgoal_may_stay_or_go_later),
    TEST(a_running_moded_subgoal_can_be_found_and_inspected),
    TEST(a_variant_table_can_be_emptied_while_it_is_listed),
    {0},
};
