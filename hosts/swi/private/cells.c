#include "cells.h"

#include <stdlib.h>

/* The low bits of a cell say what it is. An unbound variable is all zero. */
enum {
  KIND_MASK = 31,
  UNBOUND = 0,
  SMALL_INTEGER = 3,
  ATOM = 5,
  FLOAT = 10,
  BIG_NUMBER = 11,
  STRING = 12,
  COMPOUND = 14,
  REFERENCE = 15,
  VALUE_SHIFT = 7,
  FLOAT_CELLS = 3, /* a header, the bits, the header again */
};

/* A string or a big number is a box: a header, its cells, and the header again. Equal values have
 * equal cells, as unification compares no more. */
enum { BOX_SIZE_SHIFT = 10, TYPE_MASK = 7, ON_GLOBAL_STACK = 8 };

/* Version 10 keeps whole addresses. Version 9 keeps offsets from a base that moves with the stack,
 * and that the engine holds in one of its first words. */
enum { ADDRESS_SHIFT = 7, OFFSET_SHIFT = 5, ENGINE_WORDS = 96 };

static struct {
  bool known;
  unsigned shift;
  size_t base_word;
  cell float_header;
  size_t widest_int64; /* the bytes of a box that may hold one */
} layout;

static inline cell *address(uintptr_t base, unsigned shift, cell value) {
  return (cell *)(base + (value >> shift));
}

static inline cell pointer(uintptr_t base, unsigned shift, const cell *target, cell kind) {
  return ((uintptr_t)target - base) << shift | kind;
}

static inline cell small_integer(int64_t value) {
  return (cell)value << VALUE_SHIFT | SMALL_INTEGER;
}

/* Without the second header. */
static inline size_t box_bytes(const cell *box) {
  return ((*box >> BOX_SIZE_SHIFT) + 1) * sizeof *box;
}

static const uintptr_t *engine_words(void) {
  PL_engine_t engine = NULL;
  PL_set_engine(PL_ENGINE_CURRENT, &engine);
  return (const uintptr_t *)engine;
}

/* A string is the one term whose address the foreign interface gives away. */
static bool find_addresses(term_t sample, uintptr_t *base) {
  char *text;
  size_t length;
  if (!PL_put_string_chars(sample, "text") || !PL_get_string(sample, &text, &length)) return false;
  cell string = _PL_get_atomic(sample);
  uintptr_t header = (uintptr_t)text - 1 - sizeof(cell);
  if ((string & KIND_MASK) != STRING) return false;
  layout.shift = string >> ADDRESS_SHIFT == header ? ADDRESS_SHIFT : OFFSET_SHIFT;
  *base = header - (string >> layout.shift);
  if (layout.shift == ADDRESS_SHIFT) return true;
  const uintptr_t *engine = engine_words();
  for (layout.base_word = 0; engine && layout.base_word < ENGINE_WORDS; layout.base_word++)
    if (engine[layout.base_word] == *base) return true;
  return false;
}

/* Follows no address before it has seen the kind of cell that it expects. */
static bool cells_are_as_expected(term_t sample) {
  uintptr_t base;
  functor_t functor;
  term_t string = PL_new_term_ref();
  if (!string || !PL_chars_to_term("f(X, X, -3, [], 1.5)", sample) ||
      !PL_get_functor(sample, &functor) || !find_addresses(string, &base))
    return false;
  cell compound = _PL_get_atomic(sample);
  if ((compound & KIND_MASK) != COMPOUND) return false;
  const cell *cells = address(base, layout.shift, compound);
  if (cells[0] != functor || (cells[2] & KIND_MASK) != REFERENCE || cells[3] != small_integer(-3) ||
      cells[4] != ATOM_nil || (cells[4] & KIND_MASK) != ATOM || (cells[5] & KIND_MASK) != FLOAT)
    return false;
  const cell *number = address(base, layout.shift, cells[5]);
  layout.float_header = number[0];
  return *address(base, layout.shift, cells[2]) == UNBOUND && number[1] == stst_float(1.5).value &&
         number[2] == number[0] && box_bytes(number) == 2 * sizeof(cell);
}

static const uintptr_t *own_base(void) {
  static const uintptr_t no_base = 0;
  return layout.shift == ADDRESS_SHIFT ? &no_base : engine_words() + layout.base_word;
}

const void *get_box(term_t term, size_t *size) {
  const cell *box = address(*own_base(), layout.shift, _PL_get_atomic(term));
  *size = box_bytes(box);
  return box;
}

static bool measure_int64(term_t sample) {
  return PL_put_int64(sample, INT64_MIN) && (_PL_get_atomic(sample) & KIND_MASK) == BIG_NUMBER &&
         get_box(sample, &layout.widest_int64);
}

