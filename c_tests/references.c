/* Ground terms by reference. In the expected text, # marks a term that came as one. */

#include "host.h"

static stst_table referring_table(const char *name, uint32_t arity, uint32_t mode) {
  return configured_table(name, arity, mode, STST_REFERENCES);
}

/* Leaves the term in a new table, which `*table` gets. */
static stst_token reference_to(const char *term, stst_table *table) {
  *table = referring_table("keep", 1, STST_VARIANT);
  stst_token token = first_token(solved(*table, "X", term).cursor);
  CHECK(token.kind == STST_REFERENCE && token.size == 0 && token.value < 1ull << 60);
  return token;
}

static const char *spelled(stst_token token) {
  static text out;
  out.length = 0;
  append_terms(&out, &token, 1);
  return out.bytes;
}

static void each_maximal_ground_compound_is_one_token(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = referring_table("p", 3, modes[i]);
    stst_call_info info = solved(p, "s(t(1),X),Y,u(2)", "f(a,g(1)),h(Z,k(b)) 1,a");
    CHECK_TEXT(answers(info.cursor), "#f(a,#g(1)),h(A,#k(b)); 1,a; done");
    CHECK_TEXT(subgoal(info.frame), "s(#t(1),A),B,#u(2)");
  }
}

static void equal_terms_have_equal_references_in_every_table(void) {
  stst_table table;
  stst_token first = reference_to("f(g(1),a)", &table), other = reference_to("f(g(2),a)", &table);
  CHECK_EQUAL(reference_to("f(g(1),a)", &table).value, first.value);
  CHECK(stst_reference_index(other.value) != stst_reference_index(first.value));

  stst_token level[3];
  size_t length;
  OK(stst_open_reference(space, first.value, level, COUNT(level), &length));
  CHECK_EQUAL(level[1].value, reference_to("g(1)", &table).value);
}

static void a_reference_is_its_term_in_any_table(void) {
  stst_table keep;
  stst_token inner = reference_to("g(1)", &keep), outer = reference_to("f(g(1))", &keep);
  stst_token mixed[] = {stst_functor(key_of("f"), 1), inner}, goal[] = {outer, stst_variable(0)};
  for (size_t i = 0; i < 2 * COUNT(modes); i++) {
    uint32_t mode = modes[i / 2], flags = i % 2 ? STST_REFERENCES : 0;
    stst_table p = configured_table("p", 2, mode, flags);
    stst_call_info general = search(p, "f(X),Y"), specific;
    OK(stst_subgoal_search(space, p, goal, COUNT(goal), &specific));
    CHECK_EQUAL(specific.role, mode == STST_VARIANT ? STST_GENERATOR : STST_CONSUMER);
    CHECK_EQUAL(search(p, "f(g(1)),Y").frame, specific.frame);

    OK(stst_insert_answer(space, general.frame, (stst_token[]){inner, outer}, 2));
    CHECK_EQUAL(insert(general.frame, "g(1),f(g(1))"), STST_REPEATED);
    CHECK_EQUAL(stst_insert_answer(space, general.frame, (stst_token[]){inner, mixed[0], inner}, 3),
                STST_REPEATED);
    if (mode == STST_VARIANT) OK(stst_insert_answer(space, specific.frame, mixed, COUNT(mixed)));
    CHECK_TEXT(answers(specific.cursor), flags ? "#f(#g(1)); wait" : "f(g(1)); wait");
    CHECK_CONTAINS(show(p, STST_TEXT), "p(f(g(1)),A)");
  }
}

