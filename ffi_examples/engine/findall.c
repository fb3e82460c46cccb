#include "findall.h"

#include <stdlib.h>

#include "suspension.h"

/* Runs `Goal, '$found'(Place, Template), !`. The cut is never reached, but as in a negation it
 * marks the calls before it as needing complete answers. */
static bool findall(Cell goal) {
  Barrier commit = new_barrier() | GUARDED;
  Cell found[] = {CELL(TAG_SMALL, choices.count), argument(goal, 0)};
  Choice *choice = push_choice(CHOICE_FINDALL);
  choice->guard = new_guard(commit);
  choice->findall.result = argument(goal, 2);
  choice->findall.bag = (Bag){0};
  push_goal(ATOM(ATOM_CUT), commit);
  push_goal(make_compound(ATOM_FOUND, 2, found), 0);
  push_goal(argument(goal, 1), new_barrier());
  return true;
}

static bool add_solution(Cell goal) {
  Bag *bag = &choices.items[value_of(argument(goal, 0))].findall.bag;
  PUSH(*bag, freeze(argument(goal, 1), ATOM(ATOM_NIL)));
  return false;
}

void free_bag(Bag *bag) {
  while (bag->count) free(POP(*bag));
  free(bag->items);
}

bool finish_findall(Choice *choice) {
  choices.count--;
  Bag *bag = &choice->findall.bag;
  Cell list = ATOM(ATOM_NIL), solution, unused;
  for (size_t i = bag->count; i--;) {
    thaw(bag->items[i], &solution, &unused);
    list = make_compound(ATOM_CONS, 2, (Cell[]){solution, list});
  }
  free_bag(bag);
  return may_pass(choice->guard) && unify(choice->findall.result, list);
}

void init_findall(void) {
  define_builtins((Builtin[]){{"findall", 3, findall}, {0}}, REPLACEABLE);
  define_step(ATOM_FOUND, 2, add_solution);
}
