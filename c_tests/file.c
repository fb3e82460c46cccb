/* Saved tables: what is saved, which calls a file answers, and the files of version 1. */

#include <stdio.h>
#include <stdlib.h>

#include "file_host.h"

static void is_not_in_the_file(stst_table table, const char *arguments) {
  stst_call_info info = search(table, arguments);
  CHECK_EQUAL(info.role, STST_GENERATOR);
  OK(stst_abandon(space, info.frame));
}

/* Saves all tables, and loads the first into a new space. */
static stst_table save_and_load(uint32_t mode) {
  save(path_of("saved"));
  open_space(default_options());
  return load(path_of("saved"), 0, mode);
}

static void saved_subgoals_are_loaders_in_every_mode(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    open_space(default_options());
    stst_table p = new_table("p", 2, modes[i]);
    fill(p, "a,X", "1;f(b);g(Y,Y)");
    fill(p, "b,X", NULL);
    fill(p, "c,1", "");
    fill(p, "f(X),X", ".(1,[])");
    p = save_and_load(0);
    CHECK_TEXT(loaded(p, "a,X"), "1; f(b); g(A,A); done");
    CHECK_TEXT(loaded(p, "b,X"), "done");
    CHECK_TEXT(loaded(p, "c,1"), "yes; done");
    CHECK_TEXT(loaded(p, "f(X),X"), ".(1,[]); done");
    is_not_in_the_file(p, "c,2");
    is_not_in_the_file(p, "f(X),Y");
    is_not_in_the_file(p, "new,X");
  }
}

static void the_live_mode_decides_whether_subsumed_calls_are_answered(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    open_space(default_options());
    fill(new_table("p", 2, modes[i]), "X,Y", "1,2;1,3;2,2;f(1),1;f(2),1");
    stst_table p = save_and_load(STST_RETROACTIVE);
    CHECK_TEXT(loaded(p, "1,X"), "2; 3; done");
    CHECK_TEXT(loaded(p, "X,2"), "1; 2; done");
    CHECK_TEXT(loaded(p, "X,X"), "2; done");
    CHECK_TEXT(loaded(p, "f(X),X"), "1; done");
    CHECK_TEXT(loaded(p, "f(2),1"), "yes; done");
    CHECK_TEXT(loaded(p, "new,X"), "done");
    CHECK_TEXT(loaded(p, "new(X),Y"), "done");
    CHECK_EQUAL(statistics(p).answers, 0);
    is_not_in_the_file(load(path_of("saved"), 0, STST_VARIANT), "1,X");
  }
}

static void saved_answers_with_variables_are_unified(void) {
  fill(new_table("p", 2, STST_RETROACTIVE), "X,Y", "X,X;1,f(X);2,3");
  stst_table p = save_and_load(0);
  CHECK_TEXT(loaded(p, "1,X"), "1; f(A); done");
  CHECK_TEXT(loaded(p, "new,X"), "new; done");
  CHECK_TEXT(loaded(p, "X,f(X)"), "1; done");
  CHECK_TEXT(loaded(p, "X,Y"), "1,f(A); 2,3; A,A; done");
}

static void incomplete_subgoals_are_left_out_and_counted(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  fill(p, "a(X)", "1");
  OK(insert(search(p, "b(X)").frame, "2"));
  OK(stst_abandon(space, search(p, "c(X)").frame));
  CHECK_EQUAL(save(path_of("saved")), 2);
  p = load(path_of("saved"), 0, 0);
  CHECK_TEXT(loaded(p, "a(X)"), "1; done");
  is_not_in_the_file(p, "b(X)");
}

static void chosen_tables_are_saved_under_the_names_given(void) {
  stst_table p = new_table("p", 1, STST_VARIANT), q = new_table("q", 2, STST_SUBSUMPTIVE);
  fill(new_table("r", 1, STST_VARIANT), "X", "stream");
  fill(q, "1,X", "2;3");
  fill(q, "2,X", "4");
  stst_named_table chosen[] = {{q, "graph", "a rather long name"}, {p, NULL, NULL}};
  stst_file_options options = file_options();
  OK(stst_save_tables(space, path_of("saved"), chosen, 2, &options, NULL));

  stst_file_info info;
  OK(try_open(path_of("saved"), &info));
  CHECK(info.tables == 2 && info.version == 1);
  stst_saved_table first = saved_table(info.file, 0), second = saved_table(info.file, 1);
  CHECK_TEXT(first.module, "graph");
  CHECK_TEXT(first.name, "a rather long name");
  CHECK(first.arity == 2 && first.mode == STST_SUBSUMPTIVE && !first.argument_modes);
  CHECK(first.subgoals == 2 && first.answers == 3 && first.undefined == 0);
  CHECK_TEXT(second.module, "");
  CHECK_TEXT(second.name, "p");
  CHECK_EQUAL(second.subgoals, 0);
}

