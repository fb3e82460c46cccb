#include "abolish.h"

#include "kept.h"
#include "space.h"
#include "suspension.h"
#include "tokens.h"

/* A scan of so few cells is cheap enough to make after every abolish. */
#define FEW_CELLS 4096

static ARRAY(uint64_t) held;
static size_t scanned;      /* cells, in the last scan */
static uint64_t bytes_left; /* in the tables, after it */
static bool has_leftovers;  /* something was abolished since this query began */

/* Any integer may be a frame or a delay in a continuation. The library ignores the others. */
static void scan(const Cell *cells, size_t count) {
  scanned += count;
  for (size_t i = 0; i < count; i++) {
    if (tag_of(cells[i]) == TAG_KEPT) PUSH(held, reference_of(cells[i]));
    if (tag_of(cells[i]) == TAG_SMALL) PUSH(held, value_of(cells[i]));
  }
}

static void scan_copy(const Frozen *copy) { scan(copy->cells, copy->count); }

static uint64_t table_bytes(void) {
  stst_statistics statistics = {.size = sizeof statistics};
  check(stst_get_statistics(space, STST_ALL_TABLES, &statistics));
  return statistics.bytes;
}

static void collect(void) {
  held.count = scanned = 0;
  scan(heap.items, heap.count);
  visit_suspensions(scan_copy);
  for (const Choice *choice = choices.items; choice < choices.items + choices.count; choice++) {
    if (choice->kind == CHOICE_FINDALL) {
      const Bag *bag = &choice->findall.bag;
      for (size_t i = 0; i < bag->count; i++) scan_copy(bag->items[i]);
    } else if (choice->kind >= CHOICE_LOOP) {
      PUSH(held, choice->call.cursor);
      PUSH(held, choice->call.frame);
    }
  }
  check(stst_collect(space, held.items, held.count));
  bytes_left = table_bytes();
}

static void abolish(stst_table table, const stst_token *pattern, size_t length) {
  /* Under batched scheduling the query itself runs while generators do. */
  uint32_t flags = context.owner == STST_QUERY ? STST_WHILE_EVALUATING : 0;
  check(stst_abolish_subgoals(space, table, pattern, length, flags));
  has_leftovers = true;
  /* A long scan waits until the tables have grown by enough to pay for it. */
  size_t cost = heap.count > scanned ? heap.count : scanned;
  if (cost < FEW_CELLS || table_bytes() > bytes_left + cost) collect();
}

void abolish_all_tables(void) { abolish(STST_ALL_TABLES, NULL, 0); }

void collect_leftovers(void) {
  if (has_leftovers) collect();
  has_leftovers = false;
}

static bool abolish_everything(Cell goal) {
  (void)goal;
  abolish_all_tables();
  return true;
}

static bool abolish_table_subgoals(Cell goal) {
  Cell pattern = argument(goal, 0);
  const Predicate *predicate = tabled_predicate(pattern, "abolish_table_subgoals/1");
  flatten_arguments(pattern);
  if (predicate->table) abolish(predicate->table, tokens.count ? tokens.items : NULL, tokens.count);
  return true;
}

void init_abolish(void) {
  define_builtins((Builtin[]){{"abolish_all_tables", 0, abolish_everything}, {0}}, FIXED);
  define_builtins((Builtin[]){{"abolish_table_subgoals", 1, abolish_table_subgoals}, {0}},
                  REPLACEABLE);
}
