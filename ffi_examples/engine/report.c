#include "report.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#include "lists.h"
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

static Atom named(const char *name) { return intern(name, strlen(name)); }
static Cell figure(const char *name, Cell value) { return make_compound(named(name), 1, &value); }
static Cell pair(Atom name, Cell a, Cell b) { return make_compound(name, 2, (Cell[]){a, b}); }

#define COUNT(name) figure(#name, CELL(TAG_SMALL, row->name))
#define WORDS(name) figure(#name, ATOM(named(row->name)))

static Cell rows_as_list(void) {
  static ARRAY(stst_report_row) rows;
  rows.count = 1;
  FETCH(rows, (rows.items->size = sizeof *rows.items,
               stst_get_report(space, STST_ALL_TABLES, rows.items, rows.room, &rows.count)));
  Cell list = ATOM(ATOM_NIL);
  while (rows.count) {
    const stst_report_row *row = &rows.items[--rows.count];
    Cell figures[] = {WORDS(kind),  COUNT(subgoals),      COUNT(answers),   COUNT(repeated), COUNT(hits),
                      COUNT(bytes), COUNT(reevaluations), COUNT(evictions), WORDS(advice)};
    Cell indicator = pair(ATOM_SLASH, ATOM(row->name), CELL(TAG_SMALL, row->arity));
    Cell all = make_list(figures, sizeof figures / sizeof *figures);
    list = pair(ATOM_CONS, pair(ATOM_MINUS, indicator, all), list);
  }
  return list;
}

static bool report(Cell goal) {
  Cell format = is_compound(goal) ? argument(goal, 0) : ATOM(named("text"));
  if (tag_of(format) != TAG_FUNCTOR || format == ATOM(ATOM_NIL)) return unify(format, rows_as_list());
  bool is_picture = format == ATOM(named("dot"));
  if (!is_picture && format != ATOM(named("text"))) die("stst_report/1 expects text, dot or a list");
  print_as(is_picture ? STST_DOT : STST_TEXT);
  return true;
}

void init_report(void) {
  define_builtins((Builtin[]){{"stst_report", 0, report}, {"stst_report", 1, report}, {0}}, FIXED);
}
