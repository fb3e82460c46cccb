/* Well-founded negation, task by task. In the expected text, ? is a delay. */

#include "tasks.h"

static stst_call_info negate(stst_table table, const char *arguments) {
  terms goal = parse(arguments);
  stst_call_info info;
  OK(stst_call_negated(space, table, goal.tokens, goal.length, &info));
  return info;
}

static stst_status insert_delayed(stst_frame frame, const char *bindings, stst_token delay) {
  terms answer = parse(bindings);
  answer.tokens[answer.length++] = delay;
  return stst_insert_answer(space, frame, answer.tokens, answer.length);
}

/* Takes the task that resumes a ground call or a negation with a delay. */
static stst_token resume_delayed(stst_generator leader, uint64_t *word) {
  stst_task task = EXPECT_TASK(leader, STST_RESUME);
  stst_token delay;
  size_t length;
  CHECK_EQUAL(stst_next_answer(space, &task.consumer, &delay, 1, &length), STST_CONDITIONAL);
  CHECK(length == 1 && delay.kind == STST_DELAY && delay.size == 0 && delay.value < 1ull << 60);
  *word = task.word;
  return delay;
}

/* Runs p(u) :- tnot(p(u)), and gives the delay of its answer. */
static stst_token undefined(stst_table p) {
  stst_call_info info = start(p, "u");
  uint64_t word;
  suspend(info.generator, negate(p, "u").cursor, 1);
  OK(insert_delayed(info.frame, "", resume_delayed(info.generator, &word)));
  CHECK_TEXT(answers(info.cursor), "wait");
  EXPECT_COMPLETION(info.generator);
  return first_token(info.cursor);
}

/* Such as "u | 1 not u". */
static const char *residual(stst_token delay) {
  static text out;
  stst_literal literals[8];
  size_t count;
  OK(stst_get_residual(space, delay.value, literals, COUNT(literals), &count));
  CHECK(literals[0].clause == 0 && literals[0].delay == delay.value);
  out.length = 0;
  for (size_t i = 0; i < count; i++) {
    if (i > 0) append(&out, " | %u ", literals[i].clause);
    append(&out, "%s%s", literals[i].negated ? "not " : "", subgoal(literals[i].frame));
    CHECK_EQUAL(literals[i].answer == 0, literals[i].negated);
  }
  return out.bytes;
}

static void a_stratified_negation_needs_no_delay(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 1, modes[i]);
    stst_call_info absent = begin(negate(p, "a"));
    CHECK_TEXT(answers(absent.cursor), "wait");
    EXPECT_COMPLETION(absent.generator);
    CHECK_TEXT(answers(absent.cursor), "yes; done");
    CHECK_TEXT(answers(call(p, "a").cursor), "done");

    stst_call_info there = begin(negate(p, "b"));
    OK(insert(there.frame, ""));
    EXPECT_COMPLETION(there.generator);
    CHECK_TEXT(answers(there.cursor), "done");
  }
}

static void a_complete_general_subgoal_decides_a_negation(void) {
  for (size_t i = 2; i < 2 * COUNT(modes); i++) {
    stst_table p = configured_table("p", 1, modes[i / 2], i % 2 ? STST_FRAMELESS_LOADERS : 0);
    solved(p, "X", "a f(X)");
    CHECK_TEXT(answers(negate(p, "a").cursor), "done");
    CHECK_TEXT(answers(negate(p, "f(1)").cursor), "done");
    CHECK_TEXT(answers(negate(p, "b").cursor), "yes; done");
  }
}

