/* The scheduler's protocol, task by task. */

#include "tasks.h"

/* p(Y) :- p(X), e(X,Y).  p(1).  e(1,2).  e(2,1). */
static void left_recursion_reaches_its_fixpoint(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 1, modes[i]);
    stst_call_info outer = start(p, "Y"), inner = call(p, "X");
    CHECK(inner.role == STST_CONSUMER && inner.generator == 0);
    stst_consumer consumer = suspend(outer.generator, inner.cursor, 77);
    OK(insert(outer.frame, "1"));

    stst_task task = EXPECT_TASK(outer.generator, STST_RESUME);
    CHECK(task.word == 77 && task.consumer == consumer && task.generator == outer.generator);
    CHECK_TEXT(drain(&task.consumer), "1; wait");
    OK(insert(outer.frame, "2"));
    task = EXPECT_TASK(outer.generator, STST_RESUME);
    CHECK_TEXT(drain(&task.consumer), "2; wait");
    CHECK_EQUAL(insert(outer.frame, "1"), STST_REPEATED);

    CHECK_EQUAL(EXPECT_TASK(outer.generator, STST_DROP).word, 77);
    EXPECT_TASK(outer.generator, STST_COMPLETED);
    CHECK_TEXT(answers(outer.cursor), "1; 2; done");
    REFUSED(stst_next_task(space, outer.generator, &task), STST_ERROR_STALE, "has ended");
    REFUSED(stst_peek_answer(space, consumer), STST_ERROR_STALE, "has ended");
  }
}

/* p(X) :- q(X).  q(X) :- p(X). */
static void only_the_leader_completes_a_component(void) {
  stst_table p = new_table("p", 1, STST_VARIANT), q = new_table("q", 1, STST_SUBSUMPTIVE);
  stst_call_info leader = start(p, "X"), member = start(q, "X");
  suspend(member.generator, call(p, "X").cursor, 1);
  EXPECT_TASK(member.generator, STST_RETURN);
  CHECK_EQUAL(frame_info(member.frame).state, STST_EVALUATING);
  suspend(leader.generator, member.cursor, 2);

  uint64_t first = EXPECT_TASK(leader.generator, STST_DROP).word;
  CHECK_EQUAL(first + EXPECT_TASK(leader.generator, STST_DROP).word, 3);
  EXPECT_TASK(leader.generator, STST_COMPLETED);
  CHECK_TEXT(answers(member.cursor), "done");
}

static void only_consumers_that_an_answer_matches_are_resumed(void) {
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  stst_call_info general = start(p, "X,Y");
  suspend(general.generator, call(p, "1,Y").cursor, 1);
  suspend(general.generator, call(p, "2,Y").cursor, 2);
  OK(insert(general.frame, "2,b"));
  stst_task task = EXPECT_TASK(general.generator, STST_RESUME);
  CHECK_EQUAL(task.word, 2);
  CHECK_TEXT(drain(&task.consumer), "b; wait");
  EXPECT_TASK(general.generator, STST_DROP);
}

static void conversion_stops_the_clauses_and_drops_their_consumers(void) {
  stst_table r = new_table("r", 2, STST_RETROACTIVE);
  stst_call_info specific = start(r, "1,X");
  suspend(specific.generator, call(r, "1,X").cursor, 5);
  stst_call_info general = start(r, "Y,Z");
  CHECK_EQUAL(general.subsumed, 1);
  CHECK_EQUAL(stst_running(space, specific.generator), STST_PRUNED);
  CHECK_EQUAL(stst_suspend(space, specific.generator, general.cursor, 6, NULL), STST_PRUNED);

  OK(insert(general.frame, "1,a"));
  EXPECT_TASK(general.generator, STST_COMPLETED);
  CHECK_EQUAL(EXPECT_TASK(specific.generator, STST_DROP).word, 5);
  EXPECT_TASK(specific.generator, STST_COMPLETED);
  CHECK_TEXT(answers(specific.cursor), "a; done");
}

/* r(1,a). r(1,b).  first :- r(_,_), !.  ?- r(1,X), first. */
static void cutting_a_producer_restarts_what_it_converted(void) {
  stst_table r = new_table("r", 2, STST_RETROACTIVE);
  stst_call_info specific = start(r, "1,X");
  OK(insert(specific.frame, "a"));
  CHECK_TEXT(drain(&specific.cursor), "a; wait");
  OK(stst_cut(space, call(r, "X,Y").generator));
  CHECK_EQUAL(frame_info(specific.frame).state, STST_INCOMPLETE);

  stst_task task = EXPECT_TASK(specific.generator, STST_RUN_CLAUSES);
  CHECK(task.frame == specific.frame && task.generator != specific.generator);
  CHECK_EQUAL(insert(task.frame, "a"), STST_REPEATED);
  OK(insert(task.frame, "b"));
  CHECK_TEXT(drain(&specific.cursor), "b; wait");

  /* Converting it again could go on for ever. */
  stst_call_info again = call(r, "X,Y");
  CHECK(again.role == STST_GENERATOR && again.subsumed == 0);
  OK(stst_cut(space, again.generator));
  OK(stst_running(space, task.generator));
  EXPECT_TASK(specific.generator, STST_COMPLETED);
  CHECK_TEXT(drain(&specific.cursor), "done");
}

