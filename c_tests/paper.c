/* The paper's worked examples, and the evaluation rules that go beyond it. */

#include "host.h"

static void timestamps_of_the_three_answer_trie(void) {
  for (int retroactive = 0; retroactive < 2; retroactive++) {
    stst_table p = new_table("p", 2, retroactive ? STST_RETROACTIVE : STST_SUBSUMPTIVE);
    stst_frame general = search(p, "X,Y").frame;
    stst_call_info consumer = search(p, "X,1");
    CHECK(consumer.role == STST_CONSUMER && consumer.producer == general);

    OK(insert(general, "f(x),1"));
    CHECK_TEXT(drain(&consumer.cursor), "f(x); wait");
    CHECK_EQUAL(frame_info(consumer.frame).timestamp, 1);
    OK(insert(general, "10,[]"));
    CHECK_CONTAINS(show(p, STST_TEXT), " @2\n    f/1 @1\n");
    OK(insert(general, "f(y),1"));
    CHECK_CONTAINS(show(p, STST_TEXT),
                   " @3\n"
                   "    f/1 @3\n"
                   "      x @1\n"
                   "        1 @1\n"
                   "      y @3\n"
                   "        1 @3\n"
                   "    10 @2\n"
                   "      [] @2\n");
    CHECK_TEXT(drain(&consumer.cursor), "f(y); wait");
    CHECK_EQUAL(frame_info(consumer.frame).timestamp, 3);

    uint64_t nodes;
    OK(stst_count_trie_nodes(space, p, &nodes));
    CHECK_EQUAL(nodes, 8);
  }
}

/* Answer n is p(a,b,n), which both S1 = p(a,X,N) and S2 = p(X,b,N) match. */
static void two_subgoals_interleave_through_all_four_cases(void) {
  static const struct {
    int subgoal;
    const char *bindings;
    stst_status status;
    int paper_case, timestamp, pending;
  } steps[] = {
      {1, "b,1", STST_OK, 1, 1, 0},       {1, "b,2", STST_OK, 1, 2, 0},
      {1, "b,3", STST_OK, 1, 3, 0},       {2, "a,4", STST_OK, 1, 4, 0},
      {2, "a,5", STST_OK, 1, 5, 0},       {2, "a,6", STST_OK, 1, 6, 0},
      {1, "b,5", STST_OK, 4, 6, 2},       {1, "b,4", STST_OK, 3, 6, 1},
      {1, "b,4", STST_REPEATED, 3, 6, 1}, {1, "b,5", STST_REPEATED, 3, 6, 1},
      {1, "b,6", STST_OK, 3, 6, 0},       {2, "a,7", STST_OK, 1, 7, 0},
      {1, "b,7", STST_OK, 2, 7, 0},       {2, "a,1", STST_REPEATED, 3, 7, 0},
  };
  stst_table p = new_table("p", 3, STST_RETROACTIVE);
  stst_call_info subgoals[3] = {0};
  for (size_t i = 0; i < COUNT(steps); i++) {
    stst_call_info *subgoal = &subgoals[steps[i].subgoal];
    if (!subgoal->frame) *subgoal = search(p, steps[i].subgoal == 1 ? "a,X,N" : "X,b,N");
    uint64_t hits = statistics(p).insertion_cases[steps[i].paper_case - 1];
    CHECK_EQUAL(insert(subgoal->frame, steps[i].bindings), steps[i].status);
    CHECK_EQUAL(statistics(p).insertion_cases[steps[i].paper_case - 1], hits + 1);
    CHECK_EQUAL(frame_info(subgoal->frame).timestamp, steps[i].timestamp);
    CHECK_EQUAL(frame_info(subgoal->frame).pending, steps[i].pending);
  }
  CHECK_TEXT(answers(subgoals[1].cursor), "b,1; b,2; b,3; b,5; b,4; b,6; b,7; wait");
  CHECK_TEXT(answers(subgoals[2].cursor), "a,1; a,2; a,3; a,4; a,5; a,6; a,7; wait");
  CHECK(statistics(p).answers == 7 && statistics(p).peak_pending == 2);
}

/* r(1,a). r(1,b). r(2,c).  ?- r(1,X), r(Y,Z). */
static void a_later_general_call_converts_a_generator(void) {
  stst_table r = new_table("r", 2, STST_RETROACTIVE);
  stst_call_info specific = search(r, "1,X");
  OK(insert(specific.frame, "a"));
  CHECK_TEXT(drain(&specific.cursor), "a; wait");

  stst_call_info general = search(r, "Y,Z");
  CHECK(general.role == STST_GENERATOR && general.subsumed == 1);
  stst_frame subsumed;
  size_t count;
  OK(stst_subsumed_subgoals(space, general.frame, &subsumed, 1, &count));
  CHECK(count == 1 && subsumed == specific.frame);
  OK(stst_convert(space, specific.frame, general.frame));
  CHECK_EQUAL(frame_info(specific.frame).state, STST_CONSUMING);
  CHECK_EQUAL(insert(specific.frame, "b"), STST_PRUNED);

  CHECK_EQUAL(insert(general.frame, "1,a"), STST_REPEATED);
  OK(insert(general.frame, "1,b"));
  OK(insert(general.frame, "2,c"));
  OK(stst_complete(space, general.frame));
  CHECK_TEXT(drain(&general.cursor), "1,a; 1,b; 2,c; done");
  CHECK_TEXT(drain(&specific.cursor), "b; done");
  CHECK_EQUAL(statistics(r).conversions, 1);
}

