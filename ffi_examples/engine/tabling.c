#include "tabling.h"

#include <stdlib.h>

#include "space.h"
#include "tokens.h"

bool batched = true;

/* A suspended consumer. Its address is the word that the scheduler keeps. */
typedef struct {
  Frozen *copy; /* the call's variables and its continuation */
  size_t first_waiter, end_waiter;
} Suspension;

/* A consumer that was suspended on its way to a cut. */
typedef struct {
  stst_consumer consumer; /* 0 once it is gone */
  size_t older;         /* the last waiter for the same barrier, counted from 1 */
} Waiter;

static ARRAY(Waiter) waiters;
static Map newest_waiter; /* by barrier, counted from 1 */

static void push_call(ChoiceKind kind, Cell variables, stst_call_info call) {
  Choice *choice = push_choice(kind);
  choice->call.variables = variables;
  choice->call.cursor = call.cursor;
  choice->call.frame = call.frame;
  choice->call.generator = call.generator;
}

static bool abolish_all_tables(Cell goal) {
  (void)goal;
  check(stst_abolish_table(space, STST_ALL_TABLES));
  return true;
}

void init_tabling(void) {
  define_builtins((Builtin[]){{"abolish_all_tables", 0, abolish_all_tables}, {0}}, FIXED);
}

void begin_query(void) {
  waiters.count = 0;
  map_clear(&newest_waiter);
  push_call(CHOICE_LOOP, 0, (stst_call_info){.generator = STST_QUERY});
}

/* Backtracking into the new choice point starts the generator's loop, or reads the first answer. */
bool call_tabled(Predicate *predicate, Cell goal) {
  if (!predicate->table) {
    check(stst_new_table_entry(space, name_of(predicate->functor), arity_of(predicate->functor),
                               predicate->mode, &predicate->table));
    check(stst_set_word(space, predicate->table, (uintptr_t)predicate));
  }
  stst_call_info call;
  flatten_arguments(goal);
  check(stst_call(space, predicate->table, tokens.items, tokens.count, &call));
  push_call(call.role == STST_GENERATOR ? CHOICE_LOOP : CHOICE_ANSWERS, variable_tuple(), call);
  return false;
}

/* Binds a call's variables to its next answer, or gives STST_WAIT or STST_DONE. */
static stst_status read_answer(Choice *choice) {
  stst_cursor *cursor = &choice->call.cursor;
  stst_status status;
  do {
    RESERVE(tokens, tokens.count);
    status = stst_next_answer(space, cursor, tokens.items, tokens.room, &tokens.count);
  } while (status == STST_ERROR_BUFFER);
  if (check(status) == STST_OK) bind_tuple(choice->call.variables);
  return status;
}

/* The clauses run on a copy of the goal. So the caller gets its answers only through its cursor,
 * and goes on as before when its generator is converted, or restarted by another loop. */
static bool run_clauses(const stst_task *task) {
  stst_status status;
  do {
    RESERVE(tokens, tokens.count);
    status = stst_get_subgoal(space, task->frame, tokens.items, tokens.room, &tokens.count);
  } while (status == STST_ERROR_BUFFER);
  check(status);
  Predicate *predicate = (Predicate *)(uintptr_t)task->word;
  Cell goal = build_term(name_of(predicate->functor), arity_of(predicate->functor));
  Cell answer[] = {CELL(TAG_SMALL, task->frame), variable_tuple()};
  context = (Context){ATOM(ATOM_NIL), task->generator, choices.count - 1};
  push_goal(make_compound(ATOM_NEW_ANSWER, 2, answer), 0);
  return call_clauses(predicate, goal);
}

bool owner_is_running(void) { return check(stst_running(space, context.owner)) == STST_OK; }

