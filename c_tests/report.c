/* The report as data, as text and as a picture, and the memory error's message. */

#include <stdio.h>
#include <stdlib.h>

#include "report.h"
#include "tasks.h"

static char written[1 << 18];

static int32_t gather(void *length, const char *piece, size_t count) {
  size_t *used = length;
  CHECK(*used + count < sizeof written);
  memcpy(written + *used, piece, count);
  written[*used += count] = '\0';
  return 0;
}

/* A table's word is 0, or the address of its name. */
static size_t name_table(void *context, stst_table table, uint64_t word, char *name, size_t room) {
  (void)context, (void)table;
  return word ? (size_t)snprintf(name, room, "%s", (const char *)(uintptr_t)word) : 0;
}

const char *report(uint32_t format) {
  size_t length = 0;
  OK(stst_report(space, format, name_table, gather, &length));
  return written;
}

static stst_report_row row_of(stst_table table) {
  stst_report_row row = {.size = sizeof row};
  size_t count;
  OK(stst_get_report(space, table, &row, 1, &count));
  CHECK(count == 1 && row.table == table);
  return row;
}

static size_t occurrences(const char *text, const char *part) {
  size_t count = 0;
  for (; (text = strstr(text, part)); text++) count++;
  return count;
}

/* Completes the calls N,X with one answer each. */
static void fill_calls(stst_table table, int count) {
  for (int n = 0; n < count; n++) {
    text goal = {0};
    append(&goal, "%d,X", n);
    solved(table, goal.bytes, "a");
  }
}

static void rows_count_what_happened(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 2, modes[i]);
    OK(stst_set_word(space, p, 7));
    stst_call_info info = search(p, "k,X");
    search(p, "k,X");
    insert(info.frame, "a"), insert(info.frame, "b"), insert(info.frame, "a");
    OK(stst_complete(space, info.frame));
    search(p, "k,X"), call(p, "k,X");
    /* In a retroactive table this one starts with an answer, which it then repeats. */
    solved(p, "X,a", "k j");
    stst_report_row row = row_of(p);
    CHECK(row.name == key_of("p") && row.arity == 2 && row.word == 7);
    CHECK(row.subgoals == 2 && row.answers == statistics(p).answers && row.hits == 3);
    CHECK(row.bytes == statistics(p).bytes && row.reevaluations == 0 && row.evictions == 0);
    CHECK_EQUAL(row.repeated, modes[i] == STST_RETROACTIVE ? 2 : 1);
    CHECK_TEXT(row.kind, ((const char *[]){"variant", "subsumptive", "retroactive"})[modes[i] - 1]);
    OK(stst_abolish_table(space, p));
    row = row_of(p);
    CHECK(row.subgoals + row.answers + row.repeated + row.hits == 0 && !*row.advice);
  }
}

static void the_largest_table_comes_first(void) {
  CHECK_CONTAINS(report(STST_TEXT), "No table has been called");
  stst_table few = new_table("few", 2, STST_VARIANT), many = new_table("many", 2, STST_SUBSUMPTIVE);
  new_table("idle", 0, STST_VARIANT);
  OK(stst_set_word(space, few, (uintptr_t) "m:few\n/2"));
  fill_calls(few, 2);
  fill_calls(many, 1234);
  search(many, "1,X");

  struct older {
    uint32_t size, arity;
    stst_table table;
  } rows[4] = {{.size = sizeof *rows}};
  size_t count;
  stst_report_row *first = (stst_report_row *)(void *)rows;
  REFUSED(stst_get_report(space, STST_ALL_TABLES, NULL, 0, &count), STST_ERROR_BUFFER,
          "3 elements");
  OK(stst_get_report(space, STST_ALL_TABLES, first, count, &count));
  CHECK(count == 3 && rows[0].table == many && rows[1].table == few && rows[3].size == 0);

  const char *text = report(STST_TEXT);
  CHECK_CONTAINS(text,
                 "Bytes  Subgoals  Answers  Repeated  Hits  Re-evaluations  Evictions  Table\n");
  CHECK_CONTAINS(text,
      "     1,234    1,234         0     1               0          0  many/2 (subsumptive)\n");
  CHECK_CONTAINS(strstr(text, "many/2"), "  m:few\\n/2 (variant)\n");
  CHECK_CONTAINS(text, "; 1 other table is empty\n\nm:few\\n/2: this table was never hit");
}

