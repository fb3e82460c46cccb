#include "harmless.h"

#include <string.h>

enum { CLAUSE_ARGUMENT = 2, COUNTER_ARGUMENT = 3 };

static bool get_place(term_t frame, term_t scratch, code_place *place) {
  return PL_get_arg_sz(COUNTER_ARGUMENT, frame, scratch) &&
         PL_get_int64(scratch, &place->counter) &&
         _PL_get_arg_sz(CLAUSE_ARGUMENT, frame, scratch) && PL_get_atom(scratch, &place->clause);
}

static code_place *set_of(harmless_places *known, code_place place) {
  return known->sets[((place.clause + place.counter) * 0x9E3779B97F4A7C15u >> 32) % HARMLESS_SETS];
}

static bool is_known(harmless_places *known, code_place place) {
  const code_place *set = set_of(known, place);
  for (int way = 0; way < HARMLESS_WAYS; way++)
    if (set[way].clause == place.clause && set[way].counter == place.counter) return true;
  return false;
}

static void forget_place(code_place *place) {
  if (place->clause) PL_unregister_atom(place->clause);
  place->clause = 0;
}

void forget_harmless(harmless_places *known) {
  for (int set = 0; set < HARMLESS_SETS; set++)
    for (int way = 0; way < HARMLESS_WAYS; way++) forget_place(&known->sets[set][way]);
}

bool note_harmless(harmless_places *known, term_t frame) {
  code_place place;
  term_t scratch = PL_new_term_ref();
  if (!scratch || !get_place(frame, scratch, &place)) return false;
  if (is_known(known, place)) return true;
  code_place *set = set_of(known, place);
  forget_place(&set[HARMLESS_WAYS - 1]);
  memmove(set + 1, set, (HARMLESS_WAYS - 1) * sizeof *set);
  PL_register_atom(place.clause);
  *set = place;
  return true;
}

bool all_harmless(harmless_places *known, term_t frames) {
  term_t frame = PL_new_term_refs(3), rest = frame + 1, scratch = frame + 2;
  if (!frame) return false;
  code_place place;
  for (term_t list = frames; PL_get_list(list, frame, rest); list = rest)
    if (!get_place(frame, scratch, &place) || !is_known(known, place)) return false;
  return true;
}
