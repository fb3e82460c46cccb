#include "changes.h"

#include "abolish.h"
#include "machine.h"
#include "space.h"
#include "tokens.h"

stst_table facts_of(Predicate *predicate) {
  if (!predicate->facts) {
    predicate->facts = new_entry(predicate, STST_VARIANT, STST_DYNAMIC | predicate->is_followed, NULL);
  }
  return predicate->facts;
}

void note_reading(Predicate *predicate, Cell goal) {
  if (!predicate->is_followed || context.owner == STST_QUERY) return;
  flatten_arguments(goal);
  check(stst_read_facts(space, context.owner, facts_of(predicate), tokens.items, tokens.count));
}

/* STST_UPDATE can wait until a table is next called. */
static void report(stst_table table, uint32_t how) {
  check(stst_change(space, table, tokens.items, tokens.count, how));
}

void note_change(Predicate *predicate, const Clause *clause, uint32_t how) {
  bool outdates_own_table = predicate->follows && predicate->table;
  if (!predicate->is_followed && !outdates_own_table) return;
  Cell head, body;
  thaw(clause->code, &head, &body);
  flatten_arguments(head);
  if (predicate->is_followed) report(facts_of(predicate), body == ATOM(ATOM_TRUE) ? how : STST_CHANGED);
  if (outdates_own_table) report(predicate->table, STST_CHANGED);
  collect_if_due();
}