static void configuring_needs_an_empty_table_and_outlasts_abolishing(void) {
  stst_table p = referring_table("p", 1, STST_VARIANT);
  REFUSED(stst_configure_table(space, p, 1 << 20, NULL), STST_ERROR_ARGUMENT, "table flag");
  REFUSED(stst_configure_table(space, 0, 0, NULL), STST_ERROR_HANDLE, "null handle");
  REFUSED(stst_configure_table(space, STST_ALL_TABLES, 0, NULL), STST_ERROR_HANDLE, "table");
  solved(p, "X", "f(a)");
  REFUSED(stst_configure_table(space, p, 0, NULL), STST_ERROR_STATE, "abolish it first");
  OK(stst_abolish_table(space, p));
  stst_cursor old = solved(p, "X", "f(b)").cursor;
  CHECK_TEXT(answers(old), "#f(b); done");

  OK(stst_abolish_subgoals(space, p, NULL, 0, 0));
  OK(stst_configure_table(space, p, 0, NULL));
  CHECK_TEXT(answers(solved(p, "X", "f(c)").cursor), "f(c); done");
  CHECK_TEXT(answers(old), "#f(b); done");
}

static void check_refused_everywhere(uint64_t reference, stst_status status, const char *cause) {
  stst_token token = stst_reference(reference), level[4];
  size_t length;
  stst_call_info info;
  REFUSED(stst_open_reference(space, reference, level, COUNT(level), &length), status, cause);
  for (uint32_t flags = 0; flags <= STST_REFERENCES; flags++) {
    stst_table p = configured_table("p", 1, STST_RETROACTIVE, flags);
    stst_frame frame = search(p, "X").frame;
    REFUSED(stst_subgoal_search(space, p, &token, 1, &info), status, cause);
    REFUSED(stst_call(space, p, &token, 1, &info), status, cause);
    REFUSED(stst_call_negated(space, p, &token, 1, &info), status, cause);
    REFUSED(stst_insert_answer(space, frame, &token, 1), status, cause);
    REFUSED(stst_insert_answers(space, frame, &token, 1, 1), status, cause);
    REFUSED(stst_abolish_subgoals(space, p, &token, 1, STST_WHILE_EVALUATING), status, cause);
    CHECK(statistics(p).subgoals == 1 && statistics(p).answers == 0);
  }
}

static void a_null_stale_or_foreign_reference_is_refused(void) {
  stst_table keep;
  stst_token foreign = reference_to("f(a)", &keep);
  open_space(default_options());
  stst_token stale = reference_to("f(a)", &keep);
  OK(stst_abolish_table(space, keep));
  OK(stst_collect(space, NULL, 0));
  check_refused_everywhere(stale.value, STST_ERROR_STALE, "its term was collected");

  stst_token heir = reference_to("g(b)", &keep);
  CHECK_EQUAL(stst_reference_index(heir.value), stst_reference_index(stale.value));
  check_refused_everywhere(stale.value, STST_ERROR_STALE, "its term was collected");
  check_refused_everywhere(foreign.value, STST_ERROR_HANDLE, "another space");
  check_refused_everywhere(keep, STST_ERROR_HANDLE, "reference");
  check_refused_everywhere(0, STST_ERROR_HANDLE, "null handle where a reference");
}

static void opening_checks_its_arguments(void) {
  stst_table keep;
  stst_token token = reference_to("f(a,b)", &keep), level[3];
  size_t length = 0;
  REFUSED(stst_open_reference(space, token.value, level, 2, &length), STST_ERROR_BUFFER, "3 elem");
  CHECK_EQUAL(length, 3);
  REFUSED(stst_open_reference(space, token.value, NULL, 3, &length), STST_ERROR_ARGUMENT, "tokens");
  REFUSED(stst_open_reference(space, token.value, level, 3, NULL), STST_ERROR_ARGUMENT, "length");
  token.size = 1;
  stst_call_info info;
  REFUSED(stst_call(space, keep, &token, 1, &info), STST_ERROR_TERM, "token 0 has a size");
}

static uint64_t released[8];
static size_t releases;

static void note_release(void *context, uint64_t reference) {
  (void)context;
  CHECK(releases < COUNT(released));
  released[releases++] = reference;
  CHECK_EQUAL(stst_collect(space, NULL, 0), STST_ERROR_REENTERED);
}

