#include "abolish.h"

#include "kept.h"
#include "space.h"
#include "suspension.h"
#include "tokens.h"

static ARRAY(uint64_t) held;
static bool has_leftovers; /* something was abolished since this query began */

/* Any integer may be a frame or a delay in a continuation. The library ignores the others. */
static void scan(const Cell *cells, size_t count) {
  for (size_t i = 0; i < count / 16; i++) PUSH(held, 0); /* the library reckons a scan's cost by these */
  for (size_t i = 0; i < count; i++) {
    if (tag_of(cells[i]) == TAG_KEPT) PUSH(held, reference_of(cells[i]));
    if (tag_of(cells[i]) == TAG_SMALL) PUSH(held, value_of(cells[i]));
  }
}

static void scan_copy(const Frozen *copy) { scan(copy->cells, copy->count); }

static void collect(void) {
  held.count = 0;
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
}

void collect_if_due(void) {
  if (check(stst_collection_due(space)) == STST_DUE) collect();
}

static void abolish(stst_table table, const stst_token *pattern, size_t length) {
  /* Under batched scheduling the query itself runs while generators do. */
  uint32_t flags = context.owner == STST_QUERY ? STST_WHILE_EVALUATING : STST_WHEN_COMPLETE;
  check(stst_abolish_subgoals(space, table, pattern, length, flags | STST_WITH_DEPENDANTS));
  has_leftovers = true;
  collect_if_due();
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

static uint64_t bytes_in(Cell goal) {
  Number bytes;
  if (!get_number(argument(goal, 0), &bytes) || bytes.is_float || bytes.integer < 0) {
    die("%s/1 expects a number of bytes", atom_name(name_of(functor_of(goal))));
  }
  return bytes.integer;
}

static bool set_memory_budget(Cell goal) {
  check(stst_set_memory_budget(space, bytes_in(goal)));
  collect_if_due();
  return true;
}

static bool set_memory_limit(Cell goal) {
  return check(stst_set_memory_limit(space, bytes_in(goal))) == STST_OK;
}

void init_abolish(void) {
  define_builtins((Builtin[]){{"stst_set_memory_budget", 1, set_memory_budget}, {0}}, FIXED);
  define_builtins((Builtin[]){{"stst_set_memory_limit", 1, set_memory_limit}, {0}}, FIXED);
  define_builtins((Builtin[]){{"abolish_all_tables", 0, abolish_everything}, {0}}, FIXED);
  define_builtins((Builtin[]){{"abolish_table_subgoals", 1, abolish_table_subgoals}, {0}},
                  REPLACEABLE);
}
