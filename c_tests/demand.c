/* Callers that cannot wait: stst_demand_complete and stst_leave_producer. */

#include "tasks.h"

static stst_call_info demand(stst_generator owner, stst_frame frame) {
  stst_call_info info;
  OK(stst_demand_complete(space, owner, frame, &info));
  return info;
}

/* ?- p(X,Y), \+ p(2,_).  with batched scheduling */
static void a_subsumed_call_is_evaluated_apart_from_its_producer(void) {
  for (size_t i = 1; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 2, modes[i]);
    stst_call_info general = start(p, "X,Y");
    OK(insert(general.frame, "2,a"));
    stst_call_info waiting = call(p, "2,Y");
    CHECK_TEXT(drain(&waiting.cursor), "a; wait");

    stst_call_info apart = begin(demand(STST_QUERY, waiting.frame));
    CHECK_EQUAL(apart.frame, waiting.frame);
    stst_call_info inner = start(p, "3,Y");
    EXPECT_COMPLETION(inner.generator);
    CHECK_EQUAL(insert(apart.frame, "a"), STST_REPEATED);
    OK(insert(apart.frame, "b"));
    EXPECT_COMPLETION(apart.generator);
    CHECK_TEXT(drain(&waiting.cursor), "b; done");

    OK(insert(general.frame, "2,b"));
    EXPECT_COMPLETION(general.generator);
    CHECK_TEXT(answers(general.cursor), "2,a; 2,b; done");
  }
}

/* ?- p(X), findall(Y, p(Y), _).  with batched scheduling */
static void an_identical_generator_outside_is_taken_over(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 1, modes[i]);
    stst_call_info outer = start(p, "X");
    OK(insert(outer.frame, "a"));
    CHECK_TEXT(drain(&outer.cursor), "a; wait");

    stst_call_info waiting = call(p, "Y"), apart = begin(demand(STST_QUERY, waiting.frame));
    CHECK_EQUAL(stst_running(space, outer.generator), STST_PRUNED);
    CHECK_EQUAL(insert(apart.frame, "a"), STST_REPEATED);
    OK(insert(apart.frame, "b"));
    EXPECT_COMPLETION(apart.generator);
    CHECK_TEXT(answers(waiting.cursor), "a; b; done");
    EXPECT_COMPLETION(outer.generator);
    CHECK_TEXT(drain(&outer.cursor), "b; done");
  }
}

static void a_cut_demand_leaves_the_outer_caller_whole(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  stst_call_info outer = start(p, "X");
  OK(stst_cut(space, begin(demand(STST_QUERY, outer.frame)).generator));
  CHECK_EQUAL(EXPECT_TASK(outer.generator, STST_RUN_CLAUSES).frame, outer.frame);
  OK(insert(outer.frame, "a"));
  EXPECT_COMPLETION(outer.generator);
  CHECK_TEXT(answers(outer.cursor), "a; done");
}

/* p(X) :- \+ p(X). */
static void a_call_of_the_clause_itself_is_refused_by_name(void) {
  stst_call_info p = start(new_table("p", 1, STST_VARIANT), "f(X)"), info;
  REFUSED(stst_demand_complete(space, p.generator, p.frame, &info), STST_ERROR_INCOMPLETE,
          "cannot be completed here: p(f(A))");
  OK(stst_running(space, p.generator));
  EXPECT_COMPLETION(p.generator);
}

/* p(X) :- q(X).  q(X) :- \+ p(X). */
static void a_call_that_depends_on_the_clause_waits_again(void) {
  stst_table p = new_table("p", 1, STST_VARIANT), q = new_table("q", 1, STST_VARIANT);
  stst_call_info outer = start(p, "X"), owner = start(q, "X"), waiting = call(p, "X");
  stst_call_info apart = begin(demand(owner.generator, waiting.frame)), inner = call(q, "X");
  CHECK_EQUAL(inner.role, STST_CONSUMER);
  suspend(apart.generator, inner.cursor, 1);
  EXPECT_TASK(apart.generator, STST_RETURN);
  CHECK_TEXT(answers(waiting.cursor), "wait");
  OK(stst_cut(space, outer.generator));
  EXPECT_COMPLETION(STST_QUERY);
}

static void demanding_checks_its_owner_and_its_frame(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  stst_frame complete = solved(p, "f(X)", "a").frame, unscheduled = search(p, "g(X)").frame;
  stst_call_info cut = start(p, "h(X)"), info;
  OK(stst_cut(space, cut.generator));
  CHECK_EQUAL(demand(STST_QUERY, complete).role, STST_LOADER);
  CHECK_EQUAL(stst_demand_complete(space, cut.generator, cut.frame, &info), STST_PRUNED);
  REFUSED(stst_demand_complete(space, STST_QUERY, unscheduled, &info), STST_ERROR_STATE,
          "stst_call did not start");
  REFUSED(stst_demand_complete(space, STST_QUERY, 0, &info), STST_ERROR_HANDLE, "null handle");
  REFUSED(stst_demand_complete(space, p, complete, &info), STST_ERROR_HANDLE, "wrong kind");
  REFUSED(stst_demand_complete(space, STST_QUERY, complete, NULL), STST_ERROR_ARGUMENT, "`call`");
  REFUSED(stst_leave_producer(space, p, &info), STST_ERROR_HANDLE, "wrong kind");
  REFUSED(stst_leave_producer(space, complete, NULL), STST_ERROR_ARGUMENT, "`call`");
  EXPECT_COMPLETION(begin(demand(STST_QUERY, cut.frame)).generator);
}

static void a_frame_that_leaves_its_producer_is_a_generator(void) {
  for (size_t i = 1; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 2, modes[i]);
    stst_call_info general = search(p, "X,Y"), specific = search(p, "1,Y"), info;
    OK(insert(general.frame, "1,a"));
    CHECK_TEXT(drain(&specific.cursor), "a; wait");
    OK(stst_leave_producer(space, specific.frame, &info));
    CHECK(info.role == STST_GENERATOR && info.producer == specific.frame);
    CHECK_EQUAL(insert(specific.frame, "a"), STST_REPEATED);
    OK(insert(specific.frame, "b"));
    OK(stst_complete(space, specific.frame));
    CHECK_TEXT(drain(&specific.cursor), "b; done");

    OK(stst_leave_producer(space, general.frame, &info));
    CHECK_EQUAL(info.role, STST_CONSUMER);
    OK(insert(general.frame, "1,b"));
  }
}

static void a_complete_subgoal_serves_a_frame_that_leaves(void) {
  for (size_t i = 1; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 3, modes[i]);
    search(p, "1,Y,Z");
    stst_call_info specific = search(p, "1,2,Z"), info;
    solved(p, "X,2,Z", "1,a");
    OK(stst_leave_producer(space, specific.frame, &info));
    CHECK_EQUAL(info.role, STST_LOADER);
    CHECK_TEXT(answers(specific.cursor), "a; done");
  }
}

const test demand_tests[] = {
    TEST(a_subsumed_call_is_evaluated_apart_from_its_producer),
    TEST(an_identical_generator_outside_is_taken_over),
    TEST(a_cut_demand_leaves_the_outer_caller_whole),
    TEST(a_call_of_the_clause_itself_is_refused_by_name),
    TEST(a_call_that_depends_on_the_clause_waits_again),
    TEST(demanding_checks_its_owner_and_its_frame),
    TEST(a_frame_that_leaves_its_producer_is_a_generator),
    TEST(a_complete_subgoal_serves_a_frame_that_leaves),
    {0},
};