static void a_negation_with_variables_needs_the_flag(void) {
  stst_table p = new_table("p", 2, STST_VARIANT);
  terms goal = parse("1,f(X)");
  stst_call_info info;
  REFUSED(stst_call_negated(space, p, goal.tokens, goal.length, &info), STST_ERROR_TERM,
          "not ground: p(1,f(A))");
  CHECK_EQUAL(statistics(p).subgoals, 0);
  REFUSED(stst_call_negated(space, p, goal.tokens, goal.length, NULL), STST_ERROR_ARGUMENT, "call");

  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table q = configured_table("q", 2, modes[i], STST_OPEN_NEGATION);
    solved(q, "1,X", "a b");
    solved(q, "2,X", "");
    CHECK_TEXT(answers(negate(q, "1,X").cursor), "done");
    CHECK_TEXT(answers(negate(q, "2,X").cursor), "yes; done");
  }
}

static void a_loop_through_negation_is_undefined(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 1, modes[i]);
    CHECK_TEXT(residual(undefined(p)), "u | 1 not u");
    CHECK_TEXT(answers(call(p, "u").cursor), "?; done");
    CHECK_TEXT(answers(negate(p, "u").cursor), "?; done");
    CHECK_TEXT(residual(first_token(negate(p, "u").cursor)), "not u | 1 not u");
  }
}

/* p(a) :- tnot(p(b)).  p(b) :- tnot(p(a)), fail. */
static void an_answer_that_comes_true_loses_its_delays(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 1, modes[i]);
    stst_call_info a = start(p, "a"), b = begin(negate(p, "b"));
    suspend(b.generator, negate(p, "a").cursor, b.frame);
    EXPECT_TASK(b.generator, STST_RETURN);
    suspend(a.generator, b.cursor, a.frame);
    for (int both = 0; both < 2; both++) {
      uint64_t frame;
      stst_token delay = resume_delayed(a.generator, &frame);
      if (frame == a.frame) OK(insert_delayed(frame, "", delay));
    }
    EXPECT_COMPLETION(a.generator);
    CHECK_TEXT(answers(a.cursor), "yes; done");
    CHECK_TEXT(answers(call(p, "b").cursor), "done");
  }
}

/* p(a) :- tnot(p(b)).  p(a) :- p(a).  p(b) :- p(a), fail.  p(b) :- tnot(p(c)).  p(c) :- p(b), fail.
 * The second clause of p(a) supports only itself. */
static void an_unfounded_loop_is_false(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 1, modes[i]);
    stst_call_info a = start(p, "a"), b = begin(negate(p, "b"));
    suspend(b.generator, call(p, "a").cursor, 1);
    stst_call_info c = begin(negate(p, "c"));
    suspend(c.generator, call(p, "b").cursor, 1);
    EXPECT_TASK(c.generator, STST_RETURN);
    suspend(b.generator, c.cursor, b.frame);
    EXPECT_TASK(b.generator, STST_RETURN);
    suspend(a.generator, b.cursor, a.frame);
    suspend(a.generator, call(p, "a").cursor, a.frame);
    for (int resumed = 0; resumed < 5; resumed++) {
      uint64_t frame;
      stst_token delay = resume_delayed(a.generator, &frame);
      if (frame != 1) CHECK(insert_delayed(frame, "", delay) >= STST_OK);
    }
    EXPECT_COMPLETION(a.generator);
    CHECK_TEXT(answers(a.cursor), "done");
    CHECK_TEXT(answers(call(p, "b").cursor), "yes; done");
    CHECK_EQUAL(statistics(p).answers, 1);
  }
}

static void a_conditional_answer_neither_completes_nor_subsumes(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 1, modes[i]), q = new_table("q", 1, modes[i]);
    stst_token delay = undefined(p);
    stst_call_info ground = start(p, "g");
    OK(insert_delayed(ground.frame, "", delay));
    OK(stst_running(space, ground.generator));
    CHECK(insert(ground.frame, "") >= STST_OK);
    CHECK_EQUAL(stst_running(space, ground.generator), STST_PRUNED);
    EXPECT_COMPLETION(ground.generator);
    CHECK_TEXT(answers(ground.cursor), "yes; done");

    stst_call_info general = start(q, "X");
    OK(insert(general.frame, "a"));
    OK(insert_delayed(general.frame, "f(X)", delay));
    OK(insert(general.frame, "f(1)"));
    CHECK_EQUAL(insert_delayed(general.frame, "a", delay), STST_REPEATED);
    EXPECT_COMPLETION(general.generator);
    CHECK_TEXT(answers(general.cursor), "a; f(A),?; f(1); done");
  }
}

