/* The stand-in engine's terms: making, reading and printing them. */

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "machine.h"

enum { MAX_ATOMS = 64, MAX_ARITY = 32, LETTERS = 26 };

static struct atom atoms[MAX_ATOMS];
static struct functor functors[MAX_ATOMS][MAX_ARITY + 1];

Atom lookup_atom(const char *name) {
  Atom atom = atoms;
  while (atom->StrOfAE[0] && strcmp(atom->StrOfAE, name) != 0) atom++;
  assert(atom < atoms + MAX_ATOMS - 1 && strlen(name) < sizeof atom->StrOfAE);
  strcpy(atom->StrOfAE, name);
  return atom;
}

Atom Yap_LookupMaybeWideAtom(const wchar_t *name) {
  char narrow[sizeof atoms->StrOfAE] = "";
  for (size_t i = 0; name[i]; i++) narrow[i] = (char)name[i];
  return lookup_atom(narrow);
}

Functor Yap_MkFunctor(Atom name, size_t arity) {
  Functor functor = &functors[name - atoms][arity];
  *functor = (struct functor){name, arity};
  return functor;
}

long count_holds(void) {
  long holds = 0;
  for (int i = 0; i < MAX_ATOMS; i++) holds += labs(atoms[i].holds);
  return holds;
}

CELL Deref(CELL term) {
  while (IsVarTerm(term) && *(CELL *)term != term) term = *(CELL *)term;
  return term;
}

CELL make_boxed(CELL kind, CELL bits) {
  *H++ = kind;
  *H++ = bits;
  *H++ = 0;
  return AbsAppl(H - 3);
}

CELL MkIntegerTerm(int64_t value) {
  if (value >= MAX_ABS_INT || value <= -MAX_ABS_INT) return make_boxed(BOXED_LONG_INT, value);
  return INT_TAG | (CELL)value << (64 - INT_BITS) >> 2;
}

CELL MkFloatTerm(double value) { return make_boxed(BOXED_FLOAT, stst_float(value).value); }

double FloatOfTerm(CELL term) {
  return stst_float_value(stst_make_token(STST_FLOAT, 0, RepAppl(term)[1]));
}

CELL Yap_MkBlobWideStringTerm(const wchar_t *text, size_t length) {
  CELL term = AbsAppl(H);
  *H++ = BOXED_STRING;
  wmemcpy((wchar_t *)H, text, length + 1);
  H += length * sizeof *text / sizeof *H + 1;
  return term;
}

CELL make_pair(CELL head, CELL tail) {
  *H++ = head;
  *H++ = tail;
  return AbsPair(H - 2);
}

CELL make_compound(const char *name, size_t arity, const CELL *arguments) {
  CELL term = AbsAppl(H);
  *H++ = (CELL)Yap_MkFunctor(lookup_atom(name), arity);
  for (size_t i = 0; i < arity; i++) *H++ = arguments[i];
  return term;
}

typedef struct {
  const char *text;
  CELL variables[LETTERS];
} parser;

static size_t parse_arguments(parser *in, CELL *terms);

static CELL parse_term(parser *in) {
  CELL arguments[MAX_ARITY];
  size_t length = strcspn(in->text, "(,|)]");
  char word[32] = {0};
  if (*in->text == '[' && length > 1) {
    in->text++;
    parse_arguments(in, arguments);
    return make_pair(arguments[0], arguments[1]);
  }
  if (*in->text == '[') length = 2;
  memcpy(word, in->text, length);
  in->text += length;
  if (isupper(word[0])) {
    CELL *variable = &in->variables[word[0] - 'A'];
    *H = *variable ? *variable : (CELL)H;
    return *variable = (CELL)H++;
  }
  if (word[0] == '"') {
    wchar_t text[sizeof word] = {0};
    return Yap_MkBlobWideStringTerm(text, mbstowcs(text, word + 1, length - 2));
  }
  if (isdigit(word[0]) || word[0] == '-') {
    return strchr(word, '.') ? MkFloatTerm(atof(word)) : MkIntegerTerm(atoll(word));
  }
  if (*in->text != '(') return MkAtomTerm(lookup_atom(word));
  in->text++;
  return make_compound(word, parse_arguments(in, arguments), arguments);
}

static size_t parse_arguments(parser *in, CELL *terms) {
  size_t count = 0;
  while (*in->text) {
    terms[count++] = parse_term(in);
    if (*in->text && strchr(")]", *in->text++)) break;
  }
  return count;
}

size_t parse_terms(const char *text, CELL *terms) {
  parser in = {text, {0}};
  return parse_arguments(&in, terms);
}

static void print_arguments(FILE *out, const CELL *terms, size_t count, char gap, CELL *variables) {
  for (size_t i = 0; i < count; i++) {
    CELL term = Deref(terms[i]);
    if (i > 0) fputc(gap, out);
    if (IsVarTerm(term)) {
      int number = 0;
      while (variables[number] && variables[number] != term) number++;
      variables[number] = term;
      fputc('A' + number, out);
    } else if (IsAtomTerm(term)) {
      fputs(AtomOfTerm(term)->StrOfAE, out);
    } else if (IsIntTerm(term)) {
      fprintf(out, "%" PRId64, IntOfTerm(term));
    } else if (IsPairTerm(term)) {
      fputc('[', out);
      print_arguments(out, RepPair(term), 2, '|', variables);
      fputc(']', out);
    } else if (IsFloatTerm(term)) {
      fprintf(out, "%.1f", FloatOfTerm(term));
    } else if (IsLongIntTerm(term)) {
      fprintf(out, "%" PRId64, LongIntOfTerm(term));
    } else if (IsWideBlobStringTerm(term)) {
      fprintf(out, "\"%ls\"", Yap_BlobWideStringOfTerm(term));
    } else {
      fprintf(out, "%s(", FunctorOfTerm(term)->name->StrOfAE);
      print_arguments(out, RepAppl(term) + 1, FunctorOfTerm(term)->arity, ',', variables);
      fputc(')', out);
    }
  }
}

void print_terms(FILE *out, const CELL *terms, size_t count) {
  CELL variables[LETTERS] = {0};
  print_arguments(out, terms, count, ',', variables);
}
