#include "terms.h"

#include <stdlib.h>

#include "blobs.h"

/* Only a term this long is checked for cycles, so that ordinary ones are walked once. */
enum { SUSPICIOUS_LENGTH = 1 << 20 };

typedef enum { FLAT, RAISED, ATTRIBUTED, TOO_LARGE, NO_MEMORY } outcome;

/* While a term is flattened, each variable seen is bound to this functor around its number.
 * The name is a blob of our own, which no program can write. */
static atom_t numbered_name;
static functor_t numbered;

void open_converter(converter *converter) { open_cell_view(&converter->cells); }

void close_converter(converter *converter) {
  close_cell_view(&converter->cells);
  free(converter->blobs);
  free(converter->pending);
  free(converter->variables);
}

/* `term` may be the reference just popped, so its place is filled last. */
static inline bool push_arguments(converter *converter, term_t term, size_t arity) {
  size_t top = converter->top + arity;
  if (!HOST_RESERVE(converter->pending, converter->pending_capacity, top))
    return PL_resource_error("memory");
  for (; converter->made < top; converter->made++)
    if (!(converter->pending[converter->made] = PL_new_term_ref())) return false;
  for (size_t i = 1; i <= arity; i++) _PL_get_arg_sz(i, term, converter->pending[top - i]);
  converter->top = top;
  return true;
}

static inline bool start(converter *converter, term_t term) {
  size_t arity;
  converter->top = converter->made = 0;
  if (!PL_get_name_arity_sz(term, NULL, &arity)) return PL_type_error("callable", term);
  return push_arguments(converter, term, arity);
}

/* `bytes` may be NULL, for no memory. */
static bool own_blob(converter *converter, char *bytes, size_t size) {
  if (!bytes ||
      !HOST_RESERVE(converter->blobs, converter->blob_capacity, converter->blob_count + 1)) {
    free(bytes);
    return false;
  }
  converter->blobs[converter->blob_count++] = bytes;
  converter->blob_bytes += size;
  return true;
}

static outcome add_blob(converter *converter, term_t term, token_array *tokens) {
  size_t size = 0;
  char *bytes = new_blob(term, &size);
  if (!own_blob(converter, bytes, size)) return NO_MEMORY;
  if (converter->blob_bytes > STST_MAX_BLOB) return TOO_LARGE;
  stst_status status = host_add_token(tokens, stst_blob(bytes, size), converter->top);
  return status == STST_OK ? FLAT : status == STST_ERROR_LIMIT ? TOO_LARGE : NO_MEMORY;
}

/* `*bindings` gets a frame that undoes the numbering, if there is a variable. */
static outcome flatten(converter *converter, term_t whole, token_array *tokens, fid_t *bindings) {
  uint32_t variables = 0;
  while (converter->top > 0) {
    if (tokens->length == SUSPICIOUS_LENGTH && !PL_is_acyclic(whole)) return TOO_LARGE;
    term_t term = converter->pending[--converter->top];
    term_value_t value;
    stst_token token;
    int type = PL_term_type(term);
    if (type == PL_INTEGER && PL_get_int64(term, &value.i)) {
      token = stst_integer(value.i);
    } else if (type == PL_INTEGER || type == PL_RATIONAL || type == PL_STRING) {
      outcome added = add_blob(converter, term, tokens);
      if (added != FLAT) return added;
      continue;
    } else if (type == PL_VARIABLE) {
      if (PL_is_attvar(term)) return ATTRIBUTED;
      if (!*bindings && !(*bindings = PL_open_foreign_frame())) return RAISED;
      if (!PL_unify_term(term, PL_FUNCTOR, numbered, PL_INT64, (int64_t)variables)) return RAISED;
      token = stst_variable(variables++);
    } else if (PL_get_atom(term, &value.a)) {
      token = stst_atom(value.a);
    } else if (!PL_get_compound_name_arity_sz(term, &value.t.name, &value.t.arity)) {
      if (!PL_get_float_ex(term, &value.f)) return RAISED;
      token = stst_float(value.f);
    } else if (value.t.name == numbered_name) {
      _PL_get_arg_sz(1, term, term);
      if (!PL_get_int64_ex(term, &value.i)) return RAISED;
      token = stst_variable(value.i);
    } else {
      if (value.t.arity > STST_MAX_TOKENS) return TOO_LARGE;
      if (!push_arguments(converter, term, value.t.arity)) return RAISED;
      token = stst_functor(value.t.name, value.t.arity);
    }
    stst_status status = host_add_token(tokens, token, converter->top);
    if (status != STST_OK) return status == STST_ERROR_LIMIT ? TOO_LARGE : NO_MEMORY;
  }
  return FLAT;
}

