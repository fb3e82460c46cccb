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

/* A delay's own literal. */
static const stst_literal *literal_of(Cell delay) {
  static Literals found;
  FETCH(found, stst_get_residual(space, value_of(delay), found.items, found.room, &found.count));
  return found.items;
}

static Cell atom_of(const stst_literal *literal) {
  Cell goal = subgoal_of(predicate_of(literal->frame), literal->frame);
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
    all = prepend(ATOM_COMMA, goal_of(literal_of(delays->items[i])), all);
  }
  return unify(argument(goal, 1), all ? all : ATOM(ATOM_TRUE));
}

/* Builds the clauses from the last literal to the first. */
static bool residual_program(Cell goal) {
  static Literals found;
  Cells *delays = elements_of(argument(goal, 0), "call_residual_program/2");
  for (size_t i = 0; i < delays->count; i++) delays->items[i] = value_of(delays->items[i]);
  FETCH(found, stst_get_residual_program(space, delays->items, delays->count, found.items, found.room,
                                         &found.count));
  Cell clauses = ATOM(ATOM_NIL), any = 0, all = 0;
  for (size_t i = found.count; i--;) {
    const stst_literal *literal = &found.items[i];
    if (literal->clause) {
      all = prepend(ATOM_COMMA, goal_of(literal), all);
      if (literal[-1].clause == literal->clause) continue;
      any = prepend(ATOM_OR, all, any);
      all = 0;
    } else {
      Cell head = atom_of(literal), clause = prepend(ATOM_NECK, head, any ? any : ATOM(ATOM_UNDEFINED));
      if (head != ATOM(ATOM_UNDEFINED)) clauses = prepend(ATOM_CONS, clause, clauses);
      any = 0;
    }
  }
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