static void a_conditional_answer_is_read_alone(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  stst_token delay = undefined(p), tokens[8];
  stst_call_info info = start(p, "X");
  OK(insert(info.frame, "a"));
  OK(insert_delayed(info.frame, "b", delay));
  CHECK_EQUAL(insert_delayed(info.frame, "b", first_token(negate(p, "u").cursor)), STST_REPEATED);
  OK(insert(info.frame, "c"));
  EXPECT_COMPLETION(info.generator);

  size_t length, count;
  OK(stst_next_answers(space, &info.cursor, tokens, 8, &length, &count));
  CHECK(length == 1 && count == 1);
  OK(stst_peek_answer(space, info.cursor));
  REFUSED(stst_next_answer(space, &info.cursor, tokens, 1, &length), STST_ERROR_BUFFER, "2 elem");
  CHECK_EQUAL(stst_next_answers(space, &info.cursor, tokens, 8, &length, &count), STST_CONDITIONAL);
  CHECK(length == 2 && count == 1);
  CHECK_TEXT(answers(info.cursor), "c; done");

  stst_literal literals[3];
  REFUSED(stst_get_residual(space, tokens[1].value, literals, 2, &count), STST_ERROR_BUFFER, "3 ");
  OK(stst_get_residual(space, tokens[1].value, literals, count, &count));
  CHECK_TEXT(answers(literals[0].answer), "b,?; c; done");
  CHECK(literals[1].clause == 1 && literals[2].clause == 2);
  CHECK_EQUAL(literals[1].negated + literals[2].negated, 1);
}

static void check_delay_is_refused(uint64_t delay, stst_status status, const char *cause) {
  stst_call_info info = start(new_table("q", 1, STST_VARIANT), "X");
  stst_literal literals[4];
  size_t count;
  REFUSED(insert_delayed(info.frame, "a", stst_delay(delay)), status, cause);
  REFUSED(stst_get_residual(space, delay, literals, COUNT(literals), &count), status, cause);
  EXPECT_COMPLETION(info.generator);
  CHECK_TEXT(answers(info.cursor), "done");
}

static void a_null_stale_or_foreign_delay_is_refused(void) {
  stst_token foreign = undefined(new_table("p", 1, STST_VARIANT));
  open_space(default_options());
  stst_table p = new_table("p", 1, STST_VARIANT), q = new_table("q", 1, STST_VARIANT);
  stst_token stale = undefined(p);
  stst_call_info resting = start(q, "a");
  OK(insert_delayed(resting.frame, "", stale));
  EXPECT_COMPLETION(resting.generator);

  OK(stst_abolish_subgoals(space, p, NULL, 0, 0));
  OK(stst_collect(space, &stale.value, 1));
  CHECK_TEXT(residual(first_token(resting.cursor)), "a | 1 u");
  OK(stst_collect(space, NULL, 0));
  CHECK_TEXT(residual(first_token(resting.cursor)), "a");
  check_delay_is_refused(stale.value, STST_ERROR_STALE, "abolished");
  check_delay_is_refused(foreign.value, STST_ERROR_HANDLE, "another space");
  check_delay_is_refused(p, STST_ERROR_HANDLE, "wrong kind");
  check_delay_is_refused(0, STST_ERROR_HANDLE, "null handle");
}

