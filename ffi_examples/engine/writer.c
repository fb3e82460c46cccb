#include "writer.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "text.h"
#include "tokens.h"

/* What remains to be written waits on a stack, so any depth can be written. */
typedef struct {
  enum { TERM, OPERAND, LIST_REST, INFIX, PUNCTUATION } kind;
  int limit; /* the highest priority that needs no parentheses */
  Cell cell;
} Item;

static ARRAY(Item) items;
static bool quoting;
static bool line_is_open;
static char last;         /* the last byte written of this term */
static bool after_prefix; /* a prefix operator came last, and `(` would make it a functor */

static bool is_word_byte(char c) { return c & 0x80 || is_alphanumeric(c); }

static void put_byte(char c) {
  putchar(c);
  last = c;
  line_is_open = c != '\n';
  after_prefix = false;
}

/* Puts a space first where the text would otherwise be read as part of what came before. */
static void put(const char *text) {
  char c = *text;
  if ((is_word_byte(last) && (is_word_byte(c) || c == '\'')) || (is_symbol(last) && is_symbol(c)) ||
      (after_prefix && (c == '(' || is_digit(c)))) {
    put_byte(' ');
  }
  while (*text) put_byte(*text++);
}

static bool needs_quotes(const char *name) {
  if (!strcmp(name, "[]") || !strcmp(name, "{}") || !strcmp(name, "!") || !strcmp(name, ";")) {
    return false;
  }
  if (!*name || !strcmp(name, ".") || !strncmp(name, "/*", 2)) return true;
  int32_t first = decode(&name);
  bool (*belongs)(int32_t) = is_symbol(first) ? is_symbol : is_alphanumeric;
  if (!belongs(first) || is_digit(first) || starts_variable(first)) return true;
  while (*name) {
    if (!belongs(decode(&name))) return true;
  }
  return false;
}

static void put_atom(Atom atom) {
  const char *name = atom_name(atom);
  if (!quoting || !needs_quotes(name)) {
    put(name);
    return;
  }
  put("'");
  for (; *name; name++) {
    static const char special[] = "\n\t\\'", letters[] = "nt\\'";
    const char *found = strchr(special, *name);
    if (found) {
      printf("\\%c", letters[found - special]);
    } else if ((unsigned char)*name < ' ' || *name == 0x7F) {
      printf("\\x%X\\", *name);
    } else {
      putchar(*name);
    }
  }
  put_byte('\'');
}

static void put_number(Number number) {
  char text[40];
  if (!number.is_float) {
    snprintf(text, sizeof text, "%" PRId64, number.integer);
    put(text);
    return;
  }
  for (int digits = 15; digits <= 17; digits++) {
    snprintf(text, sizeof text, "%.*g", digits, number.real);
    if (strtod(text, NULL) == number.real) break;
  }
  char dotted[sizeof text + 2]; /* Prolog wants a fraction, which %g may leave out */
  int mantissa = strcspn(text, "e");
  snprintf(dotted, sizeof dotted, "%.*s.0%s", mantissa, text, text + mantissa);
  put(strchr(text, '.') ? text : dotted);
}

static void put_variable(Cell variable) {
  char text[40];
  uint64_t number = value_of(variable);
  if (tag_of(variable) == TAG_REF) {
    snprintf(text, sizeof text, "_%" PRIu64, number);
  } else { /* a precision of 0 leaves out a suffix of 0 */
    snprintf(text, sizeof text, "%c%.0" PRIu64, (char)('A' + number % 26), number / 26);
  }
  put(text);
}

static void put_infix(Atom name) {
  bool spaced = is_word_byte(*atom_name(name));
  if (spaced) put_byte(' ');
  put(atom_name(name));
  if (spaced) put_byte(' ');
}

static void later(int kind, int limit, Cell cell) { PUSH(items, (Item){kind, limit, cell}); }

static void enclose(const char *open, char close) {
  put(open);
  later(PUNCTUATION, 0, close);
}

static void put_elements(Cell list) {
  later(LIST_REST, 0, argument(list, 1));
  later(TERM, 999, argument(list, 0));
}

static void put_list_rest(Cell rest) {
  if (functor_of(rest) == FUNCTOR(ATOM_CONS, 2)) {
    put_byte(',');
    put_elements(rest);
  } else if (rest != ATOM(ATOM_NIL)) {
    put_byte('|');
    later(TERM, 999, rest);
  }
}

static void put_compound(Cell term, int limit) {
  Atom name = name_of(functor_of(term));
  size_t arity = arity_of(functor_of(term));
  Operator prefix = atoms.items[name].prefix, infix = atoms.items[name].infix;
  if (name == ATOM_CONS && arity == 2) {
    enclose("[", ']');
    put_elements(term);
  } else if (name == ATOM_CURLY && arity == 1) {
    enclose("{", '}');
    later(TERM, 1200, argument(term, 0));
  } else if (infix.priority && arity == 2) {
    if (infix.priority > limit) enclose("(", ')');
    later(OPERAND, infix.right, argument(term, 1));
    later(INFIX, 0, name);
    later(OPERAND, infix.left, argument(term, 0));
  } else if (prefix.priority && arity == 1) {
    if (prefix.priority > limit) enclose("(", ')');
    put_atom(name);
    after_prefix = true;
    later(OPERAND, prefix.right, argument(term, 0));
  } else {
    put_atom(name);
    enclose("(", ')');
    for (size_t i = arity; i--;) {
      later(TERM, 999, argument(term, i));
      if (i) later(PUNCTUATION, 0, ',');
    }
  }
}

static void put_term(Item item) {
  Number number;
  if (get_number(item.cell, &number)) {
    put_number(number);
  } else if (is_compound(item.cell)) {
    put_compound(item.cell, item.limit);
  } else if (tag_of(item.cell) == TAG_FUNCTOR) {
    if (item.kind == OPERAND && is_operator(name_of(item.cell))) enclose("(", ')');
    put_atom(name_of(item.cell));
  } else {
    put_variable(item.cell);
  }
}

static void put_whole_term(Cell term, bool quoted) {
  quoting = quoted;
  last = 0;
  later(TERM, 1200, deref(term));
  while (items.count) {
    Item item = POP(items);
    if (item.kind == PUNCTUATION) {
      put_byte(item.cell);
    } else if (item.kind == INFIX) {
      put_infix(item.cell);
    } else if (item.kind == LIST_REST) {
      put_list_rest(item.cell);
    } else {
      put_term(item);
    }
  }
}

void write_term(Cell term, bool quoted) {
  spell_out(term); /* refuses a term that would never end, before any of it is written */
  put_whole_term(term, quoted);
}

void write_newline(void) { put_byte('\n'); }

void finish_line(void) {
  if (line_is_open) write_newline();
}

void write_solution(Cell term, bool is_undefined) {
  spell_out(term);
  Cell variables = variable_tuple();
  size_t trail_top = trail.count;
  for (size_t i = 0; i < arity_of(functor_of(variables)); i++) {
    bind(argument(variables, i), CELL(TAG_MARK, i));
  }
  finish_line();
  put_whole_term(term, true);
  if (is_undefined) put(" % undefined");
  write_newline();
  undo_bindings(trail_top);
}
