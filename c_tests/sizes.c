/* Huge terms on a small stack, the largest sizes allowed, and unifiers that would explode. */

#include <stdlib.h>

#include "host.h"
#include "process.h"

typedef struct array {
  stst_token *tokens;
  size_t length;
} array;

static array new_array(size_t capacity) {
  array made = {malloc(capacity * sizeof(stst_token)), 0};
  CHECK(made.tokens);
  return made;
}

static void push(array *array, stst_token token) { array->tokens[array->length++] = token; }

typedef enum { LIST, NESTED, VARIABLES } form;

/* [0,1,...|End], f(f(...End)), or [A,B,...|End]. */
static array huge_term(form form, bool open) {
  size_t size = small ? 3000 : 1000000;
  array term = new_array(2 * size + 1);
  for (size_t i = 0; i < size; i++) {
    push(&term, stst_functor(key_of("f"), form == NESTED ? 1 : 2));
    if (form == LIST) push(&term, stst_integer((int64_t)i));
    if (form == VARIABLES) push(&term, stst_variable((uint32_t)i));
  }
  push(&term, open ? stst_variable(form == VARIABLES ? (uint32_t)size : 0) : stst_integer(0));
  return term;
}

static stst_call_info search_array(stst_table table, array goal) {
  stst_call_info info;
  OK(stst_subgoal_search(space, table, goal.tokens, goal.length, &info));
  return info;
}

static void check_next_is(stst_cursor *cursor, array expected) {
  array got = new_array(expected.length);
  OK(stst_next_answer(space, cursor, got.tokens, expected.length, &got.length));
  CHECK_EQUAL(got.length, expected.length);
  CHECK(memcmp(got.tokens, expected.tokens, got.length * sizeof(stst_token)) == 0);
  free(got.tokens);
}

static void as_answer(array term, uint32_t mode) {
  stst_table p = new_table("p", 1, mode);
  stst_call_info general = search(p, "X");
  OK(stst_insert_answer(space, general.frame, term.tokens, term.length));
  CHECK_EQUAL(stst_insert_answer(space, general.frame, term.tokens, term.length), STST_REPEATED);
  check_next_is(&general.cursor, term);
  uint64_t nodes;
  OK(stst_count_trie_nodes(space, p, &nodes));
  CHECK_EQUAL(nodes, term.length + 1);
  OK(stst_complete(space, general.frame));
  if (mode != STST_VARIANT) OK(stst_peek_answer(space, search_array(p, term).cursor));
  OK(stst_abolish_table(space, p));
}

/* The call is converted, and then gets an answer by unification. The close has to drop it. */
static void as_call(array term, bool shown) {
  stst_table p = new_table("p", 1, STST_RETROACTIVE);
  stst_call_info specific = search_array(p, term), general = search(p, "X");
  CHECK_EQUAL(search_array(p, term).frame, specific.frame);
  array subgoal = new_array(term.length);
  OK(stst_get_subgoal(space, specific.frame, subgoal.tokens, term.length, &subgoal.length));
  CHECK(memcmp(subgoal.tokens, term.tokens, term.length * sizeof(stst_token)) == 0);
  free(subgoal.tokens);

  CHECK_EQUAL(general.subsumed, 1);
  OK(stst_convert(space, specific.frame, general.frame));
  OK(stst_insert_answer(space, general.frame, term.tokens, term.length));
  OK(stst_peek_answer(space, specific.cursor));
  size_t bytes = 0;
  if (shown) OK(stst_show_table(space, p, STST_TEXT, count_bytes, &bytes));
  CHECK(!shown || bytes > 3 * term.length);
}

typedef struct job {
  form form;
  bool open;
  uint32_t mode;
  bool shown;
} job;

static void *use_huge_term(void *argument) {
  const job *job = argument;
  array term = huge_term(job->form, job->open);
  open_space(default_options());
  as_answer(term, job->mode);
  as_call(term, job->shown);
  close_space();
  free(term.tokens);
  return NULL;
}

static void a_list_of_a_million_elements(void) {
  on_a_small_stack(use_huge_term, &(job){.form = LIST, .mode = STST_RETROACTIVE});
}

static void a_list_of_a_million_variables(void) {
  on_a_small_stack(use_huge_term, &(job){.form = VARIABLES, .open = true, .mode = STST_VARIANT});
}

static void a_term_a_million_deep(void) {
  on_a_small_stack(use_huge_term,
                   &(job){.form = NESTED, .open = true, .mode = STST_SUBSUMPTIVE, .shown = true});
}

static void the_largest_arity(void) {
  uint32_t arity = small ? 300 : STST_MAX_ARITY;
  array tuple = new_array(arity);
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", arity, modes[i]);
    for (tuple.length = 0; tuple.length < arity;) push(&tuple, stst_variable(tuple.length));
    stst_call_info general = search_array(p, tuple);
    for (int answer = 0; answer < 10; answer++) {
      for (tuple.length = 0; tuple.length < arity;) push(&tuple, stst_integer(answer));
      OK(stst_insert_answer(space, general.frame, tuple.tokens, arity));
      check_next_is(&general.cursor, tuple);
    }
    OK(stst_complete(space, general.frame));
    if (modes[i] != STST_VARIANT) CHECK_TEXT(answers(search_array(p, tuple).cursor), "yes; done");
  }
  free(tuple.tokens);
}