static void another_fingerprint_of_the_same_host_is_reported(void) {
  save(path_of("saved"));
  const struct {
    const char *host, *fingerprint;
    bool other;
  } cases[] = {{"c-tests", "one", false}, {"c-tests", "two", true}, {"c-tests", NULL, false},
               {"python", "two", false}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    stst_file_options options = file_options();
    options.host = cases[i].host;
    options.fingerprint = cases[i].fingerprint;
    stst_file_info info = {.size = sizeof info};
    OK(stst_open_file(space, path_of("saved"), &options, &info));
    CHECK_EQUAL(info.other_program, cases[i].other);
    CHECK_TEXT(info.host, "c-tests");
    CHECK_TEXT(info.fingerprint, "one");
  }
}

static void abolishing_detaches(void) {
  fill(new_table("p", 1, STST_RETROACTIVE), "f(X)", "a;b");
  stst_table p = save_and_load(0);
  stst_cursor cursor = call(p, "f(X)").cursor;
  terms other = parse("g(X)"), saved = parse("f(a)");
  OK(stst_abolish_subgoals(space, p, other.tokens, other.length, 0));
  CHECK_TEXT(loaded(p, "f(a)"), "yes; done");
  OK(stst_abolish_subgoals(space, p, saved.tokens, saved.length, 0));
  is_not_in_the_file(p, "f(X)");
  OK(stst_collect(space, &cursor, 1));
  CHECK_EQUAL(count_answers(cursor), 2);
  OK(stst_collect(space, NULL, 0));
  REFUSED(stst_peek_answer(space, cursor), STST_ERROR_STALE, "stale");

  p = load(path_of("saved"), 0, 0);
  cursor = call(p, "f(X)").cursor;
  OK(stst_abolish_table(space, STST_ALL_TABLES));
  CHECK_EQUAL(holds, 2);
  REFUSED(stst_peek_answer(space, cursor), STST_ERROR_STALE, "stale");
  is_not_in_the_file(p, "f(X)");
}

static void saving_an_attached_table_keeps_the_old_subgoals(void) {
  fill(new_table("p", 1, STST_SUBSUMPTIVE), "f(X)", "a;g(X)");
  stst_table p = save_and_load(0);
  CHECK_TEXT(loaded(p, "f(g(1))"), "yes; done");
  fill(p, "h(X)", "b");
  save(path_of("saved"));
  CHECK_TEXT(loaded(p, "f(X)"), "a; g(A); done");
  p = load(path_of("saved"), 0, 0);
  CHECK_TEXT(loaded(p, "f(X)"), "a; g(A); done");
  CHECK_TEXT(loaded(p, "h(X)"), "b; done");
}

static const uint32_t cheapest[] = {STST_MODE_INDEX, STST_MODE_MIN};

static void fill_moded(void) {
  stst_table cost = new_table("cost", 2, STST_SUBSUMPTIVE);
  OK(stst_configure_table(space, cost, 0, cheapest));
  fill(cost, "X,C", "a,5;a,3;b,7;a,4");
}

static void check_moded(stst_table cost) {
  CHECK_TEXT(loaded(cost, "X,C"), "a,3; b,7; done");
  CHECK_TEXT(loaded(cost, "a,C"), "3; done");
  is_not_in_the_file(cost, "a,5");
}

static void argument_modes_are_saved_and_must_agree(void) {
  fill_moded();
  check_moded(save_and_load(0));
  stst_file_info info;
  OK(try_open(path_of("saved"), &info));
  CHECK(memcmp(saved_table(info.file, 0).argument_modes, cheapest, sizeof cheapest) == 0);
  REFUSED(stst_attach_table(space, new_table("cost", 2, STST_VARIANT), info.file, 0),
          STST_ERROR_STATE, "argument modes");
}

