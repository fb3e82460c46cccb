/* The short road between terms and tokens. The foreign interface costs several calls for each
 * symbol, so this reads and writes the cells of SWI-Prolog's global stack in place. Their layout is
 * not documented: find_cell_layout checks it at load time, and terms.c then checks that both roads
 * agree. Whatever this road declines, the foreign interface converts. */

#ifndef CELLS_H
#define CELLS_H

#include <SWI-Prolog.h>

#include "host.h"

typedef uint64_t cell;

typedef struct {
  functor_t functor;
  atom_t name;
  size_t arity;
} known_functor;

/* Arguments that a walk has yet to visit. */
typedef struct {
  cell *next;
  size_t left;
} cell_run;

enum { KNOWN_FUNCTORS = 256 };

/* One engine's view of its own stack. */
typedef struct {
  const uintptr_t *base; /* what addresses in cells count from; NULL if the road is closed */
  cell_run *runs;
  cell **variables;
  size_t run_capacity, variable_capacity;
  size_t box_bytes; /* in the blobs of the latest read_cells */
  known_functor by_functor[KNOWN_FUNCTORS], by_name[KNOWN_FUNCTORS];
} cell_view;

typedef enum { CELLS_DONE, CELLS_DECLINED, CELLS_TOO_MANY, CELLS_RAISED } cell_outcome;

void find_cell_layout(void);
void forget_cell_layout(void);
bool cell_layout_known(void);

/* For the calling engine. `view` starts zeroed. */
void open_cell_view(cell_view *view);
void close_cell_view(cell_view *view);

/* As PL_new_functor, which is slower. */
functor_t functor_of(cell_view *view, atom_t name, size_t arity);

/* The bytes of a string or a big number, which last until the stacks move, and the way back. */
const void *get_box(term_t term, size_t *size);
bool put_box(term_t term, stst_token blob);

/* Flattens the arguments of `term` into at most `limit` tokens. Blobs are as from get_box. */
cell_outcome read_cells(cell_view *view, term_t term, token_array *tokens, size_t limit);

/* Makes `term` a new `name(...)` with the next `arity` terms of `*tokens`, and moves that on. */
cell_outcome write_cells(cell_view *view, term_t term, atom_t name, size_t arity,
                         const stst_token **tokens);

#endif