static void collecting_releases_what_neither_host_nor_table_holds(void) {
  stst_options options = default_options();
  options.release_reference = note_release;
  open_space(options);
  stst_table tables[4];
  stst_token held = reference_to("f(g(a))", &tables[0]), inside = reference_to("g(a)", &tables[1]),
             lost = reference_to("h(k(b))", &tables[2]), stored = reference_to("m(c)", &tables[3]);
  for (size_t i = 0; i < 3; i++) OK(stst_abolish_table(space, tables[i]));
  CHECK_EQUAL(releases, 0);

  long before = holds;
  OK(stst_collect(space, (uint64_t[]){7, held.value, ~0ull}, 3));
  CHECK(releases == 1 && released[0] == lost.value);
  CHECK_EQUAL(holds, before - 3);
  CHECK_TEXT(spelled(held), "#f(#g(a))");
  CHECK_TEXT(spelled(inside), "#g(a)");
  CHECK_TEXT(spelled(stored), "#m(c)");

  OK(stst_abolish_table(space, tables[3]));
  OK(stst_collect(space, NULL, 0));
  CHECK_EQUAL(releases, 4);
  CHECK_EQUAL(holds, COUNT(tables));
}

static void tables_with_references_hold_a_key_once_between_them(void) {
  stst_table p = referring_table("p", 1, STST_VARIANT), q = referring_table("q", 1, STST_VARIANT);
  stst_table plain = new_table("r", 1, STST_VARIANT);
  long names = holds;
  stst_token token = first_token(solved(p, "X", "f(a)").cursor);
  solved(q, "X", "f(a) a");
  CHECK_EQUAL(holds, names + 2);

  stst_call_info copy = search(plain, "X");
  OK(stst_insert_answer(space, copy.frame, &token, 1));
  CHECK_EQUAL(holds, names + 4);
  OK(stst_abolish_table(space, p));
  OK(stst_abolish_table(space, q));
  OK(stst_collect(space, NULL, 0));
  CHECK_EQUAL(holds, names + 2);
  CHECK_TEXT(answers(copy.cursor), "f(a); wait");
}

/* Inserts f(Left,Right), and reads it back. */
static stst_token pair_up(stst_call_info *info, stst_token left, stst_token right) {
  stst_token term[] = {stst_functor(key_of("f"), 2), left, right};
  size_t length;
  OK(stst_insert_answer(space, info->frame, term, COUNT(term)));
  OK(stst_next_answer(space, &info->cursor, term, 1, &length));
  return term[0];
}

static void a_reference_is_one_token_until_it_is_spelled_out(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = referring_table("p", 1, modes[i]);
    stst_call_info info = search(p, "X"), plain = search(new_table("q", 1, modes[i]), "X"), again;
    stst_token doubled = stst_integer(0);
    for (int times = 0; times < 100; times++) doubled = pair_up(&info, doubled, doubled);
    OK(stst_subgoal_search(space, p, &doubled, 1, &again));
    if (modes[i] != STST_VARIANT) CHECK_TEXT(answers(again.cursor), "yes; done");

    size_t bytes = 0;
    REFUSED(stst_insert_answer(space, plain.frame, &doubled, 1), STST_ERROR_LIMIT, "MAX_TOKENS");
    REFUSED(stst_show_table(space, p, STST_TEXT, count_bytes, &bytes), STST_ERROR_LIMIT, "TOKENS");
  }
}

static void an_answer_costs_what_is_new_in_it(void) {
  size_t size = small ? 3000 : 300000;
  for (size_t i = 0; i < COUNT(modes); i++) {
    open_space(default_options());
    stst_table p = referring_table("p", 1, modes[i]);
    stst_call_info info = search(p, "X");
    stst_token list = stst_atom(key_of("[]")), level[3];
    for (size_t n = 0; n < size; n++) list = pair_up(&info, stst_integer((int64_t)n), list);
    CHECK(statistics(STST_ALL_TABLES).bytes < 128 * size);

    OK(stst_abandon(space, info.frame));
    OK(stst_abolish_table(space, p));
    OK(stst_collect(space, &list.value, 1));
    for (size_t n = size, length; n-- > 0; list = level[2]) {
      OK(stst_open_reference(space, list.value, level, COUNT(level), &length));
      CHECK_EQUAL(level[1].value, n);
    }
    OK(stst_collect(space, NULL, 0));
    CHECK(statistics(STST_ALL_TABLES).bytes < 16384);
  }
}

