#ifndef STST_TOKENS_H
#define STST_TOKENS_H

/* Making and reading tokens. These are inline; other languages fill the three fields directly. */

static inline stst_token stst_make_token(uint32_t kind, uint32_t size, uint64_t value) {
  stst_token token;
  token.kind = kind;
  token.size = size;
  token.value = value;
  return token;
}

static inline stst_token stst_variable(uint32_t number) {
  return stst_make_token(STST_VARIABLE, 0, number);
}

static inline stst_token stst_atom(uint64_t key) { return stst_make_token(STST_ATOM, 0, key); }

static inline stst_token stst_integer(int64_t value) {
  return stst_make_token(STST_INTEGER, 0, (uint64_t)value);
}

static inline stst_token stst_float(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return stst_make_token(STST_FLOAT, 0, bits);
}

static inline stst_token stst_functor(uint64_t key, uint32_t arity) {
  return stst_make_token(STST_FUNCTOR, arity, key);
}

static inline stst_token stst_blob(const void *bytes, uint32_t length) {
  return stst_make_token(STST_BLOB, length, (uint64_t)(uintptr_t)bytes);
}

static inline stst_token stst_reference(uint64_t reference) {
  return stst_make_token(STST_REFERENCE, 0, reference);
}

static inline stst_token stst_delay(uint64_t delay) { return stst_make_token(STST_DELAY, 0, delay); }

/* A small number, unique among a space's references, by which a host can find its copy of the term.
 * It is used again after the release_reference hook. */
static inline uint32_t stst_reference_index(uint64_t reference) {
  return (uint32_t)reference & STST_MAX_TERMS;
}

static inline int64_t stst_integer_value(stst_token token) { return (int64_t)token.value; }

static inline double stst_float_value(stst_token token) {
  double value;
  memcpy(&value, &token.value, sizeof value);
  return value;
}

static inline const void *stst_blob_bytes(stst_token token) {
  return (const void *)(uintptr_t)token.value;
}

#endif /* STST_TOKENS_H */