static void the_query_loop_restarts_what_its_consumers_need(void) {
  stst_table p = new_table("p", 2, STST_SUBSUMPTIVE);
  stst_call_info general = start(p, "X,Y"), specific = call(p, "1,Y");
  OK(insert(general.frame, "1,a"));
  CHECK_TEXT(drain(&specific.cursor), "a; wait");
  suspend(STST_QUERY, specific.cursor, 9);
  OK(stst_cut(space, general.generator));

  CHECK_EQUAL(EXPECT_TASK(STST_QUERY, STST_RUN_CLAUSES).frame, specific.frame);
  CHECK_EQUAL(insert(specific.frame, "a"), STST_REPEATED);
  OK(insert(specific.frame, "b"));
  stst_task task = EXPECT_TASK(STST_QUERY, STST_RESUME);
  CHECK(task.word == 9 && task.generator == STST_QUERY);
  CHECK_TEXT(drain(&task.consumer), "b; wait");
  EXPECT_TASK(STST_QUERY, STST_DROP);
  EXPECT_TASK(STST_QUERY, STST_COMPLETED);
}

static void asking_in_an_outer_loop_cuts_the_inner_ones(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  stst_call_info outer = start(p, "f(X)"), inner = start(p, "g(X)");
  OK(insert(inner.frame, "1"));
  EXPECT_TASK(outer.generator, STST_COMPLETED);
  CHECK_EQUAL(frame_info(inner.frame).state, STST_INCOMPLETE);
  CHECK_TEXT(answers(start(p, "g(X)").cursor), "1; wait");
}

static void a_dropped_consumer_is_not_resumed(void) {
  stst_call_info p = start(new_table("p", 1, STST_VARIANT), "X");
  stst_consumer consumer = suspend(p.generator, p.cursor, 4);
  OK(insert(p.frame, "1"));
  OK(stst_drop_consumer(space, consumer));
  OK(stst_drop_consumer(space, consumer));
  CHECK_EQUAL(EXPECT_TASK(p.generator, STST_DROP).word, 4);
  EXPECT_TASK(p.generator, STST_COMPLETED);
}

/* p(X) :- \+ q(a), \+ p(f(_)). */
static void negation_over_an_incomplete_subgoal_names_it(void) {
  stst_table p = new_table("p", 1, STST_SUBSUMPTIVE), q = new_table("q", 1, STST_VARIANT);
  stst_generator owner = start(p, "X").generator;
  uint64_t mark;
  OK(stst_mark(space, &mark));
  EXPECT_TASK(start(q, "a").generator, STST_COMPLETED);
  OK(stst_require_complete(space, owner, mark));

  OK(stst_mark(space, &mark));
  suspend(owner, call(p, "f(X)").cursor, 1);
  REFUSED(stst_require_complete(space, owner, mark), STST_ERROR_INCOMPLETE, "p(f(A))");
  OK(stst_mark(space, &mark));
  OK(stst_require_complete(space, owner, mark));
  OK(stst_cut(space, owner));
  CHECK_EQUAL(stst_require_complete(space, owner, mark), STST_PRUNED);
}

static void a_table_with_a_suspended_consumer_is_not_abolished(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  stst_call_info info = start(p, "X");
  suspend(STST_QUERY, info.cursor, 1);
  OK(stst_cut(space, info.generator));
  REFUSED(stst_abolish_table(space, p), STST_ERROR_STATE, "being evaluated: p/1");
  OK(stst_cut(space, STST_QUERY));
  OK(stst_abolish_table(space, p));
  CHECK_EQUAL(EXPECT_TASK(STST_QUERY, STST_DROP).word, 1);
}

static void the_scheduler_waits_only_for_its_own_generators(void) {
  stst_cursor cursor = search(new_table("p", 1, STST_VARIANT), "X").cursor;
  REFUSED(stst_suspend(space, STST_QUERY, cursor, 1, NULL), STST_ERROR_STATE, "stst_call");
  EXPECT_TASK(STST_QUERY, STST_COMPLETED);
}

