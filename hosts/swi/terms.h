/* SWI-Prolog terms to tokens and back, without recursion. Each call here that returns false
 * has raised a Prolog exception. */

#ifndef TERMS_H
#define TERMS_H

#include <SWI-Prolog.h>

#include "private/cells.h"

/* Scratch space, kept between conversions. */
typedef struct {
  cell_view cells;
  term_t *pending; /* subterms still to visit, the next one last */
  size_t top, made, pending_capacity;
  term_t *variables;
  size_t variable_capacity;
  bool met_attributes; /* why flatten_arguments has just failed */
  char **blobs;        /* of the tokens of flatten_arguments */
  size_t blob_count, blob_capacity, blob_bytes;
} converter;

void install_terms(void);

/* For the calling engine. `converter` starts zeroed. */
void open_converter(converter *converter);
void close_converter(converter *converter);

/* Flattens the arguments of `term`. release_tokens must follow if it succeeds. */
bool flatten_arguments(converter *converter, term_t term, token_array *tokens);
void release_tokens(converter *converter, token_array *tokens);

/* In place of release_tokens, if the array has been given other tokens since. */
void release_blobs(converter *converter);

/* The same, but raises nothing for a term that no table can hold. */
bool flatten_quietly(converter *converter, term_t term, token_array *tokens);

/* For each atom, and each name of a functor. */
void visit_keys(const stst_token *tokens, size_t length, void (*visit)(atom_t));

/* Makes `term` a new `name(...)` with the next `arity` terms of `*tokens`, and moves that on. */
bool put_compound(converter *converter, term_t term, atom_t name, size_t arity,
                  const stst_token **tokens);

#endif
