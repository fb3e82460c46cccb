#include "program.h"

#include <stdio.h>
#include <stdlib.h>

#include "index.h"

uint64_t program_version;
static Cells goals; /* the parts of a body that a walk has yet to visit */

Predicate *define_predicate(Cell functor) {
  program_version++;
  Predicate *predicate = find_predicate(functor);
  if (!predicate) {
    Predicate **first = &atoms.items[name_of(functor)].predicates;
    predicate = allocate(sizeof *predicate);
    *predicate = (Predicate){.functor = functor, .same_name = *first};
    *first = predicate;
  }
  if (predicate->origin == FIXED) {
    die("%s/%u is built in, and cannot be changed", atom_name(name_of(functor)), arity_of(functor));
  }
  if (predicate->origin == REPLACEABLE) {
    while (predicate->clauses.count) free(POP(predicate->clauses).code);
    drop_indexes(predicate);
    *predicate = (Predicate){functor, predicate->same_name, .clauses = predicate->clauses};
  }
  return predicate;
}

void define_builtins(const Builtin *builtins, Origin origin) {
  for (; builtins->name; builtins++) {
    Atom name = intern(builtins->name, strlen(builtins->name));
    Predicate *predicate = define_predicate(FUNCTOR(name, builtins->arity));
    predicate->builtin = builtins->run;
    predicate->origin = origin;
  }
}

void define_step(Atom name, uint32_t arity, bool (*run)(Cell goal)) {
  define_predicate(FUNCTOR(name, arity))->builtin = run;
}

Predicate *next_predicate(const Predicate *predicate) {
  if (predicate && predicate->same_name) return predicate->same_name;
  for (size_t i = predicate ? name_of(predicate->functor) + 1 : 0; i < atoms.count; i++) {
    if (atoms.items[i].predicates) return atoms.items[i].predicates;
  }
  return NULL;
}

void mark_library(void) {
  for (Predicate *each = NULL; (each = next_predicate(each));) {
    if (each->clauses.count) each->origin = REPLACEABLE;
  }
}

Predicate *tabled_predicate(Cell goal, const char *who) {
  if (!is_callable(goal)) die("%s expects a goal", who);
  Cell functor = functor_of(goal);
  Predicate *predicate = find_predicate(functor);
  if (predicate && predicate->mode) return predicate;
  die("%s expects a tabled goal, and %s/%u is not tabled", who, atom_name(name_of(functor)),
      arity_of(functor));
}

void die_of_unknown_predicate(Cell functor) {
  static const char *const missing[] = {
      " asserta abolish ", "changes but for assertz/1, retract/1 and retractall/1",
      " catch throw setup_call_cleanup call_cleanup ", "exceptions",
      " bagof setof ", "grouped solutions (use findall/3 and sort/2)",
      " open close read read_term format ", "streams and formatted output",
      " consult ensure_loaded include ", "loading from a program (name each file as an argument)",
      " if elif else endif ", "conditional compilation",
      " set_prolog_flag current_prolog_flag ", "flags",
      " : ", "modules",
  };
  const char *name = atom_name(name_of(functor));
  char word[32];
  if (snprintf(word, sizeof word, " %s ", name) < (int)sizeof word) {
    for (size_t i = 0; i < sizeof missing / sizeof *missing; i += 2) {
      if (!strstr(missing[i], word)) continue;
      die("unknown predicate %s/%u: this engine does not support %s", name, arity_of(functor),
          missing[i + 1]);
    }
  }
  die("unknown predicate %s/%u", name, arity_of(functor));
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
  append_clause(define_predicate(functor_of(head)), head, body);
}

void append_clause(Predicate *predicate, Cell head, Cell body) {
  body = prepare_body(body);
  if (body != ATOM(ATOM_TRUE)) program_version++;
  PUSH(predicate->clauses, (Clause){freeze(head, body), first_functor(head), here, 0, has_cut(body)});
  index_clause(predicate, head);
}

void retract_clause(Predicate *predicate, Clause *clause) {
  clause->retracted = ++predicate->retracts;
  predicate->garbage++;
}

void tidy_clauses(Predicate *predicate) {
  predicate->seen_by_all = predicate->retracts;
  if (2 * predicate->garbage <= predicate->clauses.count) return;
  Clause *clauses = predicate->clauses.items;
  size_t kept = 0;
  for (size_t i = 0; i < predicate->clauses.count; i++) {
    if (clauses[i].retracted) {
      free(clauses[i].code);
    } else {
      clauses[kept++] = clauses[i];
    }
  }
  predicate->clauses.count = kept;
  predicate->garbage = 0;
  drop_indexes(predicate);
}
