/* Loaders without frames, and STST_END. */

#include "tasks.h"

static void a_call_that_a_complete_subgoal_subsumes_needs_no_frame(void) {
  for (size_t i = 1; i < COUNT(modes); i++) {
    stst_table p = configured_table("p", 3, modes[i], STST_FRAMELESS_LOADERS);
    solved(p, "k,X,Y", "1,a 2,b 1,f(c)");
    stst_call_info loader = search(p, "k,1,Y");
    CHECK(loader.role == STST_LOADER && loader.frame == 0 && loader.variables == 1);
    CHECK_TEXT(answers(loader.cursor), "a; f(c); done");
    CHECK_TEXT(answers(call(p, "k,X,f(Y)").cursor), "1,c; done");
    CHECK_TEXT(answers(search(p, "k,2,b").cursor), "yes; done");
    CHECK_TEXT(answers(search(p, "k,new,Y").cursor), "done");
    CHECK_EQUAL(statistics(p).subgoals, 1);

    OK(stst_abolish_table(space, p));
    REFUSED(stst_peek_answer(space, loader.cursor), STST_ERROR_STALE, "abolished");
  }
}

static void without_the_flag_a_loader_has_a_frame_and_no_end(void) {
  stst_table p = new_table("p", 2, STST_SUBSUMPTIVE);
  solved(p, "X,Y", "1,a");
  stst_call_info loader = search(p, "1,Y");
  CHECK_EQUAL(frame_info(loader.frame).state, STST_COMPLETE);
  CHECK_TEXT(drain(&loader.cursor), "a; done");
  CHECK(loader.cursor != STST_END);
}

static void open_answers_reach_a_loader_once(void) {
  for (size_t i = 1; i < COUNT(modes); i++) {
    stst_table p = configured_table("p", 2, modes[i], STST_FRAMELESS_LOADERS);
    solved(p, "X,Y", "1,a X,a X,X");
    CHECK_TEXT(answers(search(p, "1,Y").cursor), "a; 1; done");
  }
}

static void a_loader_reads_on_while_its_table_changes_shape(void) {
  stst_table p = configured_table("p", 2, STST_RETROACTIVE, STST_FRAMELESS_LOADERS);
  solved(p, "f(X),Y", "1,a 2,b 1,c");
  stst_cursor cursor = search(p, "f(1),Y").cursor;
  solved(p, "g(X),Y", "1,d");
  CHECK_TEXT(answers(cursor), "a; c; done");
  solved(p, "X,Y", "h(1),e");
  CHECK_TEXT(answers(cursor), "a; c; done");
}

static void the_last_answer_of_a_complete_call_leaves_the_end(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_call_info info = search(configured_table("p", 2, modes[i], STST_FRAMELESS_LOADERS), "k,X");
    stst_cursor early = info.cursor;
    OK(insert(info.frame, "a"));
    CHECK_TEXT(drain(&early), "a; wait");
    OK(insert(info.frame, "b"));
    OK(stst_complete(space, info.frame));
    CHECK_TEXT(answers(early), "b; done");
    CHECK_TEXT(answers(info.cursor), "a; b; done");

    stst_token token;
    size_t length;
    OK(stst_next_answer(space, &info.cursor, &token, 1, &length));
    CHECK(info.cursor != STST_END);
    OK(stst_next_answer(space, &info.cursor, &token, 1, &length));
    CHECK_EQUAL(info.cursor, STST_END);
  }
}

static void complete_calls_without_bindings_share_their_cursors(void) {
  stst_table p = configured_table("p", 1, STST_VARIANT, STST_FRAMELESS_LOADERS);
  const char *yes[] = {"a", "b"};
  for (size_t i = 0; i < COUNT(yes); i++) OK(insert(search(p, yes[i]).frame, ""));
  stst_frame no = search(p, "f(X)").frame;
  OK(stst_complete(space, no));
  CHECK(search(p, "f(X)").cursor == STST_END && search(p, "f(X)").frame == no);
  stst_cursor cursor = search(p, "a").cursor;
  CHECK_EQUAL(search(p, "b").cursor, cursor);
  CHECK_TEXT(answers(cursor), "yes; done");
  OK(stst_abolish_table(space, p));
  REFUSED(stst_peek_answer(space, cursor), STST_ERROR_STALE, "abolished");
}

static void the_end_is_a_cursor_for_every_call(void) {
  stst_cursor cursor = STST_END;
  size_t length = 9, count = 9;
  CHECK_EQUAL(stst_peek_answer(space, cursor), STST_DONE);
  CHECK_TEXT(drain(&cursor), "done");
  CHECK_EQUAL(stst_next_answers(space, &cursor, NULL, 0, &length, &count), STST_DONE);
  CHECK(cursor == STST_END && length == 0 && count == 0);
  suspend(STST_QUERY, cursor, 5);
  OK(stst_collect(space, &cursor, 1));
  CHECK_EQUAL(EXPECT_TASK(STST_QUERY, STST_DROP).word, 5);
}

const test loader_tests[] = {
    TEST(a_call_that_a_complete_subgoal_subsumes_needs_no_frame),
    TEST(without_the_flag_a_loader_has_a_frame_and_no_end),
    TEST(open_answers_reach_a_loader_once),
    TEST(a_loader_reads_on_while_its_table_changes_shape),
    TEST(the_last_answer_of_a_complete_call_leaves_the_end),
    TEST(complete_calls_without_bindings_share_their_cursors),
    TEST(the_end_is_a_cursor_for_every_call),
    {0},
};
