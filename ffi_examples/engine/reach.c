#include "reach.h"

#include "modes.h"

static ARRAY(Atom) pending;
static Map seen;

/* Takes the name with any arity, as call/N may add arguments. */
static void reach(Cell cell) {
  if (tag_of(cell) != TAG_FUNCTOR || !atoms.items[name_of(cell)].predicates) return;
  if (!(*map_slot(&seen, ATOM(name_of(cell))))++) PUSH(pending, name_of(cell));
}

/* `term` points into a frozen clause. */
static bool calls_a_variable(const Cell *term) {
  if (tag_of(*term) != TAG_FUNCTOR || !arity_of(*term)) return false;
  Atom name = name_of(*term);
  bool is_control = name == ATOM_COMMA || name == ATOM_OR || name == ATOM_IF;
  bool calls_first = is_control || name == ATOM_CALL || name == ATOM_ONCE || name == ATOM_NOT ||
                     name == ATOM_TNOT;
  bool calls_second = (is_control || name == ATOM_FINDALL) && arity_of(*term) > 1;
  return (calls_first && tag_of(term[1]) == TAG_REF) ||
         (calls_second && tag_of(term[2]) == TAG_REF);
}

static bool reach_callees(const Predicate *predicate) {
  bool all_named = true;
  for (size_t i = 0; predicate->modes && i < arity_of(predicate->functor); i++) {
    reach(predicate->modes->joins[i]);
  }
  for (size_t i = 0; i < predicate->clauses.count; i++) {
    const Frozen *code = predicate->clauses.items[i].code;
    for (size_t j = 0; j < code->count; j++) {
      reach(code->cells[j]);
      all_named &= !calls_a_variable(&code->cells[j]);
    }
  }
  return all_named;
}

bool visit_reachable(bool (*is_root)(const Predicate *), void (*visit)(Predicate *)) {
  bool all_named = true;
  for (Predicate *each = NULL; (each = next_predicate(each));) {
    if (is_root(each)) reach(each->functor);
  }
  while (pending.count) {
    for (Predicate *each = atoms.items[POP(pending)].predicates; each; each = each->same_name) {
      visit(each);
      all_named &= reach_callees(each);
    }
  }
  map_clear(&seen);
  return all_named;
}

static struct {
  const Predicate *caller, *callee;
  bool found;
} search;

static bool is_caller(const Predicate *predicate) { return predicate == search.caller; }
static void look_for_callee(Predicate *predicate) { search.found |= predicate == search.callee; }

bool may_call(const Predicate *caller, const Predicate *callee) {
  enum { NO = 1, YES };
  static Map known;
  static uint64_t version;
  if (caller == callee) return true;
  if (version != program_version) map_clear(&known);
  version = program_version;
  uint64_t key = ((uint64_t)name_of(caller->functor) << 32 | name_of(callee->functor)) + 1;
  if (!*map_slot(&known, key)) {
    search.caller = caller, search.callee = callee, search.found = false;
    bool all_named = visit_reachable(is_caller, look_for_callee);
    *map_slot(&known, key) = search.found || !all_named ? YES : NO;
  }
  return *map_slot(&known, key) == YES;
}
