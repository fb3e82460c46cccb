#include "machine.h"

#include "abolish.h"
#include "changes.h"
#include "database.h"
#include "findall.h"
#include "suspension.h"
#include "tabling.h"
#include "updates.h"
#include "writer.h"

Choices choices;
Context context;
Barrier barrier;
int exit_status = -1;
static uint64_t serial, solutions;

Barrier new_barrier(void) { return serial += 2; }

void push_goal(Cell goal, Barrier barrier) {
  Cell frame[] = {goal, CELL(TAG_SMALL, barrier), CELL(TAG_SMALL, here), context.continuation};
  context.continuation = make_compound(ATOM_FRAME, FRAME_SIZE, frame);
}

Choice *push_choice(ChoiceKind kind) {
  RESERVE(choices, choices.count + 1);
  Choice *choice = &choices.items[choices.count++];
  choice->kind = kind;
  choice->serial = new_barrier();
  choice->heap_top = heap.count;
  choice->trail_top = trail.count;
  choice->context = context;
  choice->location = here;
  choice->guard.barrier = 0;
  return choice;
}

void remove_choice(void) {
  Choice *choice = &POP(choices);
  if (context.loop == choices.count) context.loop = choice->context.loop;
  if (choice->kind <= CHOICE_RETRACT) close_candidates(&choice->clauses.candidates);
  if (choice->kind == CHOICE_FINDALL) free_bag(&choice->findall.bag);
  cut_choice(choice);
}

void cut(Barrier barrier) {
  while (TOP(choices).serial > barrier) remove_choice();
  drop_waiters(barrier);
}

/* Unifies a goal with the head of a clause and, if the guard lets it, goes on with the body. */
static bool enter_clause(const Clause *clause, Cell goal, Barrier barrier, Guard guard) {
  Cell head, body;
  thaw(clause->code, &head, &body);
  if (!unify(head, goal)) return false;
  if (clause->location) here = clause->location; /* the library has no lines */
  if (guard.barrier && !may_pass(guard)) return false;
  if (body != ATOM(ATOM_TRUE)) push_goal(body, barrier);
  return true;
}

static bool retry_clauses(Choice *choice) {
  const Predicate *predicate = choice->clauses.candidates.predicate;
  if (predicate->mode && !owner_is_running()) { /* this is where conversion saves work */
    remove_choice();
    return false;
  }
  const Clause *clause = take_candidate(&choice->clauses.candidates);
  bool is_last = !has_candidates(&choice->clauses.candidates);
  bool guarded = clause->has_cut && !is_last;
  if (is_last) {
    close_candidates(&choice->clauses.candidates);
    choices.count--;
  }
  Barrier entry = choice->clauses.barrier | (guarded ? GUARDED : 0);
  if (!enter_clause(clause, choice->clauses.goal, entry, choice->guard)) return false;
  choice->guard = guarded ? new_guard(entry) : (Guard){0};
  return true;
}

bool call_clauses(Predicate *predicate, Cell goal) {
  Candidates candidates;
  if (!open_candidates(predicate, goal, &candidates)) return false;
  Barrier entry = new_barrier();
  Choice *choice = push_choice(CHOICE_CLAUSES);
  choice->clauses.goal = goal;
  choice->clauses.barrier = entry;
  choice->clauses.candidates = candidates;
  return retry_clauses(choice);
}

static bool report_solution(Cell goal) {
  solutions++;
  if (is_compound(goal)) write_solution(argument(goal, 0), context.delays != ATOM(ATOM_NIL));
  return false;
}

/* Runs the first goal of the continuation. */
static bool step(void) {
  const Cell *frame = slot(context.continuation, 0);
  Cell goal = deref(frame[FRAME_GOAL]);
  barrier = value_of(frame[FRAME_BARRIER]);
  here = value_of(frame[FRAME_LOCATION]);
  context.continuation = frame[FRAME_NEXT];
  for (; functor_of(goal) == FUNCTOR(ATOM_COMMA, 2); goal = argument(goal, 0)) {
    push_goal(argument(goal, 1), barrier);
  }
  if (tag_of(goal) == TAG_REF) die("a goal is an unbound variable");
  if (!is_callable(goal)) die("a number cannot be a goal");
  Cell functor = functor_of(goal);
  if (name_of(functor) == ATOM_NEW_ANSWER) return new_answer(goal);
  if (name_of(functor) == ATOM_SOLUTION) return report_solution(goal);
  Predicate *predicate = find_predicate(functor);
  if (!predicate) die_of_unknown_predicate(functor);
  if (predicate->builtin) return predicate->builtin(goal);
  if (predicate->mode) return call_tabled(predicate, goal);
  if (predicate->is_followed == STST_MONOTONIC && await(facts_of(predicate), goal)) return false;
  if (predicate->is_followed) note_reading(predicate, goal);
  return call_clauses(predicate, goal);
}

/* Goes back to the newest choice point, and takes its next alternative. */
static bool backtrack(void) {
  Choice *choice = &TOP(choices);
  undo_bindings(choice->trail_top);
  heap.count = choice->heap_top;
  context = choice->context;
  here = choice->location;
  switch (choice->kind) {
    case CHOICE_CLAUSES:
      return retry_clauses(choice);
    case CHOICE_MATCHES:
    case CHOICE_RETRACT:
      return retry_matches(choice);
    case CHOICE_BRANCH:
      choices.count--;
      return !choice->guard.barrier || may_pass(choice->guard);
    case CHOICE_FINDALL:
      return finish_findall(choice);
    case CHOICE_UPDATE:
      return retry_update();
    case CHOICE_LOOP:
      return retry_loop(choice);
    default:
      return retry_answers(choice);
  }
}

uint64_t solve(Cell goal, bool print) {
  solutions = 0;
  context = (Context){ATOM(ATOM_NIL), ATOM(ATOM_NIL), STST_QUERY, 0};
  begin_query();
  push_goal(print ? make_compound(ATOM_SOLUTION, 1, &goal) : ATOM(ATOM_SOLUTION), 0);
  push_goal(goal, new_barrier());
  for (bool forward = true; choices.count;) forward = forward ? step() : backtrack();
  collect_leftovers();
  return solutions;
}
