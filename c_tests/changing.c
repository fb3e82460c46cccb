/* Incremental and monotonic tables, by hand: the calls, their errors, and saved tables. */

#include "file_host.h"
#include "tasks.h"

static stst_call_info info;

static stst_status try_call(uint64_t reader, stst_table table, const char *goal, uint32_t flags) {
  terms call = parse(goal);
  return stst_call_from(space, reader, table, call.tokens, call.length, flags, &info);
}

/* As an engine with its own completion algorithm calls. */
static stst_call_info called(uint64_t reader, stst_table table, const char *goal, uint32_t role) {
  OK(try_call(reader, table, goal, STST_UNSCHEDULED));
  CHECK_EQUAL(info.role, role);
  return info;
}

static void read_facts(uint64_t reader, stst_table facts, const char *goal) {
  terms call = parse(goal);
  OK(stst_read_facts(space, reader, facts, call.tokens, call.length));
}

static stst_status change(stst_table facts, const char *head, uint32_t how) {
  terms fact = parse(head);
  return stst_change(space, facts, fact.tokens, fact.length, how);
}

/* Evaluates a goal that reads the same goal of `facts`, and has one answer. */
static stst_frame evaluate(stst_table table, stst_table facts, const char *goal, const char *answer) {
  stst_frame frame = called(STST_QUERY, table, goal, STST_GENERATOR).frame;
  read_facts(frame, facts, goal);
  OK(insert(frame, answer));
  OK(stst_complete(space, frame));
  return frame;
}

static void a_fact_marks_the_calls_that_unify_with_it(void) {
  static const char *const goals[] = {"a,X", "f(X),b", "X,X", "f(g(1)),X"};
  static const struct {
    const char *head, *stale;
  } cases[] = {{"b,c", "0000"},   {"a,a", "1010"},     {"f(g(1)),b", "0101"},
               {"f(X),c", "0001"}, {"f(g(2)),Y", "0110"}, {"X,Y", "1111"}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    open_space(default_options());
    stst_table e = configured_table("e", 2, STST_VARIANT, STST_DYNAMIC);
    stst_table p = configured_table("p", 2, STST_VARIANT, STST_INCREMENTAL);
    stst_frame frames[COUNT(goals)];
    for (size_t j = 0; j < COUNT(goals); j++) frames[j] = evaluate(p, e, goals[j], "1");
    OK(change(e, cases[i].head, STST_ADDED));
    text stale = {0};
    for (size_t j = 0; j < COUNT(goals); j++) append(&stale, "%d", (int)frame_info(frames[j]).stale);
    CHECK_TEXT(stale.bytes, cases[i].stale);
  }
}

static void an_engine_without_the_scheduler_refreshes_by_calling(void) {
  stst_table e = configured_table("e", 2, STST_VARIANT, STST_DYNAMIC);
  stst_table p = configured_table("p", 2, STST_VARIANT, STST_INCREMENTAL);
  stst_table top = configured_table("top", 1, STST_VARIANT, STST_INCREMENTAL);
  stst_frame inner = evaluate(p, e, "a,X", "1"), outer = called(STST_QUERY, top, "X", STST_GENERATOR).frame;
  called(outer, p, "a,X", STST_LOADER);
  OK(stst_complete(space, outer));

  stst_frame found[2];
  size_t count = 0;
  REFUSED(stst_get_dependencies(space, inner, STST_READS, NULL, 0, &count), STST_ERROR_BUFFER, "1 el");
  OK(stst_get_dependencies(space, inner, STST_READS, found, 2, &count));
  CHECK(count == 1 && frame_info(found[0]).table == e);
  OK(stst_get_dependencies(space, inner, STST_READERS, found, 2, &count));
  CHECK(count == 1 && found[0] == outer);

  for (int differs = 0; differs < 2; differs++) {
    OK(change(e, "a,2", STST_ADDED));
    CHECK_EQUAL(try_call(STST_QUERY, top, "X", STST_UNSCHEDULED), STST_REFRESH);
    CHECK_EQUAL(info.frame, inner);
    inner = evaluate(p, e, "a,X", differs ? "2" : "1");
    called(STST_QUERY, top, "X", differs ? STST_GENERATOR : STST_LOADER);
  }
  CHECK_EQUAL(statistics(p).reevaluations, 2);
}

