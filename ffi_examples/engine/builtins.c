#include "builtins.h"

#include "arithmetic.h"
#include "space.h"
#include "tabling.h"
#include "writer.h"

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
  Barrier commit = new_barrier();
  push_branch(otherwise)->guard = new_guard(commit);
  return push_condition(condition, commit, then);
}

static bool disjunction(Cell goal) {
  Cell left = argument(goal, 0), right = argument(goal, 1);
  if (functor_of(left) == FUNCTOR(ATOM_IF, 2)) {
    return if_then_else(argument(left, 0), argument(left, 1), right);
  }
  Choice *choice = push_branch(right);
  if (has_cut(left)) choice->guard = new_guard(barrier);
  push_goal(left, barrier);
  return true;
}

static bool if_then(Cell goal) {
  return push_condition(argument(goal, 0), new_barrier(), argument(goal, 1));
}

static bool once(Cell goal) {
  return push_condition(argument(goal, 0), new_barrier(), ATOM(ATOM_TRUE));
}

static bool negation(Cell goal) {
  return if_then_else(argument(goal, 0), ATOM(ATOM_FAIL), ATOM(ATOM_TRUE));
}

static bool call(Cell goal) {
  push_goal(argument(goal, 0), new_barrier());
  return true;
}

static bool cut_goal(Cell goal) {
  (void)goal;
  cut(barrier);
  return true;
}

static bool truth(Cell goal) { return goal == ATOM(ATOM_TRUE); }
static bool is_variable(Cell goal) { return tag_of(argument(goal, 0)) == TAG_REF; }
static bool is_not_variable(Cell goal) { return !is_variable(goal); }
static bool are_identical(Cell goal) { return identical(argument(goal, 0), argument(goal, 1)); }
static bool are_not_identical(Cell goal) { return !are_identical(goal); }
static bool unifies(Cell goal) { return unify(argument(goal, 0), argument(goal, 1)); }

static bool does_not_unify(Cell goal) {
  size_t trail_top = trail.count;
  bool unified = unifies(goal);
  undo_bindings(trail_top);
  return !unified;
}

static bool is(Cell goal) {
  Cell value = make_number(evaluate(argument(goal, 1)));
  return unify(argument(goal, 0), value);
}

static int order(Cell goal) {
  Number left = evaluate(argument(goal, 0));
  return compare_numbers(left, evaluate(argument(goal, 1)));
}

static bool equal(Cell goal) { return order(goal) == 0; }
static bool unequal(Cell goal) { return order(goal) != 0; }
static bool less(Cell goal) { return order(goal) < 0; }
static bool greater(Cell goal) { return order(goal) > 0; }
static bool at_most(Cell goal) { return order(goal) <= 0; }
static bool at_least(Cell goal) { return order(goal) >= 0; }

static bool write_plain(Cell goal) {
  write_term(argument(goal, 0), false);
  return true;
}

static bool write_quoted(Cell goal) {
  write_term(argument(goal, 0), true);
  return true;
}

static bool newline(Cell goal) {
  (void)goal;
  write_newline();
  return true;
}

static bool abolish_all_tables(Cell goal) {
  (void)goal;
  check(stst_abolish_table(space, STST_ALL_TABLES));
  return true;
}

void init_builtins(void) {
  static const struct {
    const char *name;
    uint32_t arity;
    bool (*run)(Cell goal);
  } builtins[] = {
      {",", 2, truth}, /* the interpreter runs it; this only keeps it from being redefined */
      {";", 2, disjunction},
      {"->", 2, if_then},
      {"\\+", 1, negation},
      {"!", 0, cut_goal},
      {"call", 1, call},
      {"once", 1, once},
      {"true", 0, truth},
      {"fail", 0, truth},
      {"false", 0, truth},
      {"var", 1, is_variable},
      {"nonvar", 1, is_not_variable},
      {"=", 2, unifies},
      {"\\=", 2, does_not_unify},
      {"==", 2, are_identical},
      {"\\==", 2, are_not_identical},
      {"is", 2, is},
      {"=:=", 2, equal},
      {"=\\=", 2, unequal},
      {"<", 2, less},
      {">", 2, greater},
      {"=<", 2, at_most},
      {">=", 2, at_least},
      {"write", 1, write_plain},
      {"writeq", 1, write_quoted},
      {"nl", 0, newline},
      {"abolish_all_tables", 0, abolish_all_tables},
  };
  for (size_t i = 0; i < sizeof builtins / sizeof *builtins; i++) {
    Atom name = intern(builtins[i].name, strlen(builtins[i].name));
    define_predicate(FUNCTOR(name, builtins[i].arity))->builtin = builtins[i].run;
  }
}