/* A host that flattens X = f(X) stops at the limit, with a term that has not ended. */
static void the_most_tokens_and_a_cyclic_term(void) {
  stst_call_info p = search(new_table("p", 1, STST_VARIANT), "X");
  array term = new_array(STST_MAX_TOKENS);
  while (term.length < STST_MAX_TOKENS) push(&term, stst_functor(key_of("f"), 1));
  REFUSED(stst_insert_answer(space, p.frame, term.tokens, term.length), STST_ERROR_LIMIT,
          "STST_MAX_TOKENS");

  term.length = 0;
  push(&term, stst_functor(key_of("f"), STST_MAX_TOKENS - 1));
  while (term.length < STST_MAX_TOKENS) push(&term, stst_integer(0));
  OK(stst_insert_answer(space, p.frame, term.tokens, term.length));
  OK(stst_next_answer(space, &p.cursor, term.tokens, STST_MAX_TOKENS, &term.length));
  CHECK_EQUAL(term.length, STST_MAX_TOKENS);
  free(term.tokens);
}

enum { DOUBLINGS = 100 };

/* l(X0,...,Xn-1), l(f(X1,X1),...,f(End,End)): unifying the two makes X0 of 2^n tokens. */
static stst_status search_doubling(stst_table table, stst_token end, stst_call_info *info) {
  array goal = new_array(4 * DOUBLINGS + 2);
  push(&goal, stst_functor(key_of("l"), DOUBLINGS));
  for (uint32_t i = 0; i < DOUBLINGS; i++) push(&goal, stst_variable(i));
  push(&goal, stst_functor(key_of("l"), DOUBLINGS));
  for (uint32_t i = 1; i <= DOUBLINGS; i++) {
    push(&goal, stst_functor(key_of("f"), 2));
    for (int twice = 0; twice < 2; twice++) push(&goal, i < DOUBLINGS ? stst_variable(i) : end);
  }
  stst_status status = stst_subgoal_search(space, table, goal.tokens, goal.length, info);
  free(goal.tokens);
  return status;
}

/* Reads the doubling call from a table that holds p(X,X). */
static stst_status read_doubling(uint32_t mode, stst_token end) {
  /* If the library does explode, it must not take the machine with it. */
  limit_address_space(address_space() + (64 << 20));
  stst_table p = new_table("p", 2, mode);
  stst_call_info general = search(p, "X,Y"), doubling;
  OK(insert(general.frame, "X,X"));
  OK(search_doubling(p, end, &doubling));
  size_t length;
  stst_status status = stst_next_answer(space, &doubling.cursor, NULL, 0, &length);
  CHECK(statistics(p).bytes < 1 << 20);
  CHECK_TEXT(answers(general.cursor), "A,A; wait");
  return status;
}

static void an_exponential_ground_unifier_is_refused(void) {
  for (size_t i = 1; i < COUNT(modes); i++) {
    REFUSED(read_doubling(modes[i], stst_integer(0)), STST_ERROR_LIMIT, "STST_MAX_TOKENS");
  }
}

static void an_exponential_open_unifier_is_refused(void) {
  for (size_t i = 1; i < COUNT(modes); i++) {
    REFUSED(read_doubling(modes[i], stst_variable(DOUBLINGS)), STST_ERROR_LIMIT, "STST_MAX_TOKENS");
  }
}

static void an_exponential_cycle_fails_the_occurs_check(void) {
  for (size_t i = 1; i < COUNT(modes); i++) {
    CHECK_EQUAL(read_doubling(modes[i], stst_variable(0)), STST_WAIT);
  }
}

static void an_exponential_unifier_refuses_a_new_generator(void) {
  limit_address_space(address_space() + (64 << 20));
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  stst_call_info equal = search(p, "X,X"), doubling;
  OK(insert(equal.frame, "X"));
  REFUSED(search_doubling(p, stst_variable(DOUBLINGS), &doubling), STST_ERROR_LIMIT,
          "STST_MAX_TOKENS");
  CHECK_EQUAL(statistics(p).evaluating, 1);
  CHECK_TEXT(answers(equal.cursor), "A; wait");
}

/* The call p(f(X,X,...)) and the binding f(Y,Y,...) are both small, but their product is not. */
static void a_whole_answer_past_the_limit_is_refused(void) {
  enum { WIDTH = 5000 };
  array term = new_array(WIDTH + 1);
  push(&term, stst_functor(key_of("f"), WIDTH));
  while (term.length <= WIDTH) push(&term, stst_variable(0));
  stst_table p = new_table("p", 1, STST_RETROACTIVE);
  stst_frame frame = search_array(p, term).frame;
  REFUSED(stst_insert_answer(space, frame, term.tokens, term.length), STST_ERROR_LIMIT,
          "STST_MAX_TOKENS");
  CHECK_EQUAL(statistics(p).answers, 0);
  OK(insert(frame, "a"));
  free(term.tokens);
}

const test size_tests[] = {
    TEST(a_list_of_a_million_elements),
    TEST(a_list_of_a_million_variables),
    TEST(a_term_a_million_deep),
    TEST(the_largest_arity),
    FULL_SIZE_TEST(the_most_tokens_and_a_cyclic_term),
    FULL_SIZE_TEST(an_exponential_ground_unifier_is_refused),
    FULL_SIZE_TEST(an_exponential_open_unifier_is_refused),
    FULL_SIZE_TEST(an_exponential_cycle_fails_the_occurs_check),
    FULL_SIZE_TEST(an_exponential_unifier_refuses_a_new_generator),
    TEST(a_whole_answer_past_the_limit_is_refused),
    {0},
};