static void abolishing_a_subgoal_makes_its_readers_stale(void) {
  stst_table e = configured_table("e", 2, STST_VARIANT, STST_DYNAMIC);
  stst_table p = configured_table("p", 2, STST_VARIANT, STST_INCREMENTAL);
  stst_table top = configured_table("top", 1, STST_VARIANT, STST_INCREMENTAL);
  evaluate(p, e, "a,X", "1");
  stst_frame outer = called(STST_QUERY, top, "X", STST_GENERATOR).frame;
  called(outer, p, "a,X", STST_LOADER);
  OK(stst_complete(space, outer));
  OK(stst_abolish_table(space, p));
  called(STST_QUERY, top, "X", STST_GENERATOR);
}

static void only_what_is_valid_is_saved_and_any_change_empties_what_was_loaded(void) {
  stst_table e = configured_table("e", 2, STST_VARIANT, STST_DYNAMIC);
  stst_table p = configured_table("p", 2, STST_VARIANT, STST_INCREMENTAL);
  evaluate(p, e, "a,X", "1");
  evaluate(p, e, "b,X", "2");
  OK(change(e, "a,1", STST_REMOVED));
  save(path_of("changed"));
  stst_file_info file;
  OK(try_open(path_of("changed"), &file));
  CHECK(file.tables == 1 && saved_table(file.file, 0).subgoals == 1);

  stst_table again = configured_table("p", 2, STST_VARIANT, STST_INCREMENTAL);
  REFUSED(stst_attach_table(space, e, file.file, 0), STST_ERROR_STATE, "dynamic");
  OK(stst_attach_table(space, again, file.file, 0));
  CHECK_TEXT(answers(called(STST_QUERY, again, "b,X", STST_LOADER).cursor), "2; done");
  OK(change(e, "z,0", STST_ADDED));
  called(STST_QUERY, again, "b,X", STST_GENERATOR);
}

/* The next step of the update loop, with its goal or answer as text. */
static void expect_update(uint32_t kind, uint64_t word, const char *expected) {
  stst_update update;
  terms given;
  text shown = {0};
  OK(stst_next_update(space, &update, given.tokens, COUNT(given.tokens), &given.length));
  append_terms(&shown, given.tokens, given.length);
  CHECK(update.kind == kind && update.word == word);
  CHECK_TEXT(shown.bytes, expected);
}

static stst_status derive(const char *bindings) {
  terms answer = parse(bindings);
  return stst_derive(space, answer.tokens, answer.length);
}

/* p(X) :- e(a,X). */
static void a_monotonic_table_takes_facts_and_loses_them_without_running_clauses(void) {
  stst_table e = configured_table("e", 2, STST_VARIANT, STST_DYNAMIC | STST_MONOTONIC);
  stst_table p = configured_table("p", 1, STST_VARIANT, STST_MONOTONIC);
  terms goal = parse("a,X");
  CHECK_EQUAL(try_call(STST_QUERY, p, "X", 0), STST_UPDATE);
  expect_update(STST_RUN_CLAUSES, 0, "A");
  OK(stst_await(space, e, goal.tokens, goal.length, 77));
  expect_update(STST_RUN_CLAUSES, 0, "a,A");
  OK(derive("1"));
  CHECK_EQUAL(derive("1"), STST_REPEATED);
  expect_update(STST_RESUME, 77, "1");
  OK(derive("1"));
  expect_update(STST_COMPLETED, 0, "");
  CHECK_TEXT(answers(called(STST_QUERY, p, "X", STST_LOADER).cursor), "1; done");

  OK(change(e, "b,2", STST_ADDED));
  CHECK_EQUAL(change(e, "a,f(2)", STST_ADDED), STST_UPDATE);
  expect_update(STST_RESUME, 77, "f(2)");
  OK(derive("f(2)"));
  expect_update(STST_COMPLETED, 0, "");
  for (int left = 1; left >= 0; left--) {
    CHECK_EQUAL(change(e, "a,1", STST_REMOVED), STST_UPDATE);
    expect_update(STST_COMPLETED, 0, "");
    stst_cursor cursor = called(STST_QUERY, p, "X", STST_LOADER).cursor;
    CHECK_TEXT(answers(cursor), left ? "1; f(2); done" : "f(2); done");
  }
  CHECK_EQUAL(statistics(STST_ALL_TABLES).fallbacks, 0);
  OK(stst_abolish_table(space, STST_ALL_TABLES));
  expect_update(STST_DROP, 77, "");
  expect_update(STST_COMPLETED, 0, "");
}