static void terms_in_common_count_for_the_table_that_made_them(void) {
  stst_table wide = configured_table("wide", 1, STST_VARIANT, STST_REFERENCES);
  stst_table many = configured_table("many", 2, STST_VARIANT, STST_REFERENCES);
  static char bytes[100000];
  stst_frame frame = search(wide, "X").frame;
  for (bytes[0] = 0; bytes[0] < 10; bytes[0]++) {
    OK(stst_insert_answer(space, frame, (stst_token[]){stst_blob(bytes, sizeof bytes)}, 1));
  }
  fill_calls(many, 1000);
  CHECK(row_of(wide).bytes > 10 * sizeof bytes && row_of(many).bytes < 2 * sizeof bytes);
  CHECK(row_of(wide).bytes + row_of(many).bytes <= statistics(STST_ALL_TABLES).bytes);
}

static void advice_follows_from_the_figures(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    stst_table p = new_table("p", 2, modes[i]);
    solved(p, "f(X),Y", "1,2");
    fill_calls(p, 98);
    CHECK_CONTAINS(row_of(p).advice, "never hit");
    search(p, "1,X");
    CHECK_TEXT(row_of(p).advice, "");
    solved(p, "X,Y", "1,a");
    if (modes[i] == STST_RETROACTIVE) CHECK_TEXT(row_of(p).kind, "retroactive, compiled");
    if (modes[i] == STST_RETROACTIVE) continue;
    CHECK_CONTAINS(row_of(p).advice,
                   "99 of these 100 calls are instances of one other; `as retroactive`");
  }
  stst_frame frame = search(new_table("again", 2, STST_VARIANT), "X,Y").frame;
  for (int n = 0; n < 2000; n++) insert_pair(frame, n % 100, 0);
  CHECK_CONTAINS(report(STST_TEXT), "again/2: each answer was found 20 times");
}

static void the_memory_error_names_tables_and_the_report_still_works(void) {
  for (uint32_t flags = 0; flags <= STST_REFERENCES; flags++) {
    open_space(default_options());
    stst_table large = configured_table("large", 2, STST_VARIANT, flags);
    stst_table grow = configured_table("grow", 1, STST_VARIANT, flags);
    fill_calls(large, 8000);
    OK(stst_set_memory_limit(space, statistics(STST_ALL_TABLES).bytes * 3 / 2));
    stst_status status = STST_OK;
    stst_call_info info;
    for (int64_t n = 0; status == STST_OK; n++) {
      stst_token goal[] = {stst_functor(key_of("s"), 1), stst_integer(n)};
      status = stst_subgoal_search(space, grow, goal, 2, &info);
    }
    REFUSED(status, STST_ERROR_MEMORY,
            "reached while grow/1 was growing; the largest table is large/2");
    CHECK_CONTAINS(report(STST_TEXT), "calls were begun and are not complete");
    CHECK_CONTAINS(report(STST_DOT), "grow/1");
  }
}

static void arrows_follow_the_tasks(void) {
  stst_table p = new_table("p", 1, STST_VARIANT), q = new_table("q", 1, STST_VARIANT);
  stst_table r = new_table("r", 1, STST_VARIANT), s = new_table("s", 1, STST_VARIANT);
  /* p calls q and then r, which calls p and, once resumed, s. The query then calls s too. */
  stst_call_info outer = start(p, "X"), first = start(q, "X");
  OK(insert(outer.frame, "1"));
  EXPECT_COMPLETION(first.generator);
  stst_call_info second = start(r, "X");
  suspend(second.generator, call(p, "X").cursor, 1);
  EXPECT_TASK(second.generator, STST_RETURN);
  stst_task task = EXPECT_TASK(outer.generator, STST_RESUME);
  drain(&task.consumer);
  EXPECT_COMPLETION(start(s, "X").generator);
  EXPECT_COMPLETION(outer.generator);
  call(q, "X");

  const char *picture = report(STST_DOT);
  int node[4];
  for (int i = 0; i < 4; i++) {
    text label = {0};
    append(&label, "label=\"%c/1", 'p' + i);
    const char *line = strstr(picture, label.bytes);
    CHECK(line);
    while (*line != '\n') line--;
    CHECK(sscanf(line, " t%d", &node[i]) == 1);
  }
  const int calls[][2] = {{0, 1}, {0, 2}, {2, 0}, {2, 3}};
  for (size_t i = 0; i < COUNT(calls); i++) {
    text arrow = {0};
    append(&arrow, "t%d -> t%d;", node[calls[i][0]], node[calls[i][1]]);
    CHECK_CONTAINS(picture, arrow.bytes);
  }
  CHECK(occurrences(picture, "->") == COUNT(calls) && occurrences(picture, "subgraph") == 1);
}