/* w(0) :- tnot(w(0)).  w(f(1)) :- tnot(w(0)).  w(f(2)). */
static void fill_undefined(void) {
  stst_table w = new_table("w", 1, STST_SUBSUMPTIVE);
  stst_token zero = stst_integer(0), delay = {0};
  stst_call_info loop = call(w, "0"), negated;
  for (stst_task task = {0}; task.kind != STST_COMPLETED;) {
    size_t length;
    OK(stst_next_task(space, loop.generator, &task));
    if (task.kind == STST_RUN_CLAUSES) {
      OK(stst_call_negated(space, w, &zero, 1, &negated));
      OK(stst_suspend(space, task.generator, negated.cursor, 1, NULL));
    } else if (task.kind == STST_RESUME) {
      CHECK_EQUAL(stst_next_answer(space, &task.consumer, &delay, 1, &length), STST_CONDITIONAL);
      OK(stst_insert_answer(space, loop.frame, &delay, 1));
    }
  }
  stst_call_info rest = call(w, "f(X)");
  stst_task task;
  OK(stst_next_task(space, rest.generator, &task));
  OK(stst_insert_answer(space, rest.frame, (stst_token[]){stst_integer(1), delay}, 2));
  OK(insert(rest.frame, "2"));
  OK(stst_next_task(space, rest.generator, &task));
  CHECK_EQUAL(task.kind, STST_COMPLETED);
}

static stst_status negation(stst_table table, const char *arguments) {
  terms goal = parse(arguments);
  stst_call_info info;
  OK(stst_call_negated(space, table, goal.tokens, goal.length, &info));
  CHECK_EQUAL(info.role, STST_LOADER);
  return stst_next_answer(space, &info.cursor, goal.tokens, 1, &goal.length);
}

static void check_undefined(stst_table w) {
  CHECK_EQUAL(negation(w, "f(1)"), STST_CONDITIONAL);
  CHECK_EQUAL(negation(w, "f(2)"), STST_DONE);
  CHECK_EQUAL(negation(w, "f(3)"), STST_OK);
  CHECK_TEXT(loaded(w, "0"), "yes?; done");
  CHECK_TEXT(loaded(w, "f(X)"), "1?; 2; done");
  CHECK_TEXT(loaded(w, "f(1)"), "yes?; done");
  CHECK_TEXT(loaded(w, "f(2)"), "yes; done");
}

static void truth_values_are_saved(void) {
  fill_undefined();
  stst_table w = save_and_load(0);
  check_undefined(w);

  stst_cursor cursor = call(w, "0").cursor;
  stst_token delay, goal;
  stst_literal literals[4];
  size_t count;
  CHECK_EQUAL(stst_next_answer(space, &cursor, &delay, 1, &count), STST_CONDITIONAL);
  OK(stst_get_residual(space, delay.value, literals, COUNT(literals), &count));
  OK(stst_get_subgoal(space, literals[0].frame, &goal, 1, &count));
  CHECK(goal.kind == STST_INTEGER && goal.value == 0);
  check_undefined(save_and_load(0));
}

static stst_token text_blob(const char *bytes) { return stst_blob(bytes, strlen(bytes)); }

enum { CONSTANTS = 12 };

static stst_token constant(size_t number) {
  return (stst_token[CONSTANTS]){stst_integer(-1),
                                 stst_integer(INT64_MIN),
                                 stst_integer(INT64_MAX),
                                 stst_integer(-((int64_t)1 << 60)),
                                 stst_float(-0.0),
                                 stst_float(2.5),
                                 stst_atom(key_of("\xc3\xa9t\xc3\xa9")),
                                 stst_functor(key_of("f"), 0),
                                 text_blob("\3a string"),
                                 text_blob("\4-8000000000000001"),
                                 text_blob("\5-1/3"),
                                 text_blob("\6c-tests:other")}[number];
}

static void fill_constants(void) {
  stst_frame frame = search(new_table("constant", 2, STST_RETROACTIVE), "X,Y").frame;
  for (size_t i = 0; i < CONSTANTS; i++) {
    OK(stst_insert_answer(space, frame, (stst_token[]){constant(i), stst_integer((int64_t)i)}, 2));
  }
  OK(stst_complete(space, frame));
}

static stst_token only_answer(stst_table table, stst_token first, stst_token second) {
  stst_token tokens[] = {first, second};
  stst_call_info info;
  size_t length;
  OK(stst_call(space, table, tokens, 2, &info));
  OK(stst_next_answer(space, &info.cursor, tokens, 1, &length));
  CHECK_EQUAL(stst_peek_answer(space, info.cursor), STST_DONE);
  return tokens[0];
}

