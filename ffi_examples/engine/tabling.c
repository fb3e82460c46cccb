#include "tabling.h"

#include "abolish.h"
#include "modes.h"
#include "reach.h"
#include "space.h"
#include "suspension.h"
#include "tokens.h"
#include "updates.h"

bool batched = true;

/* The generators' loops that have not ended. */
static struct {
  size_t count;
  uint64_t oldest; /* its serial number; 0 once the query's own loop has run code */
} loops;

stst_table table_of(Predicate *predicate) {
  if (!predicate->table) {
    const Modes *modes = predicate->modes;
    uint32_t flags = STST_REFERENCES | STST_FRAMELESS_LOADERS | STST_LAZY_STST;
    flags |= predicate->follows | (modes ? modes->flags | STST_CONDITIONAL_MODES : 0);
    predicate->table = new_entry(predicate, predicate->mode, flags, modes ? modes->kinds : NULL);
  }
  return predicate->table;
}

static Choice *push_reader(ChoiceKind kind, Cell variables, stst_cursor cursor) {
  Choice *choice = push_choice(kind);
  choice->call = (Call){.variables = variables, .cursor = cursor};
  return choice;
}

static void open_loop(Choice *choice, stst_generator generator) {
  choice->kind = CHOICE_LOOP;
  choice->call.generator = generator;
  if (!loops.count++) loops.oldest = choice->serial;
}

void begin_query(void) {
  loops.count = 0;
  push_reader(CHOICE_LOOP, 0, 0)->call.generator = STST_QUERY;
}

/* Early answers would let the query change facts under a running generator. */
static bool is_batched(const Predicate *predicate) {
  return batched && !serves_modes(predicate) && !predicate->follows && context.owner != STST_UPDATE_RUN;
}

/* Backtracking into the new choice point starts a loop, or reads the first answer. If the library
 * has other work to be done first, `whole` is run again after that. */
static bool push_call(Predicate *predicate, Cell goal, Cell whole, uint32_t flags) {
  stst_call_info call;
  flatten_arguments(goal);
  if (predicate->modes && !flags) require_free_moded_arguments(predicate);
  stst_status status = check(stst_call_from(space, context.owner, table_of(predicate), tokens.items,
                                            tokens.count, flags, &call));
  if (status != STST_OK) {
    push_goal(whole, barrier);
    Choice *choice = push_reader(CHOICE_UPDATE, 0, 0);
    if (status == STST_REFRESH) open_loop(choice, call.generator);
    return false;
  }
  Choice *choice = push_reader(CHOICE_ANSWERS, variable_tuple(), call.cursor);
  choice->call.frame = call.frame;
  choice->call.is_batched = is_batched(predicate);
  choice->call.denied = flags && functor_of(whole) == FUNCTOR(ATOM_NOT, 1) ? predicate : NULL;
  if (call.role == STST_GENERATOR) open_loop(choice, call.generator);
  return false;
}

bool call_tabled(Predicate *predicate, Cell goal) {
  if (predicate->follows == STST_MONOTONIC && await(table_of(predicate), goal)) return false;
  return push_call(predicate, goal, goal, 0);
}

/* The cursor reads the negation as if it were a ground call, so nothing else differs. */
bool call_negated(Predicate *predicate, Cell negation) {
  return push_call(predicate, argument(negation, 0), negation, STST_NEGATED);
}

stst_status read_answer(stst_cursor *cursor, Cell variables) {
  stst_status status;
  FETCH(tokens, status = stst_next_answer(space, cursor, tokens.items, tokens.room, &tokens.count));
  if (status == STST_WAIT || status == STST_DONE) return status;
  if (status == STST_CONDITIONAL) {
    Cell delay = CELL(TAG_SMALL, POP(tokens).value);
    context.delays = make_compound(ATOM_CONS, 2, (Cell[]){delay, context.delays});
  }
  bind_tuple(variables);
  return STST_OK;
}

/* Whether a predicate may call the one whose clause is running. An update counts as that. */
static bool calls_back(const Predicate *callee) {
  Cell last = context.continuation;
  while (argument(last, FRAME_NEXT) != ATOM(ATOM_NIL)) last = argument(last, FRAME_NEXT);
  Cell end = argument(last, FRAME_GOAL);
  if (functor_of(end) != FUNCTOR(ATOM_NEW_ANSWER, 2)) return context.owner == STST_UPDATE_RUN;
  return may_call(callee, predicate_of(value_of(argument(end, 0))));
}

/* Outside a recursion, \+ takes an undefined goal for one that succeeds. */
static stst_status read_for(Call *call) {
  Cell delays = context.delays;
  stst_status status = read_answer(&call->cursor, call->variables);
  return call->denied && context.delays != delays && !calls_back(call->denied) ? STST_DONE : status;
}

/* Batched scheduling: lets a generator's caller go on with an answer before the loop has ended. */
static bool read_early(Choice *loop) {
  if (!loop->call.is_batched) return false;
  context = loop->context;
  return read_for(&loop->call) == STST_OK;
}

Cell subgoal_of(const Predicate *predicate, stst_frame frame) {
  FETCH(tokens, stst_get_subgoal(space, frame, tokens.items, tokens.room, &tokens.count));
  return build_term(name_of(predicate->functor), arity_of(predicate->functor));
}

/* The clauses run on a copy of the goal. So the caller gets its answers only through its cursor,
 * and goes on as before when its generator is converted, or restarted by another loop. The copy's
 * ground arguments are kept terms, whose parts the clauses pass on by reference. */