static void conversion_returns_pending_answers_and_repoints_consumers(void) {
  stst_table p = new_table("p", 3, STST_RETROACTIVE);
  stst_call_info converted = search(p, "a,X,N"), consumer = search(p, "a,b,N");
  stst_frame other = search(p, "X,b,N").frame;
  OK(insert(other, "a,1"));
  OK(insert(other, "a,2"));
  OK(insert(converted.frame, "c,3"));
  CHECK_EQUAL(frame_info(converted.frame).pending, 2);

  stst_frame general = search(p, "X,Y,N").frame;
  OK(stst_convert(space, converted.frame, general));
  CHECK(frame_info(converted.frame).pending == 0 && frame_info(converted.frame).answers == 3);
  CHECK_EQUAL(frame_info(consumer.frame).producer, general);
  OK(insert(general, "a,b,4"));
  OK(stst_complete(space, general));
  CHECK_TEXT(answers(converted.cursor), "c,3; b,1; b,2; b,4; done");
  CHECK_TEXT(answers(consumer.cursor), "1; 2; 4; done");
}

/* p(X,a).  ?- p(1,Y).  ?- p(X,Y). */
static void a_new_generator_reuses_stored_answers(void) {
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  stst_frame specific = search(p, "1,Y").frame;
  OK(insert(specific, "a"));
  OK(stst_complete(space, specific));

  stst_call_info general = search(p, "X,Y");
  CHECK_EQUAL(general.role, STST_GENERATOR);
  CHECK_TEXT(drain(&general.cursor), "1,a; wait");
  OK(insert(general.frame, "X,a"));
  OK(stst_complete(space, general.frame));
  CHECK_TEXT(drain(&general.cursor), "A,a; done");
  CHECK_TEXT(answers(search(p, "1,Y").cursor), "a; done");
  CHECK_TEXT(answers(search(p, "2,Y").cursor), "a; done");
}

static void the_most_general_subgoal_compiles_its_table(void) {
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  stst_call_info older = search(p, "f(X),Y"), general = search(p, "X,Y");
  OK(insert(older.frame, "x,1"));
  OK(insert(general.frame, "f(y),2"));
  OK(stst_complete(space, general.frame));
  CHECK(statistics(p).compiled == 1 && statistics(p).subgoals == 0);
  CHECK_EQUAL(frame_info(older.frame).state, STST_COMPILED);
  CHECK_EQUAL(insert(older.frame, "z,3"), STST_PRUNED);
  CHECK_TEXT(answers(older.cursor), "x,1; y,2; done");

  stst_call_info later = search(p, "X,2");
  CHECK(later.role == STST_LOADER && later.frame == 0);
  CHECK_TEXT(answers(later.cursor), "f(y); done");
}

static void matching_gives_no_bindings_twice_and_has_the_occurs_check(void) {
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  stst_frame general = search(p, "X,Y").frame;
  OK(insert(general, "X,X"));
  OK(insert(general, "X,1"));
  CHECK_EQUAL(insert(general, "2,1"), STST_REPEATED);
  CHECK_TEXT(answers(search(p, "1,Y").cursor), "1; wait");
  CHECK_TEXT(answers(search(p, "X,f(X)").cursor), "wait");
}

static void a_ground_call_is_complete_at_its_first_answer(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_call_info ground = search(new_table("p", 1, modes[i]), "f(1)");
    OK(insert(ground.frame, ""));
    CHECK_EQUAL(insert(ground.frame, ""), STST_PRUNED);
    CHECK_TEXT(answers(ground.cursor), "yes; done");
  }
}

/* The rule of the paper's second table: answers + 2 * sources + 2. */
static void trie_nodes_of_a_chain_follow_the_formula(void) {
  enum { NODES = 40 };
  stst_table path = new_table("path", 2, STST_RETROACTIVE);
  stst_frame frame = search(path, "f(X),f(Y)").frame;
  for (int from = 0; from < NODES; from++) {
    for (int to = from + 1; to < NODES; to++) OK(insert_pair(frame, from, to));
  }
  uint64_t nodes;
  OK(stst_count_trie_nodes(space, path, &nodes));
  CHECK_EQUAL(nodes, NODES * (NODES - 1) / 2 + 2 * (NODES - 1) + 2);
}

const test paper_tests[] = {
    TEST(timestamps_of_the_three_answer_trie),
    TEST(two_subgoals_interleave_through_all_four_cases),
    TEST(a_later_general_call_converts_a_generator),
    TEST(conversion_returns_pending_answers_and_repoints_consumers),
    TEST(a_new_generator_reuses_stored_answers),
    TEST(the_most_general_subgoal_compiles_its_table),
    TEST(matching_gives_no_bindings_twice_and_has_the_occurs_check),
    TEST(a_ground_call_is_complete_at_its_first_answer),
    TEST(trie_nodes_of_a_chain_follow_the_formula),
    {0},
};
