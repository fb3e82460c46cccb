#include "report.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#include "space.h"
#include "writer.h"

static void print_count(const char *name, uint64_t count) {
  printf("%s: %" PRIu64 "\n", name, count);
}

void print_statistics(void) {
  stst_statistics statistics = {.size = sizeof statistics};
  uint64_t nodes;
  check(stst_get_statistics(space, STST_ALL_TABLES, &statistics));
  check(stst_count_trie_nodes(space, STST_ALL_TABLES, &nodes));
  print_count("subgoals", statistics.subgoals);
  print_count("answers", statistics.answers);
  print_count("answer trie nodes", nodes);
  print_count("table bytes", statistics.bytes);
  print_count("conversions", statistics.conversions);
  print_count("restarts", statistics.restarts);
  print_count("reevaluations", statistics.reevaluations);
  print_count("fallbacks", statistics.fallbacks);
  print_count("evictions", statistics.evictions);
  print_count("recomputations", statistics.recomputations);
  for (int i = 0; i < 4; i++) {
    printf("insertion case %d: %" PRIu64 "\n", i + 1, statistics.insertion_cases[i]);
  }
  print_count("peak pending", statistics.peak_pending);
  print_count("compiled tables", statistics.compiled);
}

static int32_t write_to_file(void *file, const char *text, size_t length) {
  return fwrite(text, 1, length, file) != length;
}

static FILE *create(const char *path) {
  FILE *file = fopen(path, "w");
  if (!file) die("cannot write %s: %s", path, strerror(errno));
  return file;
}

static void finish(FILE *file, const char *path, stst_status status) {
  if (status == STST_ERROR_WRITE || fclose(file)) die("cannot write %s: %s", path, strerror(errno));
  check(status);
}

void write_dot(const char *path) {
  FILE *file = create(path);
  finish(file, path, stst_show_table(space, STST_ALL_TABLES, STST_DOT, write_to_file, file));
}

void write_dependencies(const char *path) {
  FILE *file = create(path);
  finish(file, path, stst_report(space, STST_DOT, NULL, write_to_file, file));
}

/* It also runs after an error of the library, so it raises none. */
static void print_as(uint32_t format) {
  finish_line();
  stst_report(space, format, NULL, write_to_file, stdout);
}

void print_report(void) { print_as(STST_TEXT); }

static bool report(Cell goal) {
  Cell format = is_compound(goal) ? argument(goal, 0) : ATOM(intern("text", 4));
  bool is_picture = format == ATOM(intern("dot", 3));
  if (!is_picture && format != ATOM(intern("text", 4))) die("stst_report/1 expects text or dot");
  print_as(is_picture ? STST_DOT : STST_TEXT);
  return true;
}

void init_report(void) {
  define_builtins((Builtin[]){{"stst_report", 0, report}, {"stst_report", 1, report}, {0}}, FIXED);
}
