#include "lexer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

Lexeme lexeme;
static const char *at;
static Location line; /* of `at`; `here` changes when a directive runs */

void start_lexer(const char *text) {
  at = text;
  line = here;
  if (!strncmp(at, "\xEF\xBB\xBF", 3)) at += 3;
  if (!strncmp(at, "#!", 2)) at += strcspn(at, "\n");
}

static int32_t peek(const char *text) { return decode(&text); }

static int32_t advance(void) {
  if (*at == '\n' && line) line++;
  return decode(&at);
}

static void skip_layout(void) {
  for (;;) {
    if (*at == '%') {
      at += strcspn(at, "\n");
    } else if (at[0] == '/' && at[1] == '*') {
      const char *end = strstr(at + 2, "*/");
      here = line;
      if (!end) die("syntax error: this comment has no closing */");
      while (at < end + 2) advance();
    } else if (is_layout(peek(at))) {
      advance();
    } else {
      return;
    }
  }
}

/* The value of a digit in bases up to 16, or 16. */
static int digit_value(char c) {
  if (is_digit(c)) return c - '0';
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : 16;
}

/* What follows a backslash. */
static int32_t escaped_character(void) {
  static const char letters[] = "abfnrtves\\'\"`", meanings[] = "\a\b\f\n\r\t\v\033 \\'\"`";
  const char *letter = *at ? strchr(letters, *at) : NULL;
  if (letter) {
    at++;
    return meanings[letter - letters];
  }
  int width = *at == 'u' ? 4 : *at == 'U' ? 8 : 0, base = width || *at == 'x' ? 16 : 8, digits = 0;
  if (base == 16) at++;
  int64_t code = 0;
  for (; digit_value(*at) < base && digits < (width ? width : 8); digits++) {
    code = code * base + digit_value(*at++);
  }
  bool closed = width ? digits == width : *at++ == '\\';
  if (!closed || !code || !is_character(code)) die("syntax error: bad escape sequence");
  return code;
}

/* The contents of quotes, which last until the next call. */
static const Text *quoted_text(void) {
  static Text text;
  text.count = 0;
  for (char quote = *at++;;) {
    if (!*at || *at == '\n') die("syntax error: no closing %c on this line", quote);
    int32_t c = advance();
    if (c == quote && *at != quote) break;
    if (c == '\\' && *at == '\n') {
      advance();
      continue;
    }
    if (c == quote) at++;
    encode(&text, c == '\\' ? escaped_character() : c);
  }
  PUSH(text, 0);
  return &text;
}

static Cell code_list(const char *text) {
  Cell list = new_variable();
  size_t tail = value_of(list);
  while (*text) {
    Cell pair = make_compound(ATOM_CONS, 2, (Cell[]){CELL(TAG_SMALL, decode(&text)), 0});
    heap.items[tail] = pair;
    tail = value_of(pair) + 2;
  }
  heap.items[tail] = ATOM(ATOM_NIL);
  return deref(list);
}

static int32_t character_code(void) {
  if (!*at) die("syntax error: no character after 0'");
  int32_t c = advance();
  if (c == '\'' && *at == '\'') at++;
  return c == '\\' ? escaped_character() : c;
}

static Number lex_number(int sign) {
  if (at[0] == '0' && at[1] == '\'') {
    at += 2;
    return (Number){.integer = sign * character_code()};
  }
  int base = at[0] != '0' ? 10 : at[1] == 'x' ? 16 : at[1] == 'o' ? 8 : at[1] == 'b' ? 2 : 10;
  if (base != 10 && digit_value(at[2]) >= base) base = 10;
  if (base != 10) at += 2;
  const char *start = at;
  int64_t value = 0;
  bool overflow = false;
  for (; digit_value(*at) < base; at++) {
    overflow |= __builtin_mul_overflow(value, base, &value);
    overflow |= __builtin_add_overflow(value, sign * digit_value(*at), &value);
  }
  bool fraction = at[0] == '.' && is_digit(at[1]);
  bool exponent = (at[0] | 0x20) == 'e' && is_digit(at[at[1] == '+' || at[1] == '-' ? 2 : 1]);
  if (base == 10 && (fraction || exponent)) {
    char *end;
    double real = sign * strtod(start, &end);
    if (isinf(real)) die("syntax error: this float is too large");
    at = end;
    return (Number){.is_float = true, .real = real};
  }
  if (overflow) die("syntax error: this integer does not fit 64 bits");
  return (Number){.integer = value};
}

static void finish(LexemeKind kind, Cell value) {
  lexeme.kind = kind;
  lexeme.value = value;
  lexeme.end = at;
}

static void finish_name(LexemeKind kind) {
  finish(kind, ATOM(intern(lexeme.start, at - lexeme.start)));
}

void lex_negative_number(void) { finish(LEX_NUMBER, make_number(lex_number(-1))); }

void next_lexeme(void) {
  skip_layout();
  lexeme.start = at;
  int32_t c = peek(at);
  if (!c) {
    finish(LEX_END, 0); /* an error is then on the last line with any text */
    return;
  }
  here = line;
  if (is_digit(c)) {
    finish(LEX_NUMBER, make_number(lex_number(1)));
  } else if (is_alphanumeric(c)) {
    while (is_alphanumeric(peek(at))) advance();
    finish_name(starts_variable(c) ? LEX_VARIABLE : LEX_ATOM);
  } else if (c == '\'') {
    const Text *text = quoted_text();
    finish(LEX_ATOM, ATOM(intern(text->items, text->count - 1)));
  } else if (c == '"') {
    finish(LEX_STRING, code_list(quoted_text()->items));
  } else if (c == '.' && (!at[1] || at[1] == '%' || is_layout(peek(at + 1)))) {
    at++;
    finish(LEX_FULL_STOP, 0);
  } else if (is_symbol(c)) {
    while (is_symbol(*at)) at++;
    finish_name(LEX_ATOM);
  } else if (strchr("!;", *at)) {
    at++;
    finish_name(LEX_ATOM);
  } else if (strchr("()[]{},|", *at)) {
    at++;
    finish(LEX_PUNCTUATION, 0);
  } else {
    die("syntax error: the character U+%04X may only stand between quotes", (unsigned)c);
  }
}
