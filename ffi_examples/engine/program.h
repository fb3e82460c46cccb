/* Predicates and their clauses. */
#ifndef PROGRAM_H
#define PROGRAM_H

#include <stst.h>

#include "term.h"

typedef struct {
  Frozen *code;        /* the head and the body */
  Cell first_functor;  /* of the first argument; 0 if that is a variable or missing */
  Location location;
  uint64_t retracted;  /* by which of its predicate's retracts, counted from 1; or 0 */
  bool has_cut;
} Clause;

static inline bool was_retracted(const Clause *clause, uint64_t retracts) {
  return clause->retracted && clause->retracted <= retracts;
}

/* Whether a program may define a predicate. Its own definition replaces a REPLACEABLE one. */
typedef enum { PROGRAMS_OWN, REPLACEABLE, FIXED } Origin;

typedef struct Predicate {
  Cell functor;
  struct Predicate *same_name;
  Origin origin;
  bool (*builtin)(Cell goal); /* or NULL */
  ARRAY(Clause) clauses;
  struct Index *indexes;
  bool is_dynamic;
  uint32_t is_followed; /* by tables: 0, STST_INCREMENTAL or STST_MONOTONIC */
  stst_table facts;     /* see changes.h */
  size_t readers;       /* the choice points that run through its clauses */
  size_t garbage;       /* the retracted clauses that are still in `clauses` */
  uint64_t retracts;    /* so far */
  uint64_t seen_by_all; /* so many retracts came before the oldest reader */
  uint32_t mode;    /* STST_VARIANT, STST_SUBSUMPTIVE or STST_RETROACTIVE; 0 if not tabled */
  uint32_t follows; /* changes: 0, STST_INCREMENTAL or STST_MONOTONIC */
  struct Modes *modes; /* of the arguments; NULL for a plain table */
  bool serves_modes;   /* a table with argument modes may call it */
  bool is_only_saved;  /* it has no clauses, and a file gives its answers */
  stst_table table; /* 0 until the first call */
} Predicate;

/* Counts the changes to what the program may call. */
extern uint64_t program_version;

/* NULL if the predicate is unknown. */
static inline Predicate *find_predicate(Cell functor) {
  Predicate *predicate = atoms.items[name_of(functor)].predicates;
  while (predicate && predicate->functor != functor) predicate = predicate->same_name;
  return predicate;
}

/* The predicate of a goal. If it is not tabled, that is an error, which names `who`. */
Predicate *tabled_predicate(Cell goal, const char *who);

_Noreturn void die_of_unknown_predicate(Cell functor);

/* Finds or makes a predicate of the program's own. */
Predicate *define_predicate(Cell functor);

typedef struct {
  const char *name; /* NULL ends an array */
  uint32_t arity;
  bool (*run)(Cell goal);
} Builtin;

void define_builtins(const Builtin *builtins, Origin origin);

/* A goal that only the engine puts in continuations: its name is not interned. */
void define_step(Atom name, uint32_t arity, bool (*run)(Cell goal));

/* Walks through all predicates, from NULL to NULL. */
Predicate *next_predicate(const Predicate *predicate);

/* Makes each predicate that has clauses so far REPLACEABLE. */
void mark_library(void);

void add_clause(Cell head, Cell body);
void append_clause(Predicate *predicate, Cell head, Cell body);
void retract_clause(Predicate *predicate, Clause *clause);

/* Frees the retracted clauses, if there are enough of them. There must be no reader. */
void tidy_clauses(Predicate *predicate);

/* Whether a goal holds a cut that reaches its clause: one not in a condition, \+ or call/1. */
bool has_cut(Cell goal);

#endif
