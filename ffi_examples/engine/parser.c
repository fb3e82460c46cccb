/* Operator precedence parsing. Unfinished terms wait on a stack, so any depth can be read. */
#include "parser.h"

#include <string.h>

#include "lexer.h"
#include "text.h"

typedef enum { IN_OPERATOR, IN_ARGUMENTS, IN_LIST, IN_TAIL, IN_PARENTHESES, IN_BRACES } Inside;

typedef struct {
  Inside inside;
  Atom name;
  short priority;    /* of the term, once finished */
  short limit;       /* the highest priority of the part being read */
  size_t first_part; /* in `parts` */
} Unfinished;

static ARRAY(Unfinished) unfinished;
static Cells parts;
static Map variables; /* by name */

static _Noreturn void expected(const char *what) {
  if (lexeme.kind == LEX_END) die("syntax error: expected %s, but the text ends", what);
  const char *end = lexeme.start;
  while (end < lexeme.end && end < lexeme.start + 40) decode(&end);
  die("syntax error: expected %s before `%.*s`", what, (int)(end - lexeme.start), lexeme.start);
}

static bool looking_at(char c) { return lexeme.kind == LEX_PUNCTUATION && *lexeme.start == c; }

static bool accept(char c) {
  if (!looking_at(c)) return false;
  next_lexeme();
  return true;
}

static int limit(void) { return unfinished.count ? TOP(unfinished).limit : 1200; }

/* Returns false, for the caller to pass on: there is no whole term yet. */
static bool begin(Inside inside, Atom name, short priority, short limit) {
  PUSH(unfinished, (Unfinished){inside, name, priority, limit, parts.count});
  return false;
}

static Cell variable_named(Cell name) {
  if (!strcmp(atom_name(name_of(name)), "_")) return new_variable();
  uint64_t *index = map_slot(&variables, name);
  if (!*index) *index = value_of(new_variable()) + 1;
  return CELL(TAG_REF, *index - 1);
}

/* Whether the lexeme after a prefix operator is its operand, as in `- a` but not `- = a`. */
static bool starts_operand(void) {
  if (lexeme.kind == LEX_PUNCTUATION) return strchr("([{", *lexeme.start);
  if (lexeme.kind != LEX_ATOM) return lexeme.kind != LEX_FULL_STOP && lexeme.kind != LEX_END;
  const AtomEntry *atom = &atoms.items[name_of(lexeme.value)];
  return !atom->infix.priority || atom->prefix.priority || *lexeme.end == '(';
}

/* Goes on from the last lexeme of a name: it is a functor, a prefix operator or an atom. */
static bool read_named(Atom name, Cell *term) {
  bool has_arguments = *lexeme.end == '(';
  next_lexeme();
  if (has_arguments && accept('(')) return begin(IN_ARGUMENTS, name, 0, 999);
  Operator prefix = atoms.items[name].prefix;
  if (prefix.priority && starts_operand()) {
    /* `X = \+ a` is common, though the standard wants parentheses. */
    if (prefix.priority > limit()) prefix.priority = prefix.right = limit();
    return begin(IN_OPERATOR, name, prefix.priority, prefix.right);
  }
  *term = ATOM(name);
  return true;
}

/* Reads a term that has no parts, or begins one that has. */
static bool read_primary(Cell *term) {
  if (lexeme.kind == LEX_ATOM && lexeme.value == ATOM(ATOM_MINUS) && *lexeme.start == '-' &&
      is_digit(*lexeme.end)) {
    lex_negative_number();
  }
  if (lexeme.kind == LEX_ATOM) return read_named(name_of(lexeme.value), term);
  if (accept('(')) return begin(IN_PARENTHESES, 0, 0, 1200);
  if (accept('[')) return looking_at(']') ? read_named(ATOM_NIL, term) : begin(IN_LIST, 0, 0, 999);
  if (accept('{')) {
    return looking_at('}') ? read_named(ATOM_CURLY, term) : begin(IN_BRACES, ATOM_CURLY, 0, 1200);
  }
  if (lexeme.kind >= LEX_PUNCTUATION) expected("a term");
  *term = lexeme.kind == LEX_VARIABLE ? variable_named(lexeme.value) : lexeme.value;
  next_lexeme();
  return true;
}

/* Begins an infix term, if one can follow an operand of this priority. */
static bool read_infix(Cell left, int priority) {
  if (lexeme.kind != LEX_ATOM && !looking_at(',') && !looking_at('|')) return false;
  Atom name = looking_at(',') ? ATOM_COMMA : looking_at('|') ? ATOM_OR : name_of(lexeme.value);
  Operator infix = atoms.items[name].infix;
  if (!infix.priority || infix.priority > limit() || priority > infix.left) return false;
  begin(IN_OPERATOR, name, infix.priority, infix.right);
  PUSH(parts, left);
  next_lexeme();
  return true;
}

/* Adds a part to the innermost unfinished term. If that finishes it, gives it in `*term`. */
static bool add_part(Cell *term, int *priority) {
  Unfinished *outer = &TOP(unfinished);
  PUSH(parts, *term);
  switch (outer->inside) {
    case IN_OPERATOR:
      break;
    case IN_ARGUMENTS:
      if (accept(',')) return false;
      if (!accept(')')) expected("`,` or `)`");
      break;
    case IN_LIST:
      if (accept(',')) return false;
      if (accept('|')) {
        outer->inside = IN_TAIL;
        return false;
      }
      if (!accept(']')) expected("`,`, `|` or `]`");
      PUSH(parts, ATOM(ATOM_NIL));
      break;
    case IN_TAIL:
      if (!accept(']')) expected("`]`");
      break;
    case IN_PARENTHESES:
      if (!accept(')')) expected("`)`");
      break;
    case IN_BRACES:
      if (!accept('}')) expected("`}`");
      break;
  }
  if (outer->name) {
    size_t arity = parts.count - outer->first_part;
    *term = make_compound(outer->name, arity, &parts.items[outer->first_part]);
    parts.count = outer->first_part;
  } else {
    *term = POP(parts);
    while (parts.count > outer->first_part) {
      *term = make_compound(ATOM_CONS, 2, (Cell[]){POP(parts), *term});
    }
  }
  *priority = POP(unfinished).priority;
  return true;
}

static Cell read_term(void) {
  map_clear(&variables);
  for (;;) {
    Cell term;
    int priority = 0;
    bool whole = read_primary(&term);
    while (whole && !read_infix(term, priority)) {
      if (!unfinished.count) return term;
      whole = add_part(&term, &priority);
    }
  }
}

bool read_clause(Cell *clause) {
  next_lexeme();
  if (lexeme.kind == LEX_END) return false;
  Location start = here;
  *clause = read_term();
  if (lexeme.kind != LEX_FULL_STOP) expected("an operator or a full stop");
  here = start;
  return true;
}

Cell read_goal(char *text) {
  here = first_line("-g");
  normalize_text(text, strlen(text));
  start_lexer(text);
  next_lexeme();
  Cell goal = read_term();
  if (lexeme.kind == LEX_FULL_STOP) next_lexeme();
  if (lexeme.kind != LEX_END) expected("an operator or the end of the goal");
  return goal;
}