static void a_delay_goes_only_after_the_bindings_of_one_answer(void) {
  stst_table p = new_table("p", 1, STST_VARIANT), least = new_table("least", 1, STST_VARIANT);
  stst_token delay = undefined(p), before[] = {delay, stst_integer(1)};
  stst_token after[] = {stst_integer(1), delay};
  stst_call_info info = start(p, "X"), other;
  REFUSED(stst_insert_answer(space, info.frame, before, 2), STST_ERROR_TERM, "token 0");
  REFUSED(stst_insert_answer(space, info.frame, &delay, 1), STST_ERROR_TERM, "wrong arity");
  REFUSED(stst_insert_answers(space, info.frame, after, 2, 1), STST_ERROR_TERM, "token 1");
  REFUSED(stst_call(space, p, &delay, 1, &other), STST_ERROR_TERM, "token 0");
  after[1].size = 1;
  REFUSED(stst_insert_answer(space, info.frame, after, 2), STST_ERROR_TERM, "token 1 has a size");
  REFUSED(stst_get_residual(space, delay.value, NULL, 0, NULL), STST_ERROR_ARGUMENT, "`count`");

  OK(stst_configure_table(space, least, 0, (uint32_t[]){STST_MODE_MIN}));
  REFUSED(insert_delayed(start(least, "X").frame, "1", delay), STST_ERROR_STATE,
          "cannot hold a conditional answer: least(A)");
}

static stst_table moded_with_doubts(uint32_t mode) {
  stst_table p = new_table("p", 2, STST_VARIANT);
  OK(stst_configure_table(space, p, STST_CONDITIONAL_MODES, (uint32_t[]){STST_MODE_INDEX, mode}));
  return p;
}

static void an_undefined_optimum_stands_beside_the_true_one(void) {
  stst_token delay = undefined(new_table("u", 1, STST_VARIANT));
  stst_call_info info = start(moded_with_doubts(STST_MODE_MIN), "K,V");
  OK(insert(info.frame, "a,5"));
  CHECK_EQUAL(insert_delayed(info.frame, "a,7", delay), STST_REPEATED);
  OK(insert_delayed(info.frame, "a,3", delay));
  CHECK_EQUAL(insert_delayed(info.frame, "a,4", delay), STST_REPEATED);
  OK(insert_delayed(info.frame, "b,2", delay));
  OK(insert(info.frame, "b,1"));
  EXPECT_COMPLETION(info.generator);
  CHECK_TEXT(answers(info.cursor), "a,5; a,3,?; b,1; done");
}

static void an_undefined_answer_is_joined_with_the_true_one(void) {
  stst_token delay = undefined(new_table("u", 1, STST_VARIANT)), present;
  stst_call_info info = start(moded_with_doubts(STST_MODE_LATTICE), "k,V");
  OK(insert(info.frame, "1"));
  for (int64_t bit = 2; bit <= 4; bit *= 2) {
    stst_token answer[] = {stst_integer(bit), delay};
    size_t length;
    CHECK_EQUAL(stst_insert_answer(space, info.frame, answer, 2), STST_JOIN);
    OK(stst_present_answer(space, info.frame, answer, 2, &present, 1, &length));
    answer[0].value |= present.value;
    OK(stst_insert_joined(space, info.frame, answer, 2));
  }
  EXPECT_COMPLETION(info.generator);
  CHECK_TEXT(answers(info.cursor), "1; 7,?; done");
}

const test negation_tests[] = {
    TEST(a_stratified_negation_needs_no_delay),
    TEST(a_complete_general_subgoal_decides_a_negation),
    TEST(a_negation_with_variables_needs_the_flag),
    TEST(a_loop_through_negation_is_undefined),
    TEST(an_answer_that_comes_true_loses_its_delays),
    TEST(an_unfounded_loop_is_false),
    TEST(a_conditional_answer_neither_completes_nor_subsumes),
    TEST(a_conditional_answer_is_read_alone),
    TEST(a_null_stale_or_foreign_delay_is_refused),
    TEST(a_delay_goes_only_after_the_bindings_of_one_answer),
    TEST(an_undefined_optimum_stands_beside_the_true_one),
    TEST(an_undefined_answer_is_joined_with_the_true_one),
    {0},
};
