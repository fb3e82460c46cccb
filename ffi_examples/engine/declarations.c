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

/* The mode that the options after `as` choose. Any other option is an error. */
static uint32_t mode_of_options(const Declaration *declaration, Cell options) {
  for (;; options = argument(options, 1)) {
    bool more = functor_of(options) == FUNCTOR(ATOM_COMMA, 2);
    Cell option = more ? argument(options, 0) : options;
    if (!is_callable(option)) die("`as` expects variant, subsumptive or retroactive");
    const char *name = atom_name(name_of(functor_of(option)));
    if (!declaration->tables || is_compound(option) || !mode_named(name)) {
      die("`%s ... as %s` is not supported", declaration->name, name);
    }
    if (!more) return mode_named(name);
  }
}

static void declare_one(const Declaration *declaration, Cell indicator, uint32_t mode) {
  Cell functor = functor_of(indicator);
  bool is_head = declaration->tables && is_compound(indicator) && is_callable(indicator) &&
                 functor != FUNCTOR(ATOM_SLASH, 2) && functor != FUNCTOR(ATOM_DOUBLE_SLASH, 2);
  Predicate *predicate =
      is_head ? define_predicate(functor) : indicated_predicate(indicator, declaration->name);
  predicate->is_dynamic |= !strcmp(declaration->name, "dynamic");
  if (!declaration->tables) return;
  if (mode || !predicate->mode) predicate->mode = mode ? mode : default_mode;
  if (is_head) {
    free(predicate->modes);
    predicate->modes = parse_modes(indicator);
  }
  predicate->table = 0; /* an entry that a directive made has the old modes */
}

static void declare(const Declaration *declaration, Cell indicators) {
  typedef struct {
    Cell term;
    uint32_t mode;
  } Part;
  static ARRAY(Part) pending;
  PUSH(pending, (Part){indicators, declaration->mode});
  while (pending.count) {
    Part part = POP(pending);
    Cell term = part.term, functor = functor_of(term);
    if (functor == FUNCTOR(ATOM_COMMA, 2) || functor == FUNCTOR(ATOM_CONS, 2)) {
      PUSH(pending, (Part){argument(term, 1), part.mode});
      PUSH(pending, (Part){argument(term, 0), part.mode});
    } else if (functor == FUNCTOR(ATOM_AS, 2)) {
      PUSH(pending, (Part){argument(term, 0), mode_of_options(declaration, argument(term, 1))});
    } else if (term != ATOM(ATOM_NIL)) {
      declare_one(declaration, term, part.mode);
    }
  }
}

bool run_declaration(Cell goal) {
  if (!is_compound(goal) || !is_callable(goal)) return false;
  Cell functor = functor_of(goal);
  for (size_t i = 0; i < sizeof declarations / sizeof *declarations; i++) {
    if (strcmp(atom_name(name_of(functor)), declarations[i].name)) continue;
    for (size_t j = 0; j < arity_of(functor); j++) declare(&declarations[i], argument(goal, j));
    return true;
  }
  return false;
}
