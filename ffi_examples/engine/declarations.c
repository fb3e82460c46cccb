#include "declarations.h"

#include <stdlib.h>

#include "modes.h"

uint32_t default_mode = STST_RETROACTIVE;

typedef struct {
  const char *name;
  bool tables;
  uint32_t mode; /* 0 leaves it to the command line */
} Declaration;

static const Declaration declarations[] = {
    {"table", true, 0},
    {"use_variant_tabling", true, STST_VARIANT},
    {"use_subsumptive_tabling", true, STST_SUBSUMPTIVE},
    {"use_retroactive_tabling", true, STST_RETROACTIVE},
    {"use_retrosubsumptive_tabling", true, STST_RETROACTIVE},
    {"dynamic", false, 0},
    {"discontiguous", false, 0},
};

const char *name_of_mode(uint32_t mode) {
  if (mode == STST_VARIANT) return "variant";
  return mode == STST_SUBSUMPTIVE ? "subsumptive" : "retroactive";
}

uint32_t mode_named(const char *name) {
  uint32_t mode = STST_RETROACTIVE;
  while (mode && strcmp(name, name_of_mode(mode))) mode--;
  return mode;
}

static Predicate *indicated_predicate(Cell indicator, const char *directive) {
  bool is_nonterminal = functor_of(indicator) == FUNCTOR(ATOM_DOUBLE_SLASH, 2);
  if (is_nonterminal || functor_of(indicator) == FUNCTOR(ATOM_SLASH, 2)) {
    Cell name = argument(indicator, 0), count = argument(indicator, 1);
    uint64_t arity = value_of(count) + (is_nonterminal ? 2 : 0);
    if (tag_of(name) == TAG_FUNCTOR && tag_of(count) == TAG_SMALL && arity <= STST_MAX_ARITY) {
      return define_predicate(FUNCTOR(name_of(name), arity));
    }
  }
  die("%s expects Name/Arity or Name//Arity, with an arity from 0 to %d, or a list of those",
      directive, STST_MAX_ARITY);
}

/* What `as` has chosen. */
typedef struct {
  uint32_t mode, changes;
  bool is_dynamic;
} Options;

static void add_option(const Declaration *declaration, Cell option, Options *options) {
  if (!is_callable(option)) die("`as` expects options such as subsumptive or incremental");
  const char *name = atom_name(name_of(functor_of(option)));
  bool is_atom = !is_compound(option);
  if (is_atom && declaration->tables && mode_named(name)) {
    options->mode = mode_named(name);
  } else if (is_atom && !strcmp(name, "incremental")) {
    if (!options->changes) options->changes = STST_INCREMENTAL;
  } else if (is_atom && (!strcmp(name, "monotonic") || !strcmp(name, "lazy"))) {
    options->changes = STST_MONOTONIC;
  } else if (is_atom && !strcmp(name, "dynamic")) {
    options->is_dynamic = true;
  } else if (is_atom ? strcmp(name, "opaque") && strcmp(name, "shared") && strcmp(name, "private")
                     : declaration->tables || strcmp(name, "abstract")) {
    die("`%s ... as %s` is not supported", declaration->name, name);
  }
}

static Options with_options(const Declaration *declaration, Cell written, Options options) {
  for (; functor_of(written) == FUNCTOR(ATOM_COMMA, 2); written = argument(written, 1)) {
    add_option(declaration, argument(written, 0), &options);
  }
  add_option(declaration, written, &options);
  return options;
}

/* As in dynamic([e/2], [incremental(true)]). False if `list` is anything else. */
static bool take_option_list(const Declaration *declaration, Cell list, Options *options) {
  for (; functor_of(list) == FUNCTOR(ATOM_CONS, 2); list = argument(list, 1)) {
    Cell option = argument(list, 0);
    if (declaration->tables || !is_callable(option) || arity_of(functor_of(option)) != 1) return false;
    Cell value = argument(option, 0);
    if (value == ATOM(intern("false", 5))) continue;
    add_option(declaration, value == ATOM(ATOM_TRUE) ? ATOM(name_of(functor_of(option))) : option, options);
  }
  return list == ATOM(ATOM_NIL);
}

static void declare_one(const Declaration *declaration, Cell indicator, Options options) {
  Cell functor = functor_of(indicator);
  bool is_head = declaration->tables && is_compound(indicator) && is_callable(indicator) &&
                 functor != FUNCTOR(ATOM_SLASH, 2) && functor != FUNCTOR(ATOM_DOUBLE_SLASH, 2);
  Predicate *predicate =
      is_head ? define_predicate(functor) : indicated_predicate(indicator, declaration->name);
  if (options.is_dynamic || !strcmp(declaration->name, "dynamic")) {
    predicate->is_dynamic = true;
    if (options.changes) predicate->is_followed = options.changes;
    predicate->facts = 0;
  }
  if (!declaration->tables) return;
  if (options.changes) predicate->follows = options.changes;
  /* Variant subgoals follow changes one by one. */
  if (!predicate->mode) predicate->mode = options.changes ? STST_VARIANT : default_mode;
  if (options.mode) predicate->mode = options.mode;
  if (is_head) {
    free(predicate->modes);
    predicate->modes = parse_modes(indicator);
  }
  predicate->table = 0; /* an entry that a directive made has the old modes */
}

static void declare(const Declaration *declaration, Cell indicators, Options initial) {
  typedef struct {
    Cell term;
    Options options;
  } Part;
  static ARRAY(Part) pending;
  PUSH(pending, (Part){indicators, initial});
  while (pending.count) {
    Part part = POP(pending);
    Cell term = part.term, functor = functor_of(term);
    if (functor == FUNCTOR(ATOM_COMMA, 2) || functor == FUNCTOR(ATOM_CONS, 2)) {
      PUSH(pending, (Part){argument(term, 1), part.options});
      PUSH(pending, (Part){argument(term, 0), part.options});
    } else if (functor == FUNCTOR(ATOM_AS, 2)) {
      Options options = with_options(declaration, argument(term, 1), part.options);
      PUSH(pending, (Part){argument(term, 0), options});
    } else if (term != ATOM(ATOM_NIL)) {
      declare_one(declaration, term, part.options);
    }
  }
}

bool run_declaration(Cell goal) {
  if (!is_compound(goal) || !is_callable(goal)) return false;
  Cell functor = functor_of(goal);
  for (size_t i = 0; i < sizeof declarations / sizeof *declarations; i++) {
    if (strcmp(atom_name(name_of(functor)), declarations[i].name)) continue;
    size_t count = arity_of(functor);
    Options options = {.mode = declarations[i].mode};
    if (count == 2 && take_option_list(&declarations[i], argument(goal, 1), &options)) count = 1;
    for (size_t j = 0; j < count; j++) declare(&declarations[i], argument(goal, j), options);
    return true;
  }
  return false;
}
