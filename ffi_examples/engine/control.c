#include "control.h"

#include "suspension.h"
#include "tabling.h"
#include "tokens.h"

/* Leaves a choice point that runs `goal` in place of whatever is pushed next. */
static Choice *push_branch(Cell goal) {
  Cell continuation = context.continuation;
  push_goal(goal, barrier);
  Choice *choice = push_choice(CHOICE_BRANCH);
  context.continuation = continuation;
  return choice;
}

/* Runs `condition`, cuts back to `commit`, and runs `then`. */
static bool push_condition(Cell condition, Barrier commit, Cell then) {
  push_goal(then, barrier);
  push_goal(ATOM(ATOM_CUT), commit);
  push_goal(condition, new_barrier());
  return true;
}

static bool if_then_else(Cell condition, Cell then, Cell otherwise) {
  Barrier commit = new_barrier() | GUARDED;
  push_branch(otherwise)->guard = new_guard(commit);
  return push_condition(condition, commit, then);
}

static bool disjunction(Cell goal) {
  Cell left = argument(goal, 0), right = argument(goal, 1);
  if (functor_of(left) == FUNCTOR(ATOM_IF, 2)) {
    return if_then_else(argument(left, 0), argument(left, 1), right);
  }
  Choice *choice = push_branch(right);
  if (has_cut(left)) choice->guard = new_guard(barrier |= GUARDED);
  push_goal(left, barrier);
  return true;
}

static bool if_then(Cell goal) {
  return push_condition(argument(goal, 0), new_barrier(), argument(goal, 1));
}

static bool once(Cell goal) {
  return push_condition(argument(goal, 0), new_barrier(), ATOM(ATOM_TRUE));
}

/* call/N adds its other arguments to the first. */
static Cell called_by(Cell goal) {
  Cell callee = argument(goal, 0);
  size_t extra = arity_of(functor_of(goal)) - 1;
  if (!extra || !is_callable(callee)) return callee;
  size_t own = arity_of(functor_of(callee));
  Cell longer = new_compound(name_of(functor_of(callee)), own + extra);
  for (size_t i = 0; i < own + extra; i++) {
    *slot(longer, i) = i < own ? argument(callee, i) : argument(goal, i - own + 1);
  }
  return longer;
}

static bool call(Cell goal) {
  push_goal(called_by(goal), new_barrier());
  return true;
}

/* In a tabled clause, that of a ground tabled call starts as tnot/1, in case it is recursive. */
static bool negation(Cell goal) {
  Cell negated = argument(goal, 0);
  Predicate *callee = is_callable(negated) ? find_predicate(functor_of(negated)) : NULL;
  if (callee && callee->builtin == call) {
    Cell called = called_by(negated);
    return negation(make_compound(ATOM_NOT, 1, &called));
  }
  if (callee && callee->mode && !callee->modes && context.owner != STST_QUERY && is_ground(negated)) {
    return call_negated(callee, goal);
  }
  return if_then_else(negated, ATOM(ATOM_FAIL), ATOM(ATOM_TRUE));
}

static bool cut_goal(Cell goal) {
  (void)goal;
  cut(barrier);
  return true;
}

static bool truth(Cell goal) { return goal == ATOM(ATOM_TRUE); }

static bool halt(Cell goal) {
  Cell status = is_compound(goal) ? argument(goal, 0) : CELL(TAG_SMALL, 0);
  if (tag_of(status) != TAG_SMALL || value_of(status) > 255) die("halt/1 expects 0 to 255");
  exit_status = value_of(status);
  cut(choices.items[0].serial);
  return false;
}

void init_control(void) {
  static const Builtin fixed[] = {
      {",", 2, truth}, /* the interpreter runs it; this only keeps it from being redefined */
      {";", 2, disjunction}, {"->", 2, if_then}, {"\\+", 1, negation},
      {"!", 0, cut_goal},    {"call", 1, call},  {"once", 1, once},
      {"true", 0, truth},    {"fail", 0, truth}, {"false", 0, truth},
      {0},
  };
  static const Builtin replaceable[] = {
      {"call", 2, call}, {"call", 3, call}, {"call", 4, call}, {"call", 5, call}, {"call", 6, call},
      {"call", 7, call}, {"call", 8, call}, {"halt", 0, halt}, {"halt", 1, halt}, {0},
  };
  define_builtins(fixed, FIXED);
  define_builtins(replaceable, REPLACEABLE);
}
