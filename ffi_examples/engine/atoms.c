#include "atoms.h"

#include <string.h>

AtomTable atoms;
static Map by_hash;

static Atom new_atom(const char *name, size_t length) {
  char *copy = memcpy(allocate(length + 1), name, length);
  return PUSH(atoms, (AtomEntry){.name = copy});
}

Atom intern(const char *name, size_t length) {
  uint64_t hash = 0;
  for (size_t i = 0; i < length; i++) hash = mix(hash, (unsigned char)name[i]);
  uint64_t *first = map_slot(&by_hash, hash | 1);
  for (Atom atom = *first; atom; atom = atoms.items[atom].same_hash) {
    if (!strncmp(atom_name(atom), name, length) && !atom_name(atom)[length]) return atom;
  }
  Atom atom = new_atom(name, length);
  atoms.items[atom].same_hash = *first;
  return *first = atom;
}

/* Moves past the next of some names that spaces separate, and gives its length. */
static size_t next_name(const char **names, const char **name) {
  *name = *names + strspn(*names, " ");
  *names = *name + strcspn(*name, " ");
  return *names - *name;
}

void define_operator(short priority, const char *type, Atom atom) {
  Operator operator = {priority, priority - (type[0] != 'y'), priority - !strstr(type, "fy")};
  *(type[0] == 'f' ? &atoms.items[atom].prefix : &atoms.items[atom].infix) = operator;
}

static void define_operators(short priority, const char *type, const char *names) {
  const char *name;
  for (size_t length; (length = next_name(&names, &name));) {
    define_operator(priority, type, intern(name, length));
  }
}

void init_atoms(void) {
  const char *name, *names = "$float $wide $frame $tuple $new_answer $solution $found $joined "
                             "$derive [] . {} , ; -> ! :- ?- --> - + / true fail call once // as "
                             "$rule = tnot undefined end_of_file \\+ findall";
  for (size_t length; (length = next_name(&names, &name));) {
    (atoms.count < ATOM_NIL ? new_atom : intern)(name, length);
  }
  define_operators(1200, "xfx", ":- -->");
  define_operators(1200, "fx", ":- ?-");
  define_operators(1150, "fx",
                   "table dynamic discontiguous initialization use_variant_tabling "
                   "use_subsumptive_tabling use_retroactive_tabling use_retrosubsumptive_tabling");
  define_operators(1100, "xfy", ";");
  define_operators(1050, "xfy", "->");
  define_operators(1000, "xfy", ",");
  define_operators(900, "fy", "\\+");
  define_operators(700, "xfx", "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= as");
  define_operators(500, "yfx", "+ - /\\ \\/");
  define_operators(400, "yfx", "* / // mod rem div << >>");
  define_operators(200, "xfx", "**");
  define_operators(200, "xfy", "^ :");
  define_operators(200, "fy", "- + \\");
}
