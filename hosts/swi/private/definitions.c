#include "definitions.h"

#include <SWI-Prolog.h>
#include <stdbool.h>
#include <stdint.h>

enum { FEWEST_CODES = 4, MOST_CODES = 64, MOST_WORDS = 15 };

/* A definition has its functor, its module in version 9, its code, the modes of its arguments, and
 * then its clauses or each thread's definition. Its listeners and its attributes for tabling come
 * last, and find_listeners/2 learns where. */
typedef struct {
  uintptr_t **words;
  size_t code, threads;
} definition;

static size_t listeners;

static bool get_definition(term_t qualified, definition *found) {
  module_t module = NULL;
  functor_t functor;
  term_t head = PL_new_term_ref();
  if (!head || !PL_strip_module(qualified, &module, head) || !PL_get_functor(head, &functor))
    return false;
  predicate_t predicate = PL_pred(functor, module);
  PL_predicate_info(predicate, NULL, NULL, &module);
  found->words = *(uintptr_t ***)predicate;
  found->code = (module_t)found->words[1] == module ? 2 : 1;
  found->threads = found->code + 2;
  return true;
}

/* pin_wrapper(+Module:Head, +Name): Name is that of its outermost wrapper, which ends the code.
 *
 * That code is freed when a thread first calls a thread-local predicate and, in version 9, when
 * another wrapper is put around it. Code whose size is 0 is kept. */
static foreign_t pin_wrapper(term_t head, term_t name_term) {
  definition wrapped;
  atom_t name;
  if (!get_definition(head, &wrapped) || !PL_get_atom_ex(name_term, &name)) return false;
  uintptr_t *code = wrapped.words[wrapped.code], size = code[-1];
  if (size >= FEWEST_CODES && size <= MOST_CODES && code[size - 1] == name) code[-1] = 0;
  return true;
}

/* enter_like(+Module:Head, +Sample): both are thread-local, and neither is wrapped.
 *
 * Setting an attribute resets the code, which behind a wrapper misses the thread's clauses. */
static foreign_t enter_like(term_t head, term_t sample_term) {
  definition local, sample;
  if (!get_definition(head, &local) || !get_definition(sample_term, &sample) ||
      sample.words[sample.code][-1] != 0)
    return false;
  local.words[local.code] = sample.words[sample.code];
  return true;
}

/* find_listeners(+Plain, +Incremental): two empty dynamic predicates. */
static foreign_t find_listeners(term_t plain_term, term_t incremental_term) {
  definition plain, incremental;
  if (!get_definition(plain_term, &plain) || !get_definition(incremental_term, &incremental))
    return false;
  for (size_t at = plain.threads; at < MOST_WORDS; at++) {
    if (plain.words[at] || plain.words[at + 1] || !incremental.words[at] ||
        !incremental.words[at + 1])
      continue;
    listeners = at;
    return true;
  }
  return false;
}

/* share_listeners(+Module:Head, +Boolean): in this thread's definition of a thread-local predicate.
 *
 * That starts as a copy of the common one, yet frees their listeners and attributes at its end. */
static foreign_t share_listeners(term_t head, term_t shares_term) {
  definition common;
  int shares;
  unsigned thread = PL_thread_self();
  if (!listeners || !get_definition(head, &common) || !PL_get_bool_ex(shares_term, &shares))
    return false;
  uintptr_t ***block = ((uintptr_t ****)common.words[common.threads])[31 - __builtin_clz(thread)];
  uintptr_t **own = block ? block[thread] : NULL;
  if (!own || own[0] != common.words[0]) return true;
  for (size_t at = listeners; at <= listeners + 1; at++) own[at] = shares ? common.words[at] : NULL;
  return true;
}

void install_definitions(void) {
  static const PL_extension predicates[] = {
      {"pin_wrapper", 2, pin_wrapper, PL_FA_NOTRACE},
      {"enter_like", 2, enter_like, PL_FA_NOTRACE},
      {"find_listeners", 2, find_listeners, PL_FA_NOTRACE},
      {"share_listeners", 2, share_listeners, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  PL_register_extensions_in_module("stst", predicates);
}
