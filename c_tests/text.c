#include "text.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "host.h"

static uint64_t pack(const char *name, size_t length) {
  uint64_t key = 0;
  CHECK(length <= sizeof key);
  memcpy(&key, name, length);
  return key;
}

uint64_t key_of(const char *name) { return pack(name, strlen(name)); }

size_t name_key(void *context, uint64_t key, char *name, size_t capacity) {
  (void)context;
  return (size_t)snprintf(name, capacity, "%.8s", (const char *)&key);
}

/* Reads terms up to a closing bracket, and counts them. `names` lists the variables so far. */
static uint32_t parse_list(const char **source, terms *out, char *names) {
  uint32_t count = 0;
  for (; **source && **source != ')'; count++) {
    const char *word = *source + (count > 0);
    size_t length = strcspn(word, "(),");
    CHECK(out->length < COUNT(out->tokens));
    stst_token *token = &out->tokens[out->length++];
    *source = word + length;
    if (isupper(*word)) {
      if (!strchr(names, *word)) names[strlen(names)] = *word;
      *token = stst_variable((uint32_t)(strchr(names, *word) - names));
    } else if (isdigit(word[*word == '-'])) {
      *token = memchr(word, '.', length) ? stst_float(atof(word)) : stst_integer(atoll(word));
    } else if (**source == '(') {
      ++*source;
      *token = stst_functor(pack(word, length), parse_list(source, out, names));
      ++*source;
    } else {
      *token = stst_atom(pack(word, length));
    }
  }
  return count;
}

terms parse(const char *source) {
  terms out = {0};
  char names[27] = "";
  parse_list(&source, &out, names);
  return out;
}

void append(text *out, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  size_t room = sizeof out->bytes - out->length;
  size_t length = (size_t)vsnprintf(out->bytes + out->length, room, format, arguments);
  va_end(arguments);
  CHECK(length < room);
  out->length += length;
}

/* Gives the token after the term. */
static const stst_token *append_term(text *out, const stst_token *token) {
  const stst_token *next = token + 1;
  if (token->kind == STST_VARIABLE) {
    append(out, "%c", 'A' + (int)token->value);
  } else if (token->kind == STST_INTEGER) {
    append(out, "%" PRId64, stst_integer_value(*token));
  } else if (token->kind == STST_FLOAT) {
    append(out, "%.1f", stst_float_value(*token));
  } else if (token->kind == STST_DELAY) {
    append(out, "?");
  } else if (token->kind == STST_REFERENCE) {
    terms level;
    OK(stst_open_reference(space, token->value, level.tokens, COUNT(level.tokens), &level.length));
    append(out, "#");
    CHECK(append_term(out, level.tokens) == level.tokens + level.length);
  } else {
    CHECK(token->kind == STST_ATOM || token->kind == STST_FUNCTOR);
    append(out, "%.8s", (const char *)&token->value);
    for (uint32_t i = 0; i < token->size; i++) {
      append(out, i == 0 ? "(" : ",");
      next = append_term(out, next);
    }
    if (token->size > 0) append(out, ")");
  }
  return next;
}

void append_terms(text *out, const stst_token *tokens, size_t length) {
  for (const stst_token *token = tokens; token < tokens + length;) {
    if (token > tokens) append(out, ",");
    token = append_term(out, token);
  }
}