bool new_answer(Cell goal) {
  stst_frame frame = value_of(argument(goal, 0));
  flatten_arguments(argument(goal, 1));
  stst_status status = check(stst_insert_answer(space, frame, tokens.items, tokens.count));
  /* A converted generator needs no more answers, nor does a ground call after its first. */
  if (status == STST_PRUNED || tokens.count == 0) {
    while (TOP(choices).kind != CHOICE_LOOP && TOP(choices).context.owner == context.owner) {
      remove_choice();
    }
  }
  /* Another generator's loop may be running this code. Then the answer waits in the table. */
  Choice *loop = &choices.items[context.loop];
  if (!batched || status != STST_OK || loop->call.frame != frame) return false;
  context = loop->context;
  return read_answer(loop) == STST_OK;
}

static void suspend(const Choice *choice) {
  Suspension *suspension = allocate(sizeof *suspension);
  suspension->copy = freeze(choice->call.variables, context.continuation);
  stst_consumer consumer = 0;
  stst_status status = check(
      stst_suspend(space, context.owner, choice->call.cursor, (uintptr_t)suspension, &consumer));
  suspension->first_waiter = waiters.count;
  for (Cell frame = context.continuation; frame != ATOM(ATOM_NIL);
       frame = argument(frame, FRAME_NEXT)) {
    if (!has_cut(argument(frame, FRAME_GOAL))) continue;
    uint64_t *newest = map_slot(&newest_waiter, value_of(argument(frame, FRAME_BARRIER)));
    PUSH(waiters, (Waiter){status == STST_OK ? consumer : 0, *newest});
    *newest = waiters.count;
  }
  suspension->end_waiter = waiters.count;
  if (status == STST_PRUNED) {
    free(suspension->copy);
    free(suspension);
  }
}

static void resume(const stst_task *task) {
  const Suspension *suspension = (const Suspension *)(uintptr_t)task->word;
  Cell variables;
  context = (Context){.owner = task->generator, .loop = choices.count - 1};
  thaw(suspension->copy, &variables, &context.continuation);
  push_call(CHOICE_RESUMED, variables, (stst_call_info){.cursor = task->consumer});
}

static void drop(const stst_task *task) {
  Suspension *suspension = (Suspension *)(uintptr_t)task->word;
  for (size_t i = suspension->first_waiter; i < suspension->end_waiter; i++) {
    waiters.items[i].consumer = 0;
  }
  free(suspension->copy);
  free(suspension);
}

bool retry_loop(Choice *choice) {
  bool has_caller = choice->call.generator != STST_QUERY;
  if (batched && has_caller && read_answer(choice) == STST_OK) return true;
  stst_task task;
  check(stst_next_task(space, choice->call.generator, &task));
  if (task.kind == STST_RUN_CLAUSES) return run_clauses(&task);
  if (task.kind == STST_RESUME) {
    resume(&task);
  } else if (task.kind == STST_DROP) {
    drop(&task);
  } else if (has_caller) {
    choice->kind = CHOICE_ANSWERS;
  } else {
    choices.count--;
  }
  return false;
}

bool retry_answers(Choice *choice) {
  stst_status status = read_answer(choice);
  if (status == STST_OK) return true;
  if (status == STST_WAIT && choice->kind == CHOICE_ANSWERS) suspend(choice);
  choices.count--;
  return false;
}

void cut_choice(const Choice *choice) {
  if (choice->kind == CHOICE_LOOP) check(stst_cut(space, choice->call.generator));
  if (choice->kind == CHOICE_RESUMED) check(stst_drop_consumer(space, choice->call.cursor));
}

/* A suspended consumer is an alternative too, though it has no choice point. */
void drop_waiters(Barrier barrier) {
  size_t number = map_get(&newest_waiter, barrier);
  if (number) *map_slot(&newest_waiter, barrier) = 0;
  for (; number; number = waiters.items[number - 1].older) {
    stst_consumer consumer = waiters.items[number - 1].consumer;
    if (consumer) check(stst_drop_consumer(space, consumer));
  }
}

Guard new_guard(Barrier barrier) {
  Guard guard = {barrier, 0};
  check(stst_mark(space, &guard.mark));
  return guard;
}

bool may_pass(Guard guard) {
  /* A consumer that was suspended on a path that leads past the cut does not matter. */
  if (!map_get(&newest_waiter, guard.barrier)) return true;
  return check(stst_require_complete(space, context.owner, guard.mark)) == STST_OK;
}
