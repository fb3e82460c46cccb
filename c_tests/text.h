/* Terms as text, so that tests read like Prolog. A name of up to 8 bytes is its own key. */

#ifndef TEXT_H
#define TEXT_H

#include "stst.h"

typedef struct terms {
  stst_token tokens[64];
  size_t length;
} terms;

typedef struct text {
  char bytes[8192];
  size_t length;
} text;

uint64_t key_of(const char *name);
size_t name_key(void *context, uint64_t key, char *name, size_t capacity);

/* Reads such text as "f(X),1,[],X". Variables are single capitals. */
terms parse(const char *source);

void append(text *out, const char *format, ...);

/* Writes variables as A, B, ..., a delay as ?, and a reference as # and its term. */
void append_terms(text *out, const stst_token *tokens, size_t length);

#endif