void find_cell_layout(void) {
  term_t sample = PL_new_term_ref();
  layout.known = sizeof(uintptr_t) == sizeof(cell) && sample && cells_are_as_expected(sample) &&
                 measure_int64(sample);
}

void forget_cell_layout(void) { layout.known = false; }

bool cell_layout_known(void) { return layout.known; }

void open_cell_view(cell_view *view) {
  if (layout.known) view->base = own_base();
}

void close_cell_view(cell_view *view) {
  free(view->runs);
  free(view->variables);
}

/* SWI-Prolog never frees a functor, so what these two caches hold stays true. */

static inline size_t cache_slot(uint64_t key) {
  return (key * 0x9E3779B97F4A7C15u >> 32) % KNOWN_FUNCTORS;
}

functor_t functor_of(cell_view *view, atom_t name, size_t arity) {
  known_functor *known = &view->by_name[cache_slot(name + arity)];
  if (known->name != name || known->arity != arity)
    *known = (known_functor){PL_new_functor_sz(name, arity), name, arity};
  return known->functor;
}

static inline const known_functor *parts_of(cell_view *view, functor_t functor) {
  known_functor *known = &view->by_functor[cache_slot(functor)];
  if (known->functor != functor)
    *known = (known_functor){functor, PL_functor_name(functor), PL_functor_arity_sz(functor)};
  return known;
}

/* Goes down into the arguments of a compound. A last argument leaves nothing to come back to. */
static inline bool descend(cell_view *view, size_t *depth, cell_run *run, cell_run arguments) {
  if (run->left > 0) {
    if (!HOST_RESERVE(view->runs, view->run_capacity, *depth + 1)) return false;
    view->runs[(*depth)++] = *run;
  }
  *run = arguments;
  return true;
}

/* The next cell in prefix order, or NULL. */
static inline cell *advance(cell_view *view, size_t *depth, cell_run *run) {
  if (run->left == 0) {
    if (*depth == 0) return NULL;
    *run = view->runs[--*depth];
  }
  run->left--;
  return run->next++;
}

/* Each variable that it meets holds its number, counted from 1, until read_cells clears it. */
static cell_outcome walk_cells(cell_view *view, cell_run run, token_array *tokens, size_t limit,
                               size_t *variables) {
  const uintptr_t base = *view->base;
  const unsigned shift = layout.shift;
  size_t depth = 0, length = 0, room = tokens->capacity < limit ? tokens->capacity : limit;
  stst_token *items = tokens->items;
  for (cell *place; (place = advance(view, &depth, &run));) {
    if (length == room) {
      if (length >= limit) return CELLS_TOO_MANY;
      if (!HOST_RESERVE(tokens->items, tokens->capacity, length + 1)) return CELLS_DECLINED;
      items = tokens->items;
      room = tokens->capacity < limit ? tokens->capacity : limit;
    }
    while ((*place & KIND_MASK) == REFERENCE) place = address(base, shift, *place);
    cell value = *place, kind = value & KIND_MASK;
    if (kind == COMPOUND) {
      cell *compound = address(base, shift, value);
      const known_functor *known = parts_of(view, *compound);
      if (known->arity > STST_MAX_TOKENS) return CELLS_DECLINED;
      items[length++] = stst_functor(known->name, known->arity);
      if (!descend(view, &depth, &run, (cell_run){compound + 1, known->arity}))
        return CELLS_DECLINED;
    } else if (kind == SMALL_INTEGER) {
      items[length++] = stst_integer((int64_t)value >> VALUE_SHIFT);
    } else if (kind == ATOM) {
      items[length++] = stst_atom(value);
    } else if (kind == UNBOUND) {
      if (value == UNBOUND) {
        if (!HOST_RESERVE(view->variables, view->variable_capacity, *variables + 1))
          return CELLS_DECLINED;
        view->variables[(*variables)++] = place;
        *place = value = *variables << VALUE_SHIFT;
      }
      items[length++] = stst_variable((value >> VALUE_SHIFT) - 1);
    } else if (kind == FLOAT) {
      items[length++] = stst_make_token(STST_FLOAT, 0, address(base, shift, value)[1]);
    } else if (kind == STRING || kind == BIG_NUMBER) {
      const cell *box = address(base, shift, value);
      size_t size = box_bytes(box);
      view->box_bytes += size;
      if (view->box_bytes > STST_MAX_BLOB || (kind == BIG_NUMBER && size <= layout.widest_int64))
        return CELLS_DECLINED;
      items[length++] = stst_blob(box, size);
    } else {
      return CELLS_DECLINED;
    }
  }
  tokens->length = length;
  return CELLS_DONE;
}