static bool flatten_through_interface(converter *converter, term_t term, token_array *tokens) {
  fid_t bindings = 0;
  tokens->length = 0;
  outcome result = start(converter, term) ? flatten(converter, term, tokens, &bindings) : RAISED;
  if (bindings && result == RAISED) {
    PL_close_foreign_frame(bindings);
  } else if (bindings) {
    PL_discard_foreign_frame(bindings);
  }
  if (result == FLAT) return true;
  converter->met_attributes = result == ATTRIBUTED;
  release_tokens(converter, tokens);
  if (result == RAISED) return false;
  if (result == ATTRIBUTED) return PL_type_error("free_of_attvar", term);
  if (result == NO_MEMORY) return PL_resource_error("memory");
  if (!PL_is_acyclic(term)) return PL_type_error("acyclic_term", term);
  return PL_representation_error("tabled_term_size");
}

/* A hook of the library may move the stacks, so no token points into them. */
static bool copy_boxes(converter *converter, token_array *tokens) {
  size_t size = converter->cells.box_bytes;
  if (size == 0) return true;
  char *copy = malloc(size);
  if (!own_blob(converter, copy, size)) {
    release_tokens(converter, tokens);
    return PL_resource_error("memory");
  }
  stst_token *token = tokens->items;
  for (const char *end = copy + size; copy < end; token++) {
    if (token->kind != STST_BLOB) continue;
    *token = stst_blob(memcpy(copy, stst_blob_bytes(*token), token->size), token->size);
    copy += token->size;
  }
  return true;
}

bool flatten_arguments(converter *converter, term_t term, token_array *tokens) {
  cell_outcome result = read_cells(&converter->cells, term, tokens, SUSPICIOUS_LENGTH);
  if (result == CELLS_TOO_MANY && PL_is_acyclic(term)) {
    result = read_cells(&converter->cells, term, tokens, STST_MAX_TOKENS);
    if (result == CELLS_TOO_MANY) {
      host_clear_tokens(tokens);
      converter->met_attributes = false;
      return PL_representation_error("tabled_term_size");
    }
  }
  return result == CELLS_DONE ? copy_boxes(converter, tokens)
                              : flatten_through_interface(converter, term, tokens);
}

void release_blobs(converter *converter) {
  while (converter->blob_count > 0) free(converter->blobs[--converter->blob_count]);
  converter->blob_bytes = 0;
}

void release_tokens(converter *converter, token_array *tokens) {
  release_blobs(converter);
  host_clear_tokens(tokens);
}

bool flatten_quietly(converter *converter, term_t term, token_array *tokens) {
  if (flatten_arguments(converter, term, tokens)) return true;
  PL_clear_exception();
  return false;
}

void visit_keys(const stst_token *tokens, size_t length, void (*visit)(atom_t)) {
  for (const stst_token *token = tokens; token < tokens + length; token++)
    if (token->kind == STST_ATOM || token->kind == STST_FUNCTOR) visit(token->value);
}

static bool bind_variable(converter *converter, term_t term, size_t number, size_t *seen) {
  if (number < *seen) return PL_unify(term, converter->variables[number]);
  if (!HOST_RESERVE(converter->variables, converter->variable_capacity, *seen + 1))
    return PL_resource_error("memory");
  return (converter->variables[(*seen)++] = PL_copy_term_ref(term)) != 0;
}

