#include "database.h"

#include "changes.h"
#include "tokens.h"

/* An unknown predicate becomes dynamic. */
static Predicate *dynamic_predicate(Cell head, const char *who) {
  if (!is_callable(head)) die("%s expects a clause, whose head is an atom or a compound term", who);
  Cell functor = functor_of(head);
  Predicate *predicate = find_predicate(functor);
  if (!predicate) (predicate = define_predicate(functor))->is_dynamic = true;
  if (predicate->is_dynamic) return predicate;
  die("%s expects a dynamic predicate, and %s/%u is %s", who, atom_name(name_of(functor)),
      arity_of(functor), predicate->origin == PROGRAMS_OWN ? "not declared dynamic" : "built in");
}

/* Gives Head :- Body for a rule or a fact. */
static Cell as_rule(Cell clause) {
  if (functor_of(clause) == FUNCTOR(ATOM_NECK, 2)) return clause;
  return make_compound(ATOM_NECK, 2, (Cell[]){clause, ATOM(ATOM_TRUE)});
}

static bool assertz(Cell goal) {
  spell_out(as_rule(argument(goal, 0))); /* a clause outlives the tables' kept terms */
  Cell rule = argument(build_term(ATOM_TUPLE, 1), 0), head = argument(rule, 0);
  Predicate *predicate = dynamic_predicate(head, "assertz/1");
  append_clause(predicate, head, argument(rule, 1));
  note_change(predicate, &TOP(predicate->clauses), STST_ADDED);
  return true;
}

/* `rule` has a head and a body as its arguments. */
static bool push_matches(Cell rule, bool retracts, const char *who) {
  Cell head = argument(rule, 0);
  Predicate *predicate = dynamic_predicate(head, who);
  if (!retracts) note_reading(predicate, head);
  Candidates candidates;
  if (!open_candidates(predicate, head, &candidates)) return false;
  Choice *choice = push_choice(retracts ? CHOICE_RETRACT : CHOICE_MATCHES);
  choice->clauses.goal = rule;
  choice->clauses.candidates = candidates;
  return false;
}

bool retry_matches(Choice *choice) {
  Candidates *candidates = &choice->clauses.candidates;
  Clause *clause = take_candidate(candidates);
  if (!has_candidates(candidates)) remove_choice();
  Cell head, body, rule = choice->clauses.goal;
  thaw(clause->code, &head, &body);
  if (!unify(head, argument(rule, 0)) || !unify(body, argument(rule, 1))) return false;
  if (choice->kind == CHOICE_MATCHES) return true;
  if (clause->retracted) return false;
  retract_clause(candidates->predicate, clause);
  note_change(candidates->predicate, clause, STST_REMOVED);
  return true;
}

static bool retract(Cell goal) { return push_matches(as_rule(argument(goal, 0)), true, "retract/1"); }
static bool clause(Cell goal) { return push_matches(goal, false, "clause/2"); }

void init_database(void) {
  static const Builtin replaceable[] = {
      {"assertz", 1, assertz}, {"assert", 1, assertz}, {"retract", 1, retract},
      {"clause", 2, clause},   {0},
  };
  define_builtins(replaceable, REPLACEABLE);
  define_builtins((Builtin[]){{"$retract", 1, retract}, {0}}, FIXED);
}
