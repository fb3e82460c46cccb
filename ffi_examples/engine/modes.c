#include "modes.h"

#include <stdlib.h>

#include "machine.h"
#include "reach.h"
#include "space.h"
#include "tokens.h"

Modes *new_modes(size_t arity) {
  Modes *modes = allocate(sizeof *modes + arity * (sizeof *modes->joins + sizeof *modes->kinds));
  modes->joins = (Cell *)(modes + 1);
  modes->kinds = (uint32_t *)(modes->joins + arity);
  return modes;
}

/* Takes Name, Name/Arity or a head. */
static Cell parse_join(Cell term, uint32_t arity, const char *mode) {
  if (functor_of(term) == FUNCTOR(ATOM_SLASH, 2) && argument(term, 1) == CELL(TAG_SMALL, arity)) {
    term = argument(term, 0);
  }
  if (!is_callable(term) || (is_compound(term) && arity_of(functor_of(term)) != arity) ||
      functor_of(term) == FUNCTOR(ATOM_SLASH, 2)) {
    die("the argument mode %s expects Name/%u", mode, arity);
  }
  return FUNCTOR(name_of(functor_of(term)), arity);
}

const char *name_of_argument_mode(uint32_t kind) {
  static const char *const names[] = {
      [STST_MODE_INDEX] = "index", [STST_MODE_MIN] = "min",     [STST_MODE_MAX] = "max",
      [STST_MODE_ALL] = "all",     [STST_MODE_SUM] = "sum",     [STST_MODE_LAST] = "last",
      [STST_MODE_FIRST] = "first", [STST_MODE_LATTICE] = "lattice",
  };
  return names[kind];
}

static uint32_t parse_mode(Cell term, Cell *join) {
  if (term == ATOM(ATOM_MINUS)) return STST_MODE_FIRST;
  if (tag_of(term) == TAG_REF || term == ATOM(ATOM_PLUS)) return STST_MODE_INDEX;
  if (!is_callable(term)) die("a number is no argument mode");
  const char *name = atom_name(name_of(functor_of(term)));
  if (arity_of(functor_of(term)) == 1 && (!strcmp(name, "lattice") || !strcmp(name, "po"))) {
    *join = parse_join(argument(term, 0), strcmp(name, "po") ? 3 : 2, name);
    return STST_MODE_LATTICE;
  }
  for (uint32_t kind = STST_MODE_INDEX; kind < STST_MODE_LATTICE && !is_compound(term); kind++) {
    if (!strcmp(name, name_of_argument_mode(kind))) return kind;
  }
  die("%s is no argument mode; use _, index, min, max, first, last, sum, all, lattice(Name/3) or "
      "po(Name/2)", name);
}

static bool has_either(const Modes *modes, size_t arity, uint32_t kind, uint32_t other) {
  while (arity && modes->kinds[arity - 1] != kind && modes->kinds[arity - 1] != other) arity--;
  return arity > 0;
}

Modes *parse_modes(Cell head) {
  size_t arity = arity_of(functor_of(head)), moded = 0;
  Modes *modes = new_modes(arity);
  bool is_yaps = false, has_join = false;
  for (size_t i = 0; i < arity; i++) {
    uint32_t kind = modes->kinds[i] = parse_mode(argument(head, i), &modes->joins[i]);
    moded += kind != STST_MODE_INDEX;
    is_yaps |= kind == STST_MODE_ALL || argument(head, i) == ATOM(intern("index", 5));
    has_join |= kind == STST_MODE_LATTICE;
  }
  modes->flags = is_yaps && !has_join ? 0 : STST_MODES_APART;
  if (modes->flags && has_either(modes, arity, STST_MODE_FIRST, STST_MODE_LAST) &&
      has_either(modes, arity, STST_MODE_MIN, STST_MODE_MAX)) {
    warn("%s/%zu: each argument is combined on its own, so the first or last value need not belong "
         "with the best; to keep them together, make them one argument Cost-Value with that mode",
         atom_name(name_of(functor_of(head))), arity);
  }
  if (moded) return modes;
  free(modes);
  return NULL;
}

static bool is_moded(const Predicate *predicate) { return predicate->modes; }
static void mark_as_serving(Predicate *predicate) { predicate->serves_modes = true; }

bool serves_modes(const Predicate *predicate) {
  static uint64_t version;
  static bool all_do;
  if (version != program_version) all_do = !visit_reachable(is_moded, mark_as_serving);
  version = program_version;
  return all_do || predicate->serves_modes;
}

static size_t occurrences(uint64_t variable) {
  size_t count = 0;
  for (size_t i = 0; i < tokens.count; i++) {
    count += tokens.items[i].kind == STST_VARIABLE && tokens.items[i].value == variable;
  }
  return count;
}

void require_free_moded_arguments(const Predicate *predicate) {
  const stst_token *token = tokens.items;
  for (uint32_t i = 0; i < arity_of(predicate->functor); i++) {
    if (predicate->modes->kinds[i] != STST_MODE_INDEX &&
        (token->kind != STST_VARIABLE || occurrences(token->value) > 1)) {
      die("argument %u of %s/%u has a mode, so in a call it must be a variable of its own", i + 1,
          atom_name(name_of(predicate->functor)), arity_of(predicate->functor));
    }
    for (size_t unread = 1; unread; unread--) unread += (token++)->size;
  }
}

static Cell pair(Atom name, Cell a, Cell b) { return make_compound(name, 2, (Cell[]){a, b}); }

static Cell join_goal(Cell join, Cell old, Cell new, Cell joined) {
  Cell goal = make_compound(name_of(join), arity_of(join), (Cell[]){old, new, joined});
  if (arity_of(join) == 3) return make_compound(ATOM_ONCE, 1, &goal);
  Cell keep_old = pair(ATOM_IF, goal, pair(ATOM_EQUALS, joined, old));
  return pair(ATOM_OR, keep_old, pair(ATOM_EQUALS, joined, new));
}

bool join_answer(const Predicate *predicate, stst_frame frame, Cell answer) {
  static ARRAY(uint32_t) places;
  FETCH(places, stst_get_joins(space, frame, places.items, places.room, &places.count));
  const Cell *joins = predicate->modes->joins;
  static Tokens spare;
  FETCH(spare, stst_present_answer(space, frame, tokens.items, tokens.count, spare.items,
                                   spare.room, &spare.count));
  Tokens present = spare;
  spare = tokens;
  tokens = present;
  size_t count = arity_of(functor_of(answer));
  Cell old = build_term(ATOM_TUPLE, count), joined = new_compound(ATOM_TUPLE, count);
  push_goal(pair(ATOM_JOINED, CELL(TAG_SMALL, frame), joined), 0);
  for (size_t i = count; i--;) {
    Cell value = argument(answer, i);
    if (places.items[i]) {
      Cell result = new_variable();
      push_goal(join_goal(joins[places.items[i] - 1], argument(old, i), value, result), 0);
      value = result;
    }
    *slot(joined, i) = value;
  }
  return true;
}

static bool insert_joined(Cell goal) {
  flatten_answer(argument(goal, 1), context.delays);
  check(stst_insert_joined(space, value_of(argument(goal, 0)), tokens.items, tokens.count));
  return false;
}

void init_modes(void) { define_step(ATOM_JOINED, 2, insert_joined); }
