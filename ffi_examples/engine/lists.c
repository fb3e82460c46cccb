#include "lists.h"

Cell make_list(const Cell *elements, size_t count) {
  Cell list = ATOM(ATOM_NIL);
  while (count--) list = make_compound(ATOM_CONS, 2, (Cell[]){elements[count], list});
  return list;
}

Cell list_of_arguments(Cell term) {
  Cell list = ATOM(ATOM_NIL);
  for (size_t i = arity_of(functor_of(term)); i--;) {
    list = make_compound(ATOM_CONS, 2, (Cell[]){argument(term, i), list});
  }
  return list;
}

Cells *elements_of(Cell list, const char *who) {
  static Cells elements;
  elements.count = 0;
  for (Cell landmark = 0; functor_of(list) == FUNCTOR(ATOM_CONS, 2); list = argument(list, 1)) {
    if (list == landmark) die("%s expects a list, not a cyclic term", who);
    if (!(elements.count & (elements.count - 1))) landmark = list; /* Brent's test for a cycle */
    PUSH(elements, argument(list, 0));
  }
  if (list != ATOM(ATOM_NIL)) die("%s expects a list", who);
  return &elements;
}
