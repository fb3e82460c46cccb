/* Where the variables of a call are. Backtracking undoes all that a foreign predicate made, so it
 * must find them again for each answer. */

#ifndef PLACES_H
#define PLACES_H

#include "terms.h"

enum { MOST_PLACES = 5 };

typedef struct {
  uint32_t count;
  bool in_template; /* the term is ret(V1, ..., Vn), and `at` is not used */
  struct {
    uint8_t argument, inner; /* `inner` is 0 if the argument is the variable */
  } at[MOST_PLACES];
} places;

extern atom_t template_name;

void install_places(void);

/* Finds the variables in the tokens of a call. False if they are too many or too deep; then the
 * call needs a template. */
bool find_places(const token_array *call, places *found);

bool template_places(term_t template, places *found);

/* Makes `template` ret(V1, ..., Vn), of the variables of `term`. */
bool put_template(converter *converter, const places *places, term_t term, term_t template);

/* As put_template, but an only variable stands for itself. */
bool put_wanted(converter *converter, const places *places, term_t term, term_t wanted);

/* As put_template, for a goal whose tokens are `call`, wherever its variables are. */
bool put_variables(converter *converter, const token_array *call, term_t goal, term_t template);

/* Binds the variables of `term` to the answer at `*tokens`, and moves that on. */
bool bind_answer(converter *converter, const places *places, term_t term,
                 const stst_token **tokens);

#endif