cell_outcome read_cells(cell_view *view, term_t term, token_array *tokens, size_t limit) {
  if (!view->base) return CELLS_DECLINED;
  cell whole = _PL_get_atomic(term);
  if ((whole & KIND_MASK) != COMPOUND) return CELLS_DECLINED;
  cell *compound = address(*view->base, layout.shift, whole);
  cell_run arguments = {compound + 1, parts_of(view, *compound)->arity};
  size_t variables = view->box_bytes = 0;
  cell_outcome outcome = walk_cells(view, arguments, tokens, limit, &variables);
  while (variables > 0) *view->variables[--variables] = UNBOUND;
  return outcome;
}

/* The cells that `arity` terms take beside their functor, or 0 if one has no simple form. */
static size_t count_cells(const stst_token *token, size_t arity) {
  size_t cells = arity;
  for (size_t left = arity; left > 0; left--, token++) {
    if (token->kind == STST_FUNCTOR) {
      left += token->size;
      cells += token->size + 1;
    } else if (token->kind == STST_INTEGER) {
      if ((int64_t)small_integer(token->value) >> VALUE_SHIFT != (int64_t)token->value) return 0;
    } else if (token->kind == STST_FLOAT) {
      cells += FLOAT_CELLS;
    } else if (token->kind == STST_BLOB) {
      cells += token->size / sizeof(cell) + 1;
    }
  }
  return cells;
}

/* Each size of block is a functor for ever, so there are only eight for each power of 2. */
static size_t block_size(size_t cells) {
  size_t step = cells < 16 ? 1 : (size_t)1 << (60 - __builtin_clzll(cells));
  return (cells + step - 1) & -step;
}

/* A reference must lead to a lower address. */
static inline void share_variable(uintptr_t base, unsigned shift, cell **variable, cell *place) {
  if (place > *variable) {
    *place = pointer(base, shift, *variable, REFERENCE);
  } else {
    **variable = pointer(base, shift, place, REFERENCE);
    *variable = place;
  }
}

/* Gives the first cell after the box. */
static inline cell *write_box(uintptr_t base, cell *place, cell *box, stst_token blob) {
  cell *last = (cell *)memcpy(box, stst_blob_bytes(blob), blob.size) + blob.size / sizeof *box;
  *last = *box;
  *place = pointer(base, layout.shift, box, (*box & TYPE_MASK) | ON_GLOBAL_STACK);
  return last + 1;
}

bool put_box(term_t term, stst_token blob) {
  if (!PL_put_functor(term, PL_new_functor_sz(ATOM_dot, block_size(count_cells(&blob, 1)))))
    return false;
  cell *block = address(*own_base(), layout.shift, _PL_get_atomic(term));
  *block = PL_new_functor_sz(ATOM_dot, 1);
  write_box(*own_base(), block + 1, block + 2, blob);
  return _PL_get_arg_sz(1, term, term);
}

/* The block starts as one wide compound of unbound variables. What is left of it is garbage. */
cell_outcome write_cells(cell_view *view, term_t term, atom_t name, size_t arity,
                         const stst_token **tokens) {
  size_t size = view->base ? count_cells(*tokens, arity) : 0, depth = 0, variables = 0;
  if (size == 0) return CELLS_DECLINED;
  if (!PL_put_functor(term, functor_of(view, name, block_size(size)))) return CELLS_RAISED;
  const uintptr_t base = *view->base;
  const unsigned shift = layout.shift;
  const stst_token *token = *tokens;
  cell *block = address(base, shift, _PL_get_atomic(term)), *unused = block + 1 + arity;
  cell_run run = {block + 1, arity};
  *block = functor_of(view, name, arity);
  for (cell *place; (place = advance(view, &depth, &run)); token++) {
    if (token->kind == STST_FUNCTOR) {
      *place = pointer(base, shift, unused, COMPOUND);
      *unused = functor_of(view, token->value, token->size);
      if (!descend(view, &depth, &run, (cell_run){unused + 1, token->size})) return CELLS_DECLINED;
      unused += token->size + 1;
    } else if (token->kind == STST_INTEGER) {
      *place = small_integer(stst_integer_value(*token));
    } else if (token->kind == STST_ATOM) {
      *place = token->value;
    } else if (token->kind == STST_FLOAT) {
      *place = pointer(base, shift, unused, FLOAT);
      unused[0] = unused[2] = layout.float_header;
      unused[1] = token->value;
      unused += FLOAT_CELLS;
    } else if (token->kind == STST_BLOB) {
      unused = write_box(base, place, unused, *token);
    } else if (token->value < variables) {
      share_variable(base, shift, &view->variables[token->value], place);
    } else {
      if (!HOST_RESERVE(view->variables, view->variable_capacity, variables + 1))
        return CELLS_DECLINED;
      view->variables[variables++] = place;
    }
  }
  *tokens = token;
  return CELLS_DONE;
}
