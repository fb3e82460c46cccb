/* Retroactive tables that make their STST only when it is needed. */

#include "tasks.h"

static stst_table lazy_table(uint32_t flags) {
  return configured_table("p", 2, STST_RETROACTIVE, STST_LAZY_STST | flags);
}

static uint64_t bytes_of_memoised_calls(stst_table table) {
  for (int64_t i = 0; i < 1000; i++) {
    stst_token arguments[] = {stst_integer(i), stst_variable(0)};
    stst_call_info info;
    OK(stst_subgoal_search(space, table, arguments, 2, &info));
    OK(stst_insert_answer(space, info.frame, arguments, 1));
    OK(stst_complete(space, info.frame));
  }
  return statistics(table).bytes;
}

static void calls_that_are_alike_cost_what_variant_ones_do(void) {
  uint64_t variant = bytes_of_memoised_calls(new_table("p", 2, STST_VARIANT));
  CHECK_EQUAL(bytes_of_memoised_calls(lazy_table(0)), variant);
  CHECK(bytes_of_memoised_calls(new_table("p", 2, STST_RETROACTIVE)) > 2 * variant);
}

static void a_general_call_starts_with_every_answer_and_converts(void) {
  stst_table p = lazy_table(0);
  stst_call_info done = solved(p, "1,Y", "a f(b)"), cut = search(p, "2,Y");
  stst_call_info running = search(p, "f(3),Y");
  solved(p, "4,Y", "2.5");
  OK(insert(cut.frame, "c"));
  OK(stst_abandon(space, cut.frame));
  OK(insert(running.frame, "d"));
  CHECK_TEXT(drain(&running.cursor), "d; wait");

  stst_call_info general = search(p, "X,Y");
  CHECK_EQUAL(general.subsumed, 1);
  CHECK_TEXT(answers(general.cursor), "1,a; 1,f(b); 2,c; f(3),d; 4,2.5; wait");
  CHECK_EQUAL(insert(running.frame, "d"), STST_REPEATED);
  OK(stst_convert(space, running.frame, general.frame));
  OK(insert(general.frame, "f(3),e"));
  OK(stst_complete(space, general.frame));
  CHECK_TEXT(answers(running.cursor), "e; done");
  CHECK_TEXT(answers(done.cursor), "a; f(b); done");
  CHECK_TEXT(answers(cut.cursor), "c; done");
  CHECK(statistics(p).compiled == 1 && statistics(p).answers == 6);
}

static void a_specific_call_loads_even_at_the_memory_limit(void) {
  stst_table p = lazy_table(STST_FRAMELESS_LOADERS);
  solved(p, "1,Y", "a b");
  solved(p, "2,Y", "c");
  OK(stst_set_memory_limit(space, 1));
  CHECK_TEXT(answers(search(p, "1,b").cursor), "yes; done");
  CHECK_TEXT(answers(search(p, "2,b").cursor), "done");
}

static void an_open_answer_hides_its_instances(void) {
  stst_call_info info = search(lazy_table(0), "1,Y");
  OK(insert(info.frame, "a"));
  OK(insert(info.frame, "f(Z)"));
  CHECK_EQUAL(insert(info.frame, "f(b)"), STST_REPEATED);
  CHECK_TEXT(answers(info.cursor), "a; f(A); wait");
}

static void making_the_stst_can_be_refused_and_tried_again(void) {
  stst_table p = lazy_table(0);
  stst_call_info first = solved(p, "1,Y", "a b"), general;
  terms all = parse("X,Y");
  size_t refusals = 0;
  solved(p, "2,Y", "c");
  for (uint64_t limit = statistics(STST_ALL_TABLES).bytes;; limit += 16, refusals++) {
    OK(stst_set_memory_limit(space, limit));
    stst_status status = stst_subgoal_search(space, p, all.tokens, all.length, &general);
    if (status == STST_OK) break;
    CHECK_EQUAL(status, STST_ERROR_MEMORY);
    CHECK_TEXT(answers(first.cursor), "a; b; done");
  }
  CHECK(refusals > 0);
  CHECK_TEXT(answers(general.cursor), "1,a; 1,b; 2,c; wait");
}

const test lazy_tests[] = {
    TEST(calls_that_are_alike_cost_what_variant_ones_do),
    TEST(a_general_call_starts_with_every_answer_and_converts),
    TEST(a_specific_call_loads_even_at_the_memory_limit),
    TEST(an_open_answer_hides_its_instances),
    TEST(making_the_stst_can_be_refused_and_tried_again),
    {0},
};
