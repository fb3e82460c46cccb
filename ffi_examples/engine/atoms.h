/* The atom table, with the operators. */
#ifndef ATOMS_H
#define ATOMS_H

#include "support.h"

typedef uint32_t Atom;

/* The atoms that the C code names, in the order of their names in atoms.c. */
enum {
  /* These are not interned, so no program can write them. */
  ATOM_FLOAT,
  ATOM_WIDE,
  ATOM_FRAME,
  ATOM_TUPLE,
  ATOM_NEW_ANSWER,
  ATOM_SOLUTION,
  ATOM_FOUND,
  ATOM_JOINED,
  ATOM_DERIVE,

  ATOM_NIL,
  ATOM_CONS,
  ATOM_CURLY,
  ATOM_COMMA,
  ATOM_OR,
  ATOM_IF,
  ATOM_CUT,
  ATOM_NECK,
  ATOM_QUERY,
  ATOM_GRAMMAR,
  ATOM_MINUS,
  ATOM_PLUS,
  ATOM_SLASH,
  ATOM_TRUE,
  ATOM_FAIL,
  ATOM_CALL,
  ATOM_ONCE,
  ATOM_DOUBLE_SLASH,
  ATOM_AS,
  ATOM_RULE,
  ATOM_EQUALS,
  ATOM_TNOT,
  ATOM_UNDEFINED,
  ATOM_END_OF_FILE,
  ATOM_NOT,
  ATOM_FINDALL,
};

/* An operator's priority, 0 if there is none, and the highest that each operand may have. */
typedef struct {
  short priority, left, right;
} Operator;

typedef struct {
  char *name; /* UTF-8 */
  Atom same_hash;
  Operator prefix, infix;
  struct Predicate *predicates; /* one for each arity */
} AtomEntry;

typedef ARRAY(AtomEntry) AtomTable;
extern AtomTable atoms;

void init_atoms(void);
Atom intern(const char *name, size_t length);

/* `type` is fx, fy, xfx, xfy or yfx. */
void define_operator(short priority, const char *type, Atom atom);

static inline const char *atom_name(Atom atom) { return atoms.items[atom].name; }

static inline bool is_operator(Atom atom) {
  return atoms.items[atom].prefix.priority || atoms.items[atom].infix.priority;
}

#endif
