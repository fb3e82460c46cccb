#include "builtins.h"

#include <stdlib.h>

#include "arithmetic.h"
#include "lists.h"
#include "order.h"
#include "program.h"
#include "tokens.h"
#include "writer.h"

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

static int by_value(Cell goal) {
  Number left = evaluate(argument(goal, 0));
  return compare_numbers(left, evaluate(argument(goal, 1)));
}

static bool equal(Cell goal) { return by_value(goal) == 0; }
static bool unequal(Cell goal) { return by_value(goal) != 0; }
static bool less(Cell goal) { return by_value(goal) < 0; }
static bool greater(Cell goal) { return by_value(goal) > 0; }
static bool at_most(Cell goal) { return by_value(goal) <= 0; }
static bool at_least(Cell goal) { return by_value(goal) >= 0; }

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

static bool is_atom(Cell goal) { return tag_of(argument(goal, 0)) == TAG_FUNCTOR; }
static bool is_callable_term(Cell goal) { return is_callable(argument(goal, 0)); }

static bool is_integer(Cell goal) {
  Number number;
  return get_number(argument(goal, 0), &number) && !number.is_float;
}

static bool is_float(Cell goal) {
  Number number;
  return get_number(argument(goal, 0), &number) && number.is_float;
}

static bool term_variables(Cell goal) {
  flatten_arguments(make_compound(ATOM_TUPLE, 1, (Cell[]){argument(goal, 0)}));
  return unify(argument(goal, 1), list_of_arguments(variable_tuple()));
}

static bool copy_term(Cell goal) {
  Frozen *frozen = freeze(argument(goal, 0), ATOM(ATOM_NIL));
  Cell copy, unused;
  thaw(frozen, &copy, &unused);
  free(frozen);
  return unify(argument(goal, 1), copy);
}

static bool univ(Cell goal) {
  Cell term = argument(goal, 0);
  if (tag_of(term) != TAG_REF) {
    Cell name = is_callable(term) ? ATOM(name_of(functor_of(term))) : term;
    Cell arguments = is_callable(term) ? list_of_arguments(term) : ATOM(ATOM_NIL);
    return unify(argument(goal, 1), make_compound(ATOM_CONS, 2, (Cell[]){name, arguments}));
  }
  const Cells *parts = elements_of(argument(goal, 1), "=../2");
  if (parts->count == 1) return unify(term, parts->items[0]);
  if (!parts->count || tag_of(parts->items[0]) != TAG_FUNCTOR) die("=../2 expects a name first");
  return unify(term, make_compound(name_of(parts->items[0]), parts->count - 1, parts->items + 1));
}

static bool compare(Cell goal) {
  int order = compare_terms(argument(goal, 1), argument(goal, 2));
  return unify(argument(goal, 0), ATOM(intern(order < 0 ? "<" : order > 0 ? ">" : "=", 1)));
}

static bool sort_list(Cell goal, const char *name, bool unique) {
  Cells *elements = elements_of(argument(goal, 0), name);
  sort_terms(elements, unique);
  return unify(argument(goal, 1), make_list(elements->items, elements->count));
}

static bool sort(Cell goal) { return sort_list(goal, "sort/2", true); }
static bool msort(Cell goal) { return sort_list(goal, "msort/2", false); }

/* For library.c, whose predicates report errors at the line that called them. */
static bool report_error(Cell goal) { die("%s", atom_name(name_of(argument(goal, 0)))); }

void init_builtins(void) {
  static const Builtin fixed[] = {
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
      {"$error", 1, report_error},
      {0},
  };
  static const Builtin replaceable[] = {
      {"atom", 1, is_atom},
      {"callable", 1, is_callable_term},
      {"integer", 1, is_integer},
      {"float", 1, is_float},
      {"term_variables", 2, term_variables},
      {"copy_term", 2, copy_term},
      {"=..", 2, univ},
      {"compare", 3, compare},
      {"sort", 2, sort},
      {"msort", 2, msort},
      {0},
  };
  define_builtins(fixed, FIXED);
  define_builtins(replaceable, REPLACEABLE);
}
