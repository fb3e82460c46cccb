/* stst_show_table as text and as DOT. The dot suite needs Graphviz. */

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "report.h"

/* A name, and how the text shows it. */
static const char *const awkward[][2] = {
    {"it's", "'it\\'s'"},
    {"say \"hi\"", "'say \"hi\"'"},
    {"two\nlines", "'two\\nlines'"},
    {"}{ ];", "'}{ ];'"},
    {"back\\", "'back\\\\'"},
    {"<b>&lt;", "'<b>&lt;'"},
    {"caf\xc3\xa9", "'caf\xc3\xa9'"},
    {"bad\xff\x01", "'bad\\xff\\\\x1\\'"},
    {"", "''"},
};

static size_t name_by_address(void *context, uint64_t key, char *name, size_t capacity) {
  (void)context;
  return (size_t)snprintf(name, capacity, "%s", (const char *)(uintptr_t)key);
}

/* Opens a space whose keys are strings, and makes a table whose name and answers are `names`. */
static stst_table table_of(const char *const (*names)[2], size_t count) {
  stst_options options = default_options();
  options.name_key = name_by_address;
  open_space(options);
  stst_table table;
  OK(stst_new_table_entry(space, (uintptr_t)names[count / 2][0], 1, STST_RETROACTIVE, &table));
  stst_frame frame = search(table, "X").frame;
  for (size_t i = 0; i < count; i++) {
    stst_token atom = stst_atom((uintptr_t)names[i][0]);
    stst_call_info consumer;
    OK(stst_insert_answer(space, frame, &atom, 1));
    OK(stst_subgoal_search(space, table, &atom, 1, &consumer));
  }
  return table;
}

static stst_table table_in_mid_evaluation(uint32_t mode) {
  stst_table p = new_table("p", 2, mode);
  stst_frame first = search(p, "f(X),Y").frame;
  search(p, "f(X),1");
  OK(insert(search(p, "X,2").frame, "f(b)"));
  OK(insert(first, "c,3"));
  return p;
}

static void text_shows_frames_producers_and_pending_answers(void) {
  const char *shown = show(table_in_mid_evaluation(STST_RETROACTIVE), STST_TEXT);
  CHECK_CONTAINS(shown, "table p/2, retroactive\n");
  CHECK_CONTAINS(shown, "p(f(A),B), evaluating, timestamp 2, answers 1, pending @1\n");
  CHECK_CONTAINS(shown, "p(f(A),1), consuming from frame 0, timestamp 0");
  CHECK_CONTAINS(shown, "answer trie @2\n    f/1 @2\n      b @1\n        2 @1\n");
}

static void text_quotes_awkward_names(void) {
  const char *shown = show(table_of(awkward, COUNT(awkward)), STST_TEXT);
  for (size_t i = 0; i < COUNT(awkward); i++) {
    text line = {0};
    append(&line, "\n    %s @%zu\n", awkward[i][1], i + 1);
    CHECK_CONTAINS(shown, line.bytes);
  }
}

static void a_long_name_is_shown_whole(void) {
  static char name[1000];
  memset(name, 'n', sizeof name - 1);
  CHECK_CONTAINS(show(table_of((const char *const[][2]){{name, name}}, 1), STST_TEXT), name);
}

static void without_the_hook_keys_are_numbers(void) {
  open_space((stst_options){.size = sizeof(stst_options)});
  stst_table table;
  OK(stst_new_table_entry(space, 42, 0, STST_VARIANT, &table));
  CHECK_TEXT(show(STST_ALL_TABLES, STST_TEXT), "table #42/0, variant\n");
}

static int32_t fail_at_zero(void *context, const char *piece, size_t length) {
  (void)piece, (void)length;
  int *left = context;
  CHECK(*left >= 0);
  return (*left)-- == 0;
}

static void a_failed_write_ends_the_output(void) {
  stst_table p = table_in_mid_evaluation(STST_RETROACTIVE);
  for (int pieces = 0;; pieces++) {
    int left = pieces;
    stst_status status = stst_show_table(space, p, STST_DOT, fail_at_zero, &left);
    if (left >= 0) {
      OK(status);
      break;
    }
    REFUSED(status, STST_ERROR_WRITE, "write callback");
  }
}

/* Gives the SVG that Graphviz draws, with its warnings, of which there must be none. */
static const char *draw(const char *graph) {
  static char svg[1 << 19];
  char path[] = "/tmp/stst-dot-XXXXXX";
  int file = mkstemp(path);
  CHECK(file >= 0 && write(file, graph, strlen(graph)) == (ssize_t)strlen(graph));
  close(file);
  text command = {0};
  append(&command, "dot -Tsvg %s 2>&1", path);
  FILE *output = popen(command.bytes, "r");
  CHECK(output);
  svg[fread(svg, 1, sizeof svg - 1, output)] = '\0';
  int status = pclose(output);
  unlink(path);
  CHECK(status == 0 && !strstr(svg, "Warning") && !strstr(svg, "Error"));
  return svg;
}

static void graphviz_draws_every_mode(void) {
  for (size_t i = 0; i < COUNT(modes); i++) table_in_mid_evaluation(modes[i]);
  const char *svg = draw(show(STST_ALL_TABLES, STST_DOT));
  CHECK_CONTAINS(svg, ">table p/2, variant<");
  CHECK_CONTAINS(svg, ">table p/2, subsumptive<");
  CHECK_CONTAINS(svg, ">pending @1<");
  CHECK_CONTAINS(svg, ">producer<");
}

static void graphviz_draws_awkward_names_as_the_text_has_them(void) {
  const char *svg = draw(show(table_of(awkward, COUNT(awkward)), STST_DOT));
  for (size_t i = 0; i < COUNT(awkward); i++) {
    static const char special[] = "'\"<>&";
    static const char *const entities[] = {"&#39;", "&quot;", "&lt;", "&gt;", "&amp;"};
    text label = {0};
    for (const char *byte = awkward[i][1]; *byte; byte++) {
      const char *found = strchr(special, *byte);
      if (found) {
        append(&label, "%s", entities[found - special]);
      } else {
        append(&label, "%c", *byte);
      }
    }
    append(&label, " @%zu<", i + 1);
    CHECK_CONTAINS(svg, label.bytes);
  }
}

static void graphviz_draws_the_calls_among_tables_whatever_their_names(void) {
  static char longest[1000];
  const char *names[COUNT(awkward) + 1] = {memset(longest, '\\', sizeof longest - 1)};
  for (size_t i = 0; i < COUNT(awkward); i++) names[i + 1] = awkward[i][0];
  call_among_tables(names, COUNT(names), 200);
  const char *svg = draw(report(STST_DOT));
  CHECK_CONTAINS(svg, ">say &quot;hi&quot;<");
  CHECK_CONTAINS(svg, ">two\\nlines<");
  CHECK_CONTAINS(svg, ">back\\<");
  CHECK_CONTAINS(svg, ">&lt;b&gt;&amp;lt;<");
  CHECK_CONTAINS(svg, ">p199/1<");
}

const test show_tests[] = {
    TEST(text_shows_frames_producers_and_pending_answers),
    TEST(text_quotes_awkward_names),
    TEST(a_long_name_is_shown_whole),
    TEST(without_the_hook_keys_are_numbers),
    TEST(a_failed_write_ends_the_output),
    {0},
};

const test dot_tests[] = {
    TEST(graphviz_draws_every_mode),
    TEST(graphviz_draws_the_calls_among_tables_whatever_their_names),
    TEST(graphviz_draws_awkward_names_as_the_text_has_them),
    {0},
};
