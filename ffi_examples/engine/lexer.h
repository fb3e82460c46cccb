/* Splits text into Prolog's lexemes, and keeps `here` at the current one. */
#ifndef LEXER_H
#define LEXER_H

#include "term.h"

typedef enum {
  LEX_ATOM,
  LEX_VARIABLE,
  LEX_NUMBER,
  LEX_STRING,
  LEX_PUNCTUATION, /* one of ( ) [ ] { } , | */
  LEX_FULL_STOP,
  LEX_END,
} LexemeKind;

typedef struct {
  LexemeKind kind;
  Cell value;        /* the name as an atom, the number, or the list of codes */
  const char *start; /* its text */
  const char *end;
} Lexeme;

extern Lexeme lexeme;

/* The text must have been through normalize_text. A first line that starts with #! is skipped. */
void start_lexer(const char *text);
void next_lexeme(void);

/* Reads the current lexeme, a minus sign, together with the number right after it. */
void lex_negative_number(void);

#endif