static void check_constants(stst_table table) {
  for (size_t i = 0; i < CONSTANTS; i++) {
    stst_token saved = constant(i);
    stst_token read = only_answer(table, stst_variable(0), stst_integer((int64_t)i));
    CHECK(read.kind == saved.kind && read.size == saved.size);
    CHECK(saved.kind == STST_BLOB
              ? memcmp(stst_blob_bytes(read), stst_blob_bytes(saved), saved.size) == 0
              : read.value == saved.value);
    CHECK_EQUAL(only_answer(table, saved, stst_variable(0)).value, i);
  }
}

static void every_kind_of_constant_comes_back(void) {
  fill_constants();
  check_constants(save_and_load(0));
}

static void what_cannot_be_saved_is_refused_by_name(void) {
  const struct {
    stst_token token;
    const char *message;
  } cases[] = {{stst_atom(key_of("stream")), "cannot save the term stream"},
               {stst_blob("\0<clause>(7)", 12), "cannot save the term <clause>(7)"},
               {stst_atom(key_of("caf\xe9")), "the atom caf\\xe9: its text is not the UTF-8"},
               {text_blob("\4ff"), "the hexadecimal integer ff"},
               {text_blob("\0051/0"), "the hexadecimal rational 1/0"}};
  write_file(path_of("saved"), "old", 3);
  for (size_t i = 0; i < COUNT(cases); i++) {
    open_space(default_options());
    stst_frame frame = search(new_table("p", 1, STST_VARIANT), "X").frame;
    OK(stst_insert_answer(space, frame, &cases[i].token, 1));
    OK(stst_complete(space, frame));
    stst_file_options options = file_options();
    REFUSED(stst_save_tables(space, path_of("saved"), NULL, 0, &options, NULL), STST_ERROR_TERM,
            cases[i].message);
    CHECK(files_in_directory() == 1 && size_of_file(path_of("saved")) == 3);
  }
}

static void what_the_host_lacks_is_an_error_when_it_is_read(void) {
  /* Too long for this host's atoms; and an atom that it would take for the empty list. */
  const stst_token foreign[] = {text_blob("\1a long name"), text_blob("\1[]")};
  const char *const messages[] = {"represent the atom a long name", "represent the atom []"};
  for (size_t i = 0; i < COUNT(foreign); i++) {
    open_space(default_options());
    stst_table p = new_table("p", 1, STST_VARIANT);
    stst_frame frame = search(p, "f(X)").frame;
    OK(stst_insert_answer(space, frame, &foreign[i], 1));
    OK(stst_complete(space, frame));
    fill(p, "g(X)", "[]");
    save_and_load(0);
    p = save_and_load(0);
    stst_cursor cursor = call(p, "f(X)").cursor;
    terms answer;
    REFUSED(stst_next_answer(space, &cursor, answer.tokens, 4, &answer.length), STST_ERROR_TERM,
            messages[i]);
    CHECK_TEXT(loaded(p, "g(X)"), "[]; done");
  }
}

static void misuse_of_files_is_refused(void) {
  stst_table p = new_table("p", 1, STST_VARIANT);
  fill(p, "X", "a");
  const char *path = path_of("saved");
  stst_file_options options = file_options();
  stst_named_table twice[] = {{p, NULL, NULL}, {0, NULL, NULL}};
  REFUSED(stst_save_tables(space, NULL, NULL, 0, &options, NULL), STST_ERROR_ARGUMENT, "`path`");
  REFUSED(stst_save_tables(space, path, NULL, 0, NULL, NULL), STST_ERROR_ARGUMENT, "`options`");
  REFUSED(stst_save_tables(space, path, twice, 2, &options, NULL), STST_ERROR_HANDLE, "null");
  options.intern = NULL;
  OK(stst_save_tables(space, path, NULL, 0, &options, NULL));

  stst_file_info info = {.size = sizeof info};
  stst_saved_table saved = {.size = sizeof saved};
  REFUSED(stst_open_file(space, path, &options, &info), STST_ERROR_ARGUMENT, "`intern`");
  options = file_options();
  REFUSED(stst_open_file(space, path, &options, NULL), STST_ERROR_ARGUMENT, "`info`");
  OK(try_open(path, &info));
  REFUSED(stst_get_saved_table(space, info.file, 1, &saved), STST_ERROR_ARGUMENT, "index");
  REFUSED(stst_get_saved_table(space, p, 0, &saved), STST_ERROR_HANDLE, "wrong kind");
  REFUSED(stst_attach_table(space, p, info.file, 0), STST_ERROR_STATE, "not empty");
  REFUSED(stst_attach_table(space, new_table("p", 2, STST_VARIANT), info.file, 0), STST_ERROR_STATE,
          "arity");
  p = new_table("p", 1, STST_VARIANT);
  OK(stst_attach_table(space, p, info.file, 0));
  REFUSED(stst_attach_table(space, p, info.file, 0), STST_ERROR_STATE, "not empty");
  REFUSED(stst_configure_table(space, p, STST_REFERENCES, NULL), STST_ERROR_STATE, "empty");
  OK(stst_close_file(space, info.file));
  stst_file closed = info.file;
  OK(try_open(path, &info));
  REFUSED(stst_close_file(space, closed), STST_ERROR_STALE, "file");
  open_space(default_options());
  REFUSED(stst_close_file(space, info.file), STST_ERROR_HANDLE, "another space");
}