static void misuse_is_refused(void) {
  stst_table e = configured_table("e", 1, STST_VARIANT, STST_DYNAMIC);
  stst_table p = configured_table("p", 1, STST_VARIANT, STST_INCREMENTAL);
  stst_token free = stst_variable(0);
  REFUSED(stst_call(space, p, &free, 1, &info), STST_ERROR_STATE, "name its reader");
  REFUSED(try_call(0, p, "X", 0), STST_ERROR_HANDLE, "null handle");
  REFUSED(try_call(STST_QUERY, p, "X", 4), STST_ERROR_ARGUMENT, "calling flag");
  REFUSED(try_call(STST_QUERY, e, "X", 0), STST_ERROR_STATE, "dynamic");
  REFUSED(try_call(STST_UPDATE_RUN, p, "X", 0), STST_ERROR_STATE, "no update");
  REFUSED(derive("1"), STST_ERROR_STATE, "no update");
  REFUSED(stst_read_facts(space, STST_QUERY, p, &free, 1), STST_ERROR_STATE, "dynamic");
  REFUSED(change(e, "1", 0), STST_ERROR_ARGUMENT, "kind of change");
  REFUSED(change(e, "1,2", STST_ADDED), STST_ERROR_TERM, "too many tokens");
  REFUSED(change(STST_ALL_TABLES, "1", STST_ADDED), STST_ERROR_HANDLE, "table entry");
  stst_table subsuming = new_table("s", 1, STST_SUBSUMPTIVE);
  REFUSED(stst_configure_table(space, subsuming, STST_DYNAMIC, NULL), STST_ERROR_ARGUMENT, "variant");

  stst_frame running = called(STST_QUERY, p, "X", STST_GENERATOR).frame;
  read_facts(running, e, "X");
  REFUSED(change(e, "1", STST_ADDED), STST_ERROR_STATE, "being evaluated: p(A)");
  OK(stst_complete(space, running));
  called(STST_QUERY, p, "X", STST_GENERATOR);
}

static void a_full_space_still_hears_of_changes(void) {
  stst_table e = configured_table("e", 2, STST_VARIANT, STST_DYNAMIC);
  stst_table p = configured_table("p", 2, STST_VARIANT, STST_INCREMENTAL);
  stst_frame frame = evaluate(p, e, "a,X", "1");
  OK(stst_set_memory_limit(space, 1));
  called(STST_QUERY, p, "a,X", STST_LOADER);
  OK(change(e, "a,f(new)", STST_ADDED));
  CHECK_EQUAL(frame_info(frame).stale, 1);
}

const test changing_tests[] = {
    TEST(a_fact_marks_the_calls_that_unify_with_it),
    TEST(an_engine_without_the_scheduler_refreshes_by_calling),
    TEST(abolishing_a_subgoal_makes_its_readers_stale),
    TEST(only_what_is_valid_is_saved_and_any_change_empties_what_was_loaded),
    TEST(a_monotonic_table_takes_facts_and_loses_them_without_running_clauses),
    TEST(misuse_is_refused),
    TEST(a_full_space_still_hears_of_changes),
    {0},
};
