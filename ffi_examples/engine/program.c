#include "program.h"

#include "index.h"

static Cells goals; /* the parts of a body that a walk has yet to visit */

Predicate *define_predicate(Cell functor) {
  Predicate *predicate = find_predicate(functor);
  if (!predicate) {
    Predicate **first = &atoms.items[name_of(functor)].predicates;
    predicate = allocate(sizeof *predicate);
    *predicate = (Predicate){.functor = functor, .same_name = *first};
    *first = predicate;
  }
  if (predicate->builtin) {
    die("%s/%u is built in, and cannot be changed", atom_name(name_of(functor)), arity_of(functor));
  }
  return predicate;
}

static bool is_control(Cell functor) {
  return functor == FUNCTOR(ATOM_COMMA, 2) || functor == FUNCTOR(ATOM_OR, 2) ||
         functor == FUNCTOR(ATOM_IF, 2);
}

bool has_cut(Cell goal) {
  goals.count = 0;
  PUSH(goals, goal);
  for (size_t steps = 0; goals.count; steps++) {
    if (steps > STST_MAX_TOKENS) die("a goal is cyclic, or too large");
    goal = deref(POP(goals));
    if (goal == ATOM(ATOM_CUT)) return true;
    if (!is_control(functor_of(goal))) continue;
    PUSH(goals, argument(goal, 1));
    if (functor_of(goal) != FUNCTOR(ATOM_IF, 2)) PUSH(goals, argument(goal, 0));
  }
  return false;
}

/* Wraps each variable goal in call/1, so that a cut which it turns out to hold stays inside. */
static Cell prepare_body(Cell body) {
  Cell root = make_compound(ATOM_COMMA, 2, (Cell[]){body, ATOM(ATOM_TRUE)});
  goals.count = 0;
  PUSH(goals, root);
  while (goals.count) {
    Cell control = POP(goals);
    for (size_t i = 0; i < 2; i++) {
      Cell goal = argument(control, i);
      if (tag_of(goal) == TAG_REF) {
        Cell call = make_compound(ATOM_CALL, 1, &goal);
        *slot(control, i) = call;
      } else if (!is_callable(goal)) {
        die("a number cannot be a goal");
      } else if (is_control(functor_of(goal))) {
        PUSH(goals, goal);
      }
    }
  }
  return argument(root, 0);
}

void add_clause(Cell head, Cell body) {
  if (!is_callable(head)) die("the head of a clause must be an atom or a compound term");
  Predicate *predicate = define_predicate(functor_of(head));
  body = prepare_body(body);
  Clause clause = {freeze(head, body), first_functor(head), here, has_cut(body)};
  PUSH(predicate->clauses, clause);
  drop_indexes(predicate);
}