/* This file was written once, and must never be written again. */
static const char version_1[] = "c_tests/version1.stst";

/* What it was saved from. Its first table had an index on the second argument. */
static void fill_version_1(void) {
  stst_table edge = new_table("edge", 2, STST_RETROACTIVE);
  stst_frame frame = search(edge, "X,Y").frame;
  for (int i = 0; i < 1000; i++) OK(insert_pair(frame, i / 2, (i * 7) % 500));
  OK(stst_complete(space, frame));
  for (int i = 0; i < 20; i++) count_answers(search(edge, i % 2 ? "X,7" : "X,8").cursor);
  stst_table term = new_table("term", 2, STST_SUBSUMPTIVE);
  fill(term, ".(a,.(b,[])),X", ".(b,[]);[]");
  fill(term, "f(X,X),Y", "1,g(Z);Z,Z");
  fill(term, "none,X", NULL);
  fill(new_table("yes", 0, STST_VARIANT), "", "");
  fill_moded();
  fill_undefined();
  fill_constants();
}

static void check_version_1(const char *path) {
  stst_table edge = load(path, 0, 0), term = load(path, 1, 0);
  CHECK_EQUAL(count_answers(call(edge, "X,Y").cursor), 1000);
  CHECK_TEXT(loaded(edge, "499,X"), "486; 493; done");
  CHECK_TEXT(loaded(edge, "X,7"), "0; 250; done");
  CHECK_TEXT(loaded(term, ".(a,.(b,[])),X"), ".(b,[]); []; done");
  CHECK_TEXT(loaded(term, "f(1,1),Y"), "1; g(A); done");
  CHECK_TEXT(loaded(term, "none,1"), "done");
  is_not_in_the_file(term, "f(1,2),Y");
  CHECK_TEXT(loaded(load(path, 2, 0), ""), "yes; done");
  check_moded(load(path, 3, 0));
  check_undefined(load(path, 4, 0));
  check_constants(load(path, 5, 0));
}

static void a_file_of_version_1_opens(void) { check_version_1(version_1); }

static void the_same_tables_saved_today_give_the_same_answers(void) {
  fill_version_1();
  save(path_of("saved"));
  check_version_1(path_of("saved"));
}

const test file_tests[] = {
    TEST(saved_subgoals_are_loaders_in_every_mode),
    TEST(the_live_mode_decides_whether_subsumed_calls_are_answered),
    TEST(saved_answers_with_variables_are_unified),
    TEST(incomplete_subgoals_are_left_out_and_counted),
    TEST(chosen_tables_are_saved_under_the_names_given),
    TEST(another_fingerprint_of_the_same_host_is_reported),
    TEST(abolishing_detaches),
    TEST(saving_an_attached_table_keeps_the_old_subgoals),
    TEST(argument_modes_are_saved_and_must_agree),
    TEST(truth_values_are_saved),
    TEST(every_kind_of_constant_comes_back),
    TEST(what_cannot_be_saved_is_refused_by_name),
    TEST(what_the_host_lacks_is_an_error_when_it_is_read),
    TEST(misuse_of_files_is_refused),
    TEST(a_file_of_version_1_opens),
    TEST(the_same_tables_saved_today_give_the_same_answers),
    {0},
};
