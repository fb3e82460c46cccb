#include "negation.h"

#include "lists.h"
#include "space.h"
#include "tabling.h"
#include "tokens.h"

typedef ARRAY(stst_literal) Literals;

static bool tnot(Cell goal) {
  return call_negated(tabled_predicate(argument(goal, 0), "tnot/1"), goal);
}

static bool swap_delays(Cell goal) {
  bool unified = unify(argument(goal, 0), context.delays);
  context.delays = argument(goal, 1);
  return unified;
}

/* The first literal is the delay's own. The rest are the bodies of its answer's clauses. */
static const Literals *residual_of(Cell delay) {
  static Literals found;
  FETCH(found, stst_get_residual(space, value_of(delay), found.items, found.room, &found.count));
  return &found;
}

static Cell atom_of(const stst_literal *literal) {
  stst_frame_info info = {.size = sizeof info};
  uint64_t predicate;
  check(stst_get_frame_info(space, literal->frame, &info));
  check(stst_get_word(space, info.table, &predicate));
  Cell goal = subgoal_of((const Predicate *)(uintptr_t)predicate, literal->frame);
  Cell delays = context.delays;
  stst_cursor answer = literal->answer;
  if (answer) read_answer(&answer, variable_tuple());
  context.delays = delays;
  return goal;
}

static Cell goal_of(const stst_literal *literal) {
  Cell goal = atom_of(literal);
  return literal->negated ? make_compound(ATOM_TNOT, 1, &goal) : goal;
}

/* Puts a goal before the rest of a conjunction or a disjunction, which is 0 if there is none. */
static Cell prepend(Atom connective, Cell goal, Cell rest) {
  return rest ? make_compound(connective, 2, (Cell[]){goal, rest}) : goal;
}

static bool condition(Cell goal) {
  const Cells *delays = elements_of(argument(goal, 0), "call_delays/2");
  Cell all = 0;
  for (size_t i = 0; i < delays->count; i++) {
    all = prepend(ATOM_COMMA, goal_of(residual_of(delays->items[i])->items), all);
  }
  return unify(argument(goal, 1), all ? all : ATOM(ATOM_TRUE));
}

/* A saved table has truth values but no residual clauses. */
static Cell body_of(const Literals *literals) {
  Cell any = 0, all = 0;
  for (size_t i = literals->count - 1; i > 0; i--) {
    all = prepend(ATOM_COMMA, goal_of(&literals->items[i]), all);
    if (literals->items[i - 1].clause == literals->items[i].clause) continue;
    any = prepend(ATOM_OR, all, any);
    all = 0;
  }
  return any ? any : ATOM(ATOM_UNDEFINED);
}

/* One clause for each delay that the given ones lead to. */
static bool residual_program(Cell goal) {
  Cells *pending = elements_of(argument(goal, 0), "call_residual_program/2");
  Cell clauses = ATOM(ATOM_NIL);
  Map seen = {0};
  while (pending->count) {
    Cell delay = POP(*pending);
    if ((*map_slot(&seen, delay))++) continue;
    const Literals *literals = residual_of(delay);
    Cell head = atom_of(literals->items);
    if (head == ATOM(ATOM_UNDEFINED)) continue;
    clauses = prepend(ATOM_CONS, prepend(ATOM_NECK, head, body_of(literals)), clauses);
    for (size_t i = 1; i < literals->count; i++) {
      PUSH(*pending, CELL(TAG_SMALL, literals->items[i].delay));
    }
  }
  map_clear(&seen);
  return unify(argument(goal, 1), clauses);
}

void init_negation(void) {
  static const Builtin for_the_library[] = {
      {"$swap_delays", 2, swap_delays},
      {"$condition", 2, condition},
      {"$residual_program", 2, residual_program},
      {0},
  };
  define_builtins(for_the_library, FIXED);
  define_builtins((Builtin[]){{"tnot", 1, tnot}, {0}}, REPLACEABLE);
}