static void the_memory_limit_counts_shared_terms(void) {
  enum { LIMIT = 1 << 18, WIDTH = 60 };
  stst_table p = referring_table("p", 1, STST_VARIANT);
  OK(stst_set_memory_limit(space, LIMIT));
  for (int round = 0; round < 3; round++) {
    stst_call_info info = search(p, "X");
    stst_token wide[1 + WIDTH] = {stst_functor(key_of("f"), WIDTH)};
    stst_status status;
    int64_t stored = -1;
    do {
      stored++;
      for (size_t i = 1; i <= WIDTH; i++) wide[i] = stst_integer(stored + round * LIMIT);
    } while ((status = stst_insert_answer(space, info.frame, wide, COUNT(wide))) == STST_OK);
    REFUSED(status, STST_ERROR_MEMORY, "limit of 262144 bytes");
    CHECK(stored > 200 && stored < LIMIT / WIDTH && statistics(STST_ALL_TABLES).bytes <= LIMIT);
    CHECK_EQUAL(count_answers(info.cursor), stored);
    CHECK_CONTAINS(spelled(first_token(info.cursor)), "#f(");
    OK(stst_abandon(space, info.frame));
    OK(stst_abolish_subgoals(space, p, NULL, 0, 0));
    OK(stst_collect(space, NULL, 0));
  }
}

static void a_shared_table_holds_the_terms_that_it_refers_to(void) {
  stst_table keep, p = referring_table("p", 2, STST_RETROACTIVE);
  stst_token answer[] = {reference_to("f(g(a))", &keep), reference_to("h(b)", &keep)};
  stst_call_info general = search(p, "X,Y");
  OK(stst_insert_answer(space, general.frame, answer, COUNT(answer)));
  OK(insert(general.frame, "k(X,m(c)),X"));
  OK(stst_complete(space, general.frame));
  stst_compiled *compiled;
  OK(stst_share_table(space, p, &compiled));
  CHECK_TEXT(answers(search(p, "f(X),Y").cursor), "#g(a),#h(b); done");

  open_space(default_options());
  stst_token goal[] = {stst_variable(0), reference_to("h(b)", &keep)};
  for (uint32_t flags = 0; flags <= STST_REFERENCES; flags++) {
    stst_call_info info;
    p = configured_table("p", 2, STST_RETROACTIVE, flags);
    OK(stst_adopt_table(space, p, compiled));
    OK(stst_subgoal_search(space, p, goal, COUNT(goal), &info));
    CHECK_TEXT(answers(info.cursor), "f(g(a)); k(h(b),m(c)); done");
    OK(stst_abolish_table(space, p));
    CHECK_TEXT(answers(solved(p, "1,X", "f(a)").cursor), flags ? "#f(a); done" : "f(a); done");
  }
  stst_release_compiled(compiled);
}

const test reference_tests[] = {
    TEST(each_maximal_ground_compound_is_one_token),
    TEST(equal_terms_have_equal_references_in_every_table),
    TEST(a_reference_is_its_term_in_any_table),
    TEST(configuring_needs_an_empty_table_and_outlasts_abolishing),
    TEST(a_null_stale_or_foreign_reference_is_refused),
    TEST(opening_checks_its_arguments),
    TEST(collecting_releases_what_neither_host_nor_table_holds),
    TEST(tables_with_references_hold_a_key_once_between_them),
    TEST(a_reference_is_one_token_until_it_is_spelled_out),
    TEST(an_answer_costs_what_is_new_in_it),
    TEST(the_memory_limit_counts_shared_terms),
    TEST(a_shared_table_holds_the_terms_that_it_refers_to),
    {0},
};