void call_among_tables(const char *const *names, size_t name_count, int count) {
  stst_frame *frames = calloc((size_t)count, sizeof *frames);
  stst_table *tables = calloc((size_t)count, sizeof *tables);
  terms goal = parse("X");
  stst_call_info info;
  for (int i = 0; i < count; i++) {
    text name = {0};
    append(&name, "p%d", i);
    tables[i] = new_table(name.bytes, 1, STST_VARIANT);
    if ((size_t)i < name_count) OK(stst_set_word(space, tables[i], (uintptr_t)names[i]));
    frames[i] = search(tables[i], "X").frame;
  }
  for (int i = 0; i < count; i++) {
    /* A tree, whose nodes also call their grandchildren and one helper; and a ring of 30. */
    int ring = i >= 40 && i < 70 ? 40 + (i + 1) % 30 : count;
    int called[] = {3 * i + 1, 3 * i + 2, 3 * i + 3, 9 * i + 4, i > 0 ? count - 1 : count, ring};
    for (size_t n = 0; n < COUNT(called); n++) {
      if (called[n] >= count) continue;
      OK(stst_call_from(space, frames[i], tables[called[n]], goal.tokens, 1, STST_UNSCHEDULED,
                        &info));
    }
  }
  free(frames);
  free(tables);
}

static void a_large_picture_has_few_arrows(void) {
  call_among_tables(NULL, 0, 200);
  const char *picture = report(STST_DOT);
  CHECK_EQUAL(occurrences(picture, "/1") - occurrences(picture, "calls p"), 200);
  CHECK(occurrences(picture, "->") < 200);
  CHECK_CONTAINS(picture, "A recursion of 30 tables");
  CHECK_CONTAINS(picture, "calls p199/1");
  open_space(default_options());
  call_among_tables(NULL, 0, 600);
  CHECK_CONTAINS(report(STST_DOT), "88 smaller tables are left out");
}

static int32_t refuse(void *context, const char *piece, size_t length) {
  (void)context, (void)piece, (void)length;
  return 1;
}

static void calls_that_are_refused(void) {
  stst_table p = new_table("p", 2, STST_VARIANT);
  stst_report_row row = {0};
  size_t count;
  fill_calls(p, 1);
  REFUSED(stst_report(space, 0, NULL, refuse, NULL), STST_ERROR_ARGUMENT, "format");
  REFUSED(stst_report(space, STST_TEXT, NULL, NULL, NULL), STST_ERROR_ARGUMENT, "write");
  REFUSED(stst_report(space, STST_TEXT, NULL, refuse, NULL), STST_ERROR_WRITE, "callback");
  REFUSED(stst_report(space, STST_DOT, NULL, refuse, NULL), STST_ERROR_WRITE, "callback");
  REFUSED(stst_get_report(space, p, &row, 1, &count), STST_ERROR_ARGUMENT, "size");
  REFUSED(stst_get_report(space, p, NULL, 1, &count), STST_ERROR_ARGUMENT, "rows");
  REFUSED(stst_get_report(space, p, &row, 1, NULL), STST_ERROR_ARGUMENT, "count");
  REFUSED(stst_get_report(space, 0, &row, 1, &count), STST_ERROR_HANDLE, "null handle");
}

const test report_tests[] = {
    TEST(rows_count_what_happened),
    TEST(the_largest_table_comes_first),
    TEST(terms_in_common_count_for_the_table_that_made_them),
    TEST(advice_follows_from_the_figures),
    TEST(the_memory_error_names_tables_and_the_report_still_works),
    TEST(arrows_follow_the_tasks),
    TEST(a_large_picture_has_few_arrows),
    TEST(calls_that_are_refused),
    {0},
};
