#include "directives.h"

#include "abolish.h"
#include "declarations.h"
#include "lists.h"
#include "machine.h"

typedef struct {
  Frozen *goal;
  Location location;
  Moment moment;
} Initialization;

static ARRAY(Initialization) initializations;

static bool is_named(Cell term, const char *name, uint32_t arity) {
  return functor_of(term) == FUNCTOR(intern(name, strlen(name)), arity);
}

static void run_once(Cell goal, const char *what) {
  if (!solve(make_compound(ATOM_ONCE, 1, &goal), false) && exit_status < 0) die("%s failed", what);
}

static void run_now(Cell goal) {
  run_once(goal, "this directive");
  abolish_all_tables(); /* later clauses may add answers */
}

static void initialization(Cell directive) {
  Cell when = arity_of(functor_of(directive)) == 2 ? argument(directive, 1) : 0;
  if (is_named(when, "now", 0)) {
    run_now(argument(directive, 0));
    return;
  }
  bool is_main = is_named(when, "main", 0);
  if (when && !is_main && !is_named(when, "after_load", 0)) {
    die("initialization/2 supports only main, now and after_load");
  }
  Frozen *goal = freeze(argument(directive, 0), ATOM(ATOM_NIL));
  PUSH(initializations, (Initialization){goal, here, is_main ? AS_MAIN : AFTER_LOADING});
}

/* What the engine has of these libraries is always loaded. */
static void use_module(Cell directive) {
  static const char *const libraries[] = {"lists", "apply", "between", "tabling",
                                          "tables", "wfs", "stst"};
  Cell file = argument(directive, 0);
  if (!is_named(file, "library", 1)) {
    die("use_module of a file is not supported; name each file as an argument");
  }
  Cell name = argument(file, 0);
  for (size_t i = 0; i < sizeof libraries / sizeof *libraries; i++) {
    if (is_named(name, libraries[i], 0)) return;
  }
  bool is_path = functor_of(name) == FUNCTOR(ATOM_SLASH, 2);
  while (functor_of(name) == FUNCTOR(ATOM_SLASH, 2)) name = argument(name, 0);
  if (!is_callable(name)) die("use_module expects library(Name)");
  die("library(%s%s) is not supported", atom_name(name_of(functor_of(name))),
      is_path ? "/..." : "");
}

static void op(Cell directive) {
  Cell priority = argument(directive, 0), type = argument(directive, 1);
  Cell names = argument(directive, 2);
  if (is_named(type, "xf", 0) || is_named(type, "yf", 0)) {
    die("postfix operators are not supported");
  }
  bool is_valid = tag_of(priority) == TAG_SMALL && value_of(priority) <= 1200 &&
                  (is_named(type, "fx", 0) || is_named(type, "fy", 0) || is_named(type, "xfx", 0) ||
                   is_named(type, "xfy", 0) || is_named(type, "yfx", 0));
  const Cells *all = elements_of(is_compound(names) ? names : make_list(&names, 1), "op/3");
  for (size_t i = 0; i < all->count; i++) {
    if (!is_valid || tag_of(all->items[i]) != TAG_FUNCTOR || all->items[i] == ATOM(ATOM_COMMA)) {
      die("op/3 expects a priority from 0 to 1200, a type such as xfy, and atoms");
    }
    define_operator(value_of(priority), atom_name(name_of(type)), name_of(all->items[i]));
  }
}

/* There is one name space, so one module is harmless, and a second could clash with it. */
static void module(Cell directive) {
  static bool seen;
  if (seen) die("a second module is not supported");
  seen = true;
  Cell exports = argument(directive, 1);
  for (; functor_of(exports) == FUNCTOR(ATOM_CONS, 2); exports = argument(exports, 1)) {
    if (is_named(argument(exports, 0), "op", 3)) op(argument(exports, 0));
  }
}

void run_directive(Cell goal) {
  if (is_named(goal, "initialization", 1) || is_named(goal, "initialization", 2)) {
    initialization(goal);
  } else if (is_named(goal, "use_module", 1) || is_named(goal, "use_module", 2)) {
    use_module(goal);
  } else if (is_named(goal, "op", 3)) {
    op(goal);
  } else if (is_named(goal, "module", 2)) {
    module(goal);
  } else if (!run_declaration(goal)) {
    run_now(goal);
  }
}

bool has_initialization(void) { return initializations.count; }

void run_initialization(Moment moment) {
  for (size_t i = 0; i < initializations.count && exit_status < 0; i++) {
    if (initializations.items[i].moment != moment) continue;
    Cell goal, unused;
    thaw(initializations.items[i].goal, &goal, &unused);
    here = initializations.items[i].location;
    run_once(goal, "this initialization goal");
  }
}
