/* Variant subgoals whose answers are many, and have compound terms with variables. */

#include <string.h>

#include "host.h"

enum { MANY = 40 };

/* A generator that has many answers, and a cursor after them. */
static stst_call_info with_many_answers(stst_table table) {
  stst_call_info info = search(table, "X");
  for (int64_t i = 0; i < MANY; i++) {
    stst_token number = stst_integer(i);
    OK(stst_insert_answer(space, info.frame, &number, 1));
  }
  drain(&info.cursor);
  return info;
}

static void earlier_answers_keep_their_places(void) {
  for (uint32_t flags = 0; flags <= STST_REFERENCES; flags++) {
    stst_call_info info = with_many_answers(configured_table("p", 1, STST_VARIANT, flags));
    OK(insert(info.frame, "1.5"));
    OK(insert(info.frame, "X"));
    CHECK_TEXT(drain(&info.cursor), "1.5; A; wait");
    const char *later[] = {"f(X)", "a", "f(X,X)", "f(X,Y)", "g(h(b),X)", "70000"};
    for (size_t i = 0; i < COUNT(later); i++) OK(insert(info.frame, later[i]));
    for (size_t i = 0; i < COUNT(later); i++) {
      CHECK_EQUAL(insert(info.frame, later[i]), STST_REPEATED);
    }
    CHECK_EQUAL(insert(info.frame, "1.5"), STST_REPEATED);
    CHECK_EQUAL(insert(info.frame, "7"), STST_REPEATED);
    CHECK_CONTAINS(answers(frame_info(info.frame).cursor), "38; 39; 1.5; A; f(A); a;");
    CHECK_TEXT(drain(&info.cursor),
               flags ? "f(A); a; f(A,A); f(A,B); g(#h(b),A); 70000; wait"
                     : "f(A); a; f(A,A); f(A,B); g(h(b),A); 70000; wait");
  }
}

/* Wide and narrow symbols, on both sides of the length that takes the short way. */
static size_t wide_answer(stst_token *tokens, uint32_t arity, int64_t last) {
  tokens[0] = stst_functor(key_of("f"), arity);
  for (uint32_t i = 1; i < arity; i++) tokens[i] = stst_variable(i - 1);
  tokens[arity] = stst_integer(last);
  return arity + 1;
}

static void answers_of_any_length_come_back_once(void) {
  enum { LONGEST = 300 };
  static const int64_t lasts[] = {0, 30, 31, 255, 0xffffff, -1};
  stst_call_info info = search(new_table("p", 1, STST_VARIANT), "X");
  stst_token in[LONGEST + 1], out[LONGEST + 1];
  for (uint32_t arity = 2; arity <= LONGEST; arity++) {
    for (size_t i = 0; i < COUNT(lasts); i++) {
      size_t length = wide_answer(in, arity, lasts[i]), read;
      OK(stst_insert_answer(space, info.frame, in, length));
      CHECK_EQUAL(stst_insert_answer(space, info.frame, in, length), STST_REPEATED);
      CHECK_EQUAL(stst_next_answer(space, &info.cursor, out, length - 1, &read), STST_ERROR_BUFFER);
      OK(stst_next_answer(space, &info.cursor, out, length, &read));
      CHECK(read == length && memcmp(in, out, length * sizeof *in) == 0);
    }
  }
}

static void bad_tokens_are_named_and_add_nothing(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  stst_call_info info = with_many_answers(p);
  OK(insert(info.frame, "f(X,Y)"));
  OK(insert(info.frame, "f(X,X)"));
  terms answer = parse("f(X,Y),Z");
  REFUSED(stst_insert_answer(space, info.frame, answer.tokens, 2), STST_ERROR_TERM, "truncated");
  REFUSED(stst_insert_answer(space, info.frame, answer.tokens, 4), STST_ERROR_TERM, "too many");
  answer.tokens[1] = stst_variable(1);
  REFUSED(stst_insert_answer(space, info.frame, answer.tokens, 3), STST_ERROR_TERM, "variable");
  CHECK_EQUAL(statistics(p).answers, MANY + 2);
}

static void looking_at_them_leaves_no_terms(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  uint64_t nodes, bytes = 0;
  stst_call_info info = with_many_answers(p);
  const char *open[] = {"f(X,Y)", "f(X,X)", "g(X)"};
  for (size_t i = 0; i < COUNT(open); i++) OK(insert(info.frame, open[i]));
  OK(stst_complete(space, info.frame));
  for (int round = 0; round < 3; round++) {
    OK(stst_count_trie_nodes(space, p, &nodes));
    CHECK_EQUAL(nodes, MANY + 7);
    CHECK_CONTAINS(show(p, STST_TEXT), "g/1");
    CHECK(round == 0 || statistics(p).bytes == bytes);
    bytes = statistics(p).bytes;
  }
  CHECK_TEXT(answers(info.cursor), "f(A,B); f(A,A); g(A); done");
}

const test packed_tests[] = {
    TEST(earlier_answers_keep_their_places),
    TEST(answers_of_any_length_come_back_once),
    TEST(bad_tokens_are_named_and_add_nothing),
    TEST(looking_at_them_leaves_no_terms),
    {0},
};