static bool bind_arguments(converter *converter, term_t whole, const stst_token **tokens) {
  size_t variables = 0;
  bool bound = start(converter, whole);
  while (bound && converter->top > 0) {
    term_t term = converter->pending[--converter->top];
    stst_token token = *(*tokens)++;
    switch (token.kind) {
      case STST_ATOM:
        bound = PL_unify_atom(term, token.value);
        break;
      case STST_INTEGER:
        bound = PL_unify_int64(term, stst_integer_value(token));
        break;
      case STST_FLOAT:
        bound = PL_unify_float(term, stst_float_value(token));
        break;
      case STST_FUNCTOR:
        bound = PL_unify_compound(term, PL_new_functor_sz(token.value, token.size)) &&
                push_arguments(converter, term, token.size);
        break;
      case STST_VARIABLE:
        bound = bind_variable(converter, term, token.value, &variables);
        break;
      default:
        bound = unify_blob(term, token);
    }
  }
  return bound;
}

bool put_compound(converter *converter, term_t term, atom_t name, size_t arity,
                  const stst_token **tokens) {
  cell_outcome result = write_cells(&converter->cells, term, name, arity, tokens);
  if (result != CELLS_DECLINED) return result == CELLS_DONE;
  return PL_put_functor(term, functor_of(&converter->cells, name, arity)) &&
         bind_arguments(converter, term, tokens);
}

static bool flattens_to(converter *converter, term_t term, const token_array *expected) {
  token_array found = {0};
  bool same = flatten_arguments(converter, term, &found) && found.length == expected->length &&
              memcmp(found.items, expected->items, found.length * sizeof *found.items) == 0;
  free(found.items);
  return same;
}

/* Each road must read what the other does, and what the short one writes. */
static bool roads_agree(converter *by_cells, converter *by_interface) {
  static const char sample[] = "f(g(X, [Y, 0.1|Y]), X, h(), '', -36028797018963968)";
  term_t term = PL_new_term_ref(), copy = PL_new_term_ref();
  token_array tokens = {0};
  bool agree = copy && PL_chars_to_term(sample, term) &&
               flatten_arguments(by_interface, term, &tokens) &&
               flattens_to(by_cells, term, &tokens);
  const stst_token *next = tokens.items;
  agree = agree && put_compound(by_cells, copy, ATOM_dot, 5, &next) &&
          flattens_to(by_interface, copy, &tokens);
  free(tokens.items);
  return agree;
}

static bool boxes_come_back(converter *by_cells) {
  static const char sample[] = "f(\"\", \"text \\x4E16\\\", -100000000000000000000000000000)";
  term_t term = PL_new_term_ref(), copy = PL_new_term_ref();
  token_array tokens = {0};
  atom_t name;
  size_t arity;
  bool same = copy && PL_chars_to_term(sample, term) && PL_get_name_arity_sz(term, &name, &arity) &&
              flatten_arguments(by_cells, term, &tokens);
  const stst_token *next = tokens.items;
  same = same && put_compound(by_cells, copy, name, arity, &next) && PL_compare(term, copy) == 0;
  release_tokens(by_cells, &tokens);
  free(tokens.items);
  return same;
}

void install_terms(void) {
  static PL_blob_t type = {.magic = PL_BLOB_MAGIC, .name = "stst_variable"};
  converter by_cells = {0}, by_interface = {0};
  term_t name = PL_new_term_ref();
  PL_put_blob(name, &type, sizeof type.magic, &type);
  if (!PL_get_atom(name, &numbered_name)) PL_fatal_error("stst: cannot make a blob");
  PL_register_atom(numbered_name);
  numbered = PL_new_functor_sz(numbered_name, 1);
  if (getenv("STST_FOREIGN_INTERFACE_ONLY")) return;
  find_cell_layout();
  open_converter(&by_cells);
  if (!roads_agree(&by_cells, &by_interface) || !boxes_come_back(&by_cells)) forget_cell_layout();
  close_converter(&by_cells);
  close_converter(&by_interface);
}