static bool run_clauses(const stst_task *task) {
  Predicate *predicate = (Predicate *)(uintptr_t)task->word;
  if (predicate->is_only_saved && !predicate->is_dynamic) {
    die("%s/%u has no clauses, and its saved table does not cover this call",
        atom_name(name_of(predicate->functor)), arity_of(predicate->functor));
  }
  Cell goal = subgoal_of(predicate, task->frame), variables = variable_tuple();
  Cell answer[] = {CELL(TAG_SMALL, task->frame), variables};
  context = (Context){ATOM(ATOM_NIL), ATOM(ATOM_NIL), task->generator, choices.count - 1};
  push_goal(make_compound(ATOM_NEW_ANSWER, 2, answer), 0);
  return call_clauses(predicate, goal);
}

bool new_answer(Cell goal) {
  stst_frame frame = value_of(argument(goal, 0));
  flatten_answer(argument(goal, 1), context.delays);
  stst_status status = check(stst_insert_answer(space, frame, tokens.items, tokens.count));
  if (status == STST_JOIN) return join_answer(predicate_of(frame), frame, argument(goal, 1));
  /* A converted generator needs no more answers, nor does a ground call after its first. */
  if (status == STST_PRUNED || tokens.count == 0) {
    while (TOP(choices).kind != CHOICE_LOOP && TOP(choices).context.owner == context.owner) {
      remove_choice();
    }
  }
  /* Another generator's loop may be running this code. Then the answer waits in the table. */
  Choice *loop = &choices.items[context.loop];
  return status == STST_OK && loop->call.frame == frame && read_early(loop);
}

bool retry_loop(Choice *choice) {
  bool has_caller = choice->call.generator != STST_QUERY;
  if (read_early(choice)) return true;
  stst_task task;
  check(stst_next_task(space, choice->call.generator, &task));
  if (task.kind == STST_RUN_CLAUSES || task.kind == STST_RESUME) {
    if (!has_caller && !loops.count) { /* from now on it is like a generator's, and the oldest */
      loops.count = 1;
      loops.oldest = 0;
    }
    if (task.kind == STST_RUN_CLAUSES) return run_clauses(&task);
    Cell variables = resume(task.word, task.generator);
    push_reader(CHOICE_RESUMED, variables, task.consumer);
  } else if (task.kind == STST_DROP) {
    drop(task.word);
  } else if (has_caller) {
    loops.count--;
    choice->kind = CHOICE_ANSWERS;
    collect_if_due();
    if (!choice->call.variables) { /* the loop of STST_REFRESH */
      choices.count--;
      return true;
    }
  } else {
    choices.count--;
  }
  return false;
}

/* Whether a negation, a condition or findall/3 needs the answers of a call that waits. If all open
 * loops began inside it they will also end inside it, and the call can be suspended as usual. */
static bool cannot_wait(void) {
  Barrier cut = guarded_cut_ahead();
  return cut && !(loops.count && loops.oldest > cut);
}

/* Has the subgoal evaluated apart from what is running outside. False if it depends on that. */
static bool demand_complete(Choice *choice) {
  stst_call_info call;
  stst_status status = stst_demand_complete(space, context.owner, choice->call.frame, &call);
  choice->call.was_demanded = true;
  choice->call.is_batched = false;
  if (status == STST_ERROR_INCOMPLETE || check(status) == STST_PRUNED) return false;
  if (call.role == STST_GENERATOR) open_loop(choice, call.generator);
  return true;
}

/* If the call ends its clause, the library passes on as many of its answers as it can. */
static void forward(Call *call) {
  Cell next = argument(context.continuation, FRAME_GOAL);
  if (functor_of(next) != FUNCTOR(ATOM_NEW_ANSWER, 2)) return;
  if (choices.items[context.loop].call.is_batched) return; /* its caller wants each answer at once */
  Cell answer = argument(next, 1);
  size_t own = arity_of(functor_of(call->variables)), passed = arity_of(functor_of(answer));
  if (!own || !passed) return;
  Cell pattern = new_compound(ATOM_TUPLE, own + passed);
  for (size_t i = 0; i < own + passed; i++) {
    *slot(pattern, i) = i < own ? argument(call->variables, i) : argument(answer, i - own);
  }
  flatten_answer(pattern, context.delays);
  stst_frame frame = value_of(argument(next, 0));
  for (stst_status status = STST_OK; status == STST_OK;) {
    status = check(stst_forward_answers(space, &call->cursor, frame, tokens.items, tokens.count));
  }
}

bool retry_answers(Choice *choice) {
  Call *call = &choice->call;
  if (++call->reads == 2) forward(call); /* it does not pay for one answer */
  stst_status status = read_for(call);
  if (status == STST_OK && call->cursor != STST_END) return true;
  if (status == STST_WAIT && choice->kind == CHOICE_ANSWERS) {
    bool demands = !call->was_demanded && (call->denied || cannot_wait());
    if (demands && demand_complete(choice)) return false;
    suspend(choice);
  }
  choices.count--; /* also with the last answer, so that a memoised call leaves no choice point */
  return status == STST_OK;
}

void cut_choice(const Choice *choice) {
  if (choice->kind == CHOICE_LOOP) {
    loops.count--;
    check(stst_cut(space, choice->call.generator));
  }
  if (choice->kind == CHOICE_UPDATE) check(stst_cut(space, STST_UPDATE_RUN));
  if (choice->kind == CHOICE_RESUMED) check(stst_drop_consumer(space, choice->call.cursor));
}
