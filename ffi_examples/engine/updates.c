#include "updates.h"

#include "modes.h"
#include "space.h"
#include "suspension.h"
#include "tokens.h"

static stst_table updated; /* whose clause is running */

/* The next task that is no STST_DROP. Its goal or its answer is in `tokens`. */
static stst_update next_update(void) {
  for (stst_update task;; drop(task.word)) {
    FETCH(tokens, stst_next_update(space, &task, tokens.items, tokens.room, &tokens.count));
    if (task.kind != STST_DROP) return task;
  }
}

bool retry_update(void) {
  stst_update task = next_update();
  if (task.kind == STST_COMPLETED) {
    choices.count--;
    return true;
  }
  updated = task.table;
  if (task.kind == STST_RESUME) {
    bind_tuple(resume(task.word, STST_UPDATE_RUN));
    return true;
  }
  Predicate *predicate = (Predicate *)(uintptr_t)task.word;
  Cell goal = build_term(name_of(predicate->functor), arity_of(predicate->functor));
  context = (Context){ATOM(ATOM_NIL), ATOM(ATOM_NIL), STST_UPDATE_RUN, choices.count - 1};
  push_goal(make_compound(ATOM_DERIVE, 1, (Cell[]){variable_tuple()}), 0);
  return call_clauses(predicate, goal);
}

static bool derive(Cell goal) {
  flatten_answer(argument(goal, 0), context.delays);
  if (check(stst_derive(space, tokens.items, tokens.count)) != STST_JOIN) return false;
  uint64_t word;
  check(stst_get_word(space, updated, &word));
  return join_answer((Predicate *)(uintptr_t)word, STST_UPDATE_RUN, argument(goal, 0));
}

bool await(stst_table table, Cell goal) {
  if (context.owner != STST_UPDATE_RUN || has_cut_ahead()) return false;
  flatten_arguments(goal);
  uint64_t word = keep_continuation(variable_tuple());
  stst_status status = stst_await(space, table, tokens.items, tokens.count, word);
  if (status != STST_OK) drop(word);
  if (status == STST_ERROR_STATE) return false;
  check(status);
  return true;
}

void init_updates(void) { define_step(ATOM_DERIVE, 1, derive); }
