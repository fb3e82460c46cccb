#include "arithmetic.h"

#include <math.h>
#include <stst.h>

/* Those from QUOTIENT on take only integers. */
typedef enum {
  UNKNOWN, ADD, SUBTRACT, MULTIPLY, DIVIDE, MINIMUM, MAXIMUM, NEGATE, IDENTITY, ABSOLUTE,
  QUOTIENT, FLOOR_QUOTIENT, MODULO, REMAINDER, SHIFT_LEFT, SHIFT_RIGHT, AND, OR,
} Function;

static Map functions; /* by functor */

void init_arithmetic(void) {
  static const char *const names[] = {
      [ADD] = "+",        [SUBTRACT] = "-",    [MULTIPLY] = "*",         [DIVIDE] = "/",
      [MINIMUM] = "min",  [MAXIMUM] = "max",   [NEGATE] = "-",           [IDENTITY] = "+",
      [ABSOLUTE] = "abs", [QUOTIENT] = "//",   [FLOOR_QUOTIENT] = "div", [MODULO] = "mod",
      [REMAINDER] = "rem", [SHIFT_LEFT] = "<<", [SHIFT_RIGHT] = ">>",    [AND] = "/\\",
      [OR] = "\\/",
  };
  for (Function f = ADD; f <= OR; f++) {
    int arity = f >= NEGATE && f <= ABSOLUTE ? 1 : 2;
    *map_slot(&functions, FUNCTOR(intern(names[f], strlen(names[f])), arity)) = f;
  }
}

static double as_float(Number number) {
  return number.is_float ? number.real : (double)number.integer;
}

int compare_numbers(Number a, Number b) {
  if (!a.is_float && !b.is_float) return (a.integer > b.integer) - (a.integer < b.integer);
  return (as_float(a) > as_float(b)) - (as_float(a) < as_float(b));
}

static Number apply_to_floats(Function f, double a, double b) {
  double real = f == ADD ? a + b : f == SUBTRACT ? a - b : f == MULTIPLY ? a * b : a / b;
  if (!isfinite(real)) die("arithmetic: float overflow");
  return (Number){.is_float = true, .real = real};
}

static Number apply_to_integers(Function f, int64_t a, int64_t b) {
  int64_t result = 0;
  bool overflow = false;
  if (f == ADD) {
    overflow = __builtin_add_overflow(a, b, &result);
  } else if (f == SUBTRACT) {
    overflow = __builtin_sub_overflow(a, b, &result);
  } else if (f == MULTIPLY) {
    overflow = __builtin_mul_overflow(a, b, &result);
  } else if (f == AND || f == OR) {
    result = f == AND ? a & b : a | b;
  } else if (f == SHIFT_LEFT || f == SHIFT_RIGHT) {
    if (b < 0 || b > 63) die("arithmetic: a shift must be from 0 to 63");
    result = a >> b;
    if (f == SHIFT_LEFT) overflow = __builtin_mul_overflow(a, (uint64_t)1 << b, &result);
  } else if (b == -1) { /* C's division traps on the least integer */
    if (f != MODULO && f != REMAINDER) overflow = __builtin_sub_overflow(0, a, &result);
  } else {
    int64_t rest = a % b;
    if (f == DIVIDE && rest) return apply_to_floats(f, a, b);
    bool floored = (f == MODULO || f == FLOOR_QUOTIENT) && rest && (rest < 0) != (b < 0);
    result = f == MODULO || f == REMAINDER ? rest + (floored ? b : 0) : a / b - floored;
  }
  if (overflow) die("arithmetic: integer overflow");
  return (Number){.integer = result};
}

/* A function of one argument gets it as both `a` and `b`. */
static Number apply(Function f, Number a, Number b) {
  if (f == MINIMUM || f == MAXIMUM) return (compare_numbers(a, b) < 0) == (f == MINIMUM) ? a : b;
  if (f == IDENTITY || (f == ABSOLUTE && !signbit(as_float(a)))) return a;
  if (f == NEGATE || f == ABSOLUTE) {
    f = MULTIPLY;
    b = (Number){.integer = -1};
  }
  bool divides = f == DIVIDE || (f >= QUOTIENT && f <= REMAINDER);
  if (divides && as_float(b) == 0) die("arithmetic: division by zero");
  if (!a.is_float && !b.is_float) return apply_to_integers(f, a.integer, b.integer);
  if (f >= QUOTIENT) die("arithmetic: expected an integer, not a float");
  return apply_to_floats(f, as_float(a), as_float(b));
}

Number evaluate(Cell expression) {
  static Cells pending; /* terms to evaluate, and below their arguments, the functors to apply */
  static ARRAY(Number) values;
  PUSH(pending, expression);
  for (size_t steps = 0; pending.count; steps++) {
    if (steps > STST_MAX_TOKENS) die("arithmetic: the expression is cyclic, or too large");
    Cell term = deref(POP(pending)), functor = functor_of(term);
    Number number;
    if (get_number(term, &number)) {
      PUSH(values, number);
      continue;
    }
    if (tag_of(term) == TAG_REF) die("arithmetic: a variable is unbound");
    Function f = map_get(&functions, functor);
    size_t arity = arity_of(functor);
    if (!f) die("arithmetic: unknown function %s/%zu", atom_name(name_of(functor)), arity);
    if (is_compound(term)) {
      PUSH(pending, functor);
      while (arity--) PUSH(pending, argument(term, arity));
    } else {
      Number last = TOP(values);
      values.count -= arity - 1;
      TOP(values) = apply(f, TOP(values), last);
    }
  }
  return POP(values);
}