/* p(0,X) :- p(1,X).  p(1,X) :- p(2,X).  ...  p(n,X) :- p(0,X).  p(n,a). */
static void an_answer_travels_around_a_large_component(void) {
  enum { MOST = 10000 };
  static stst_call_info ring[MOST];
  size_t size = small ? 200 : MOST;
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  for (size_t i = 0; i < size; i++) {
    text goal = {0};
    append(&goal, "%zu,X", i);
    ring[i] = start(p, goal.bytes);
  }
  OK(insert(ring[size - 1].frame, "a"));
  for (size_t i = size; i-- > 0;) {
    suspend(ring[i].generator, ring[(i + 1) % size].cursor, i);
    if (i > 0) EXPECT_TASK(ring[i].generator, STST_RETURN);
  }
  for (size_t i = 0; i < size; i++) {
    stst_task task = EXPECT_TASK(ring[0].generator, STST_RESUME);
    CHECK_TEXT(drain(&task.consumer), "a; wait");
    CHECK_EQUAL(insert(ring[task.word].frame, "a"), i + 1 < size ? STST_OK : STST_REPEATED);
  }
  for (size_t i = 0; i < size; i++) EXPECT_TASK(ring[0].generator, STST_DROP);
  EXPECT_TASK(ring[0].generator, STST_COMPLETED);
  CHECK(statistics(p).answers == size && statistics(p).evaluating == 0);
}

/* p(Y) :- p(X), e(X,Y).  p(Y) :- p(X), e(Y,X).  p(1). */
static void a_missed_answer_runs_the_clauses_once_more(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 1, modes[i]);
    stst_call_info outer = start(p, "Y");
    for (int run = 0; run < 2; run++) {
      if (run > 0) CHECK(EXPECT_TASK(outer.generator, STST_RUN_CLAUSES).frame == outer.frame);
      for (int clause = 0; clause < 2; clause++) {
        stst_cursor cursor = call(p, "X").cursor;
        OK(stst_run_again(space, outer.generator, &cursor));
        CHECK_TEXT(drain(&cursor), run == 0 ? "wait" : "1; wait");
      }
      CHECK_EQUAL(insert(outer.frame, "1"), run == 0 ? STST_OK : STST_REPEATED);
    }
    EXPECT_TASK(outer.generator, STST_COMPLETED);
    stst_cursor cursor = outer.cursor;
    OK(stst_run_again(space, STST_QUERY, &cursor));
    CHECK(cursor == outer.cursor);
    CHECK_EQUAL(stst_run_again(space, outer.generator, &cursor), STST_PRUNED);
    CHECK_TEXT(drain(&cursor), "done");
  }
}

static void a_reader_that_was_cut_runs_nothing_again(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  stst_call_info outer = start(p, "Y");
  OK(insert(outer.frame, "1"));
  stst_cursor cursor = call(p, "X").cursor;
  OK(stst_run_again(space, outer.generator, &cursor));
  OK(insert(outer.frame, "2"));
  EXPECT_TASK(outer.generator, STST_COMPLETED);
}

static void running_again_refuses_a_sum_and_the_query(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  OK(stst_configure_table(space, p, 0, (uint32_t[]){STST_MODE_SUM}));
  stst_call_info outer = start(p, "Y");
  stst_cursor cursor = call(p, "X").cursor;
  REFUSED(stst_run_again(space, outer.generator, &cursor), STST_ERROR_STATE, "p(A)");
  REFUSED(stst_run_again(space, STST_QUERY, &cursor), STST_ERROR_STATE, "the query");
  REFUSED(stst_run_again(space, outer.generator, NULL), STST_ERROR_ARGUMENT, "cursor");
}

const test scheduler_tests[] = {
    TEST(left_recursion_reaches_its_fixpoint),
    TEST(only_the_leader_completes_a_component),
    TEST(only_consumers_that_an_answer_matches_are_resumed),
    TEST(conversion_stops_the_clauses_and_drops_their_consumers),
    TEST(cutting_a_producer_restarts_what_it_converted),
    TEST(the_query_loop_restarts_what_its_consumers_need),
    TEST(asking_in_an_outer_loop_cuts_the_inner_ones),
    TEST(a_dropped_consumer_is_not_resumed),
    TEST(negation_over_an_incomplete_subgoal_names_it),
    TEST(a_table_with_a_suspended_consumer_is_not_abolished),
    TEST(the_scheduler_waits_only_for_its_own_generators),
    TEST(an_answer_travels_around_a_large_component),
    TEST(a_missed_answer_runs_the_clauses_once_more),
    TEST(a_reader_that_was_cut_runs_nothing_again),
    TEST(running_again_refuses_a_sum_and_the_query),
    {0},
};
