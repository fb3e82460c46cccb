// Prints every value that brackets can give an expression such as 8-4/2-1. The grammar is
// left-recursive and ambiguous:
//
//   expr(V) --> digit(V).
//   expr(V) --> expr(A), operator(Op), expr(B), { V is A Op B }.
#include <iostream>
#include <set>
#include <string>

#include "stst.hpp"

namespace {

double apply(char op, double a, double b) {
  switch (op) {
    case '+': return a + b;
    case '-': return a - b;
    case '*': return a * b;
    case '/': return b != 0 ? a / b : throw std::domain_error("division by zero");
    default: throw std::invalid_argument(std::string("unknown operator ") + op);
  }
}

// expr(From, To, Value), with From bound. Its answers are To and Value.
stst::Tokens expr_at(size_t from) {
  return {stst_integer(from), stst_variable(0), stst_variable(1)};
}

std::set<double> values(const std::string &text) {
  stst::Space space;
  stst_table expr;
  expr = space.table(0, 3, STST_VARIANT, [&](stst::Owner owner, const stst::Tokens &goal) {
    size_t from = stst_integer_value(goal[0]);
    if (text[from] >= '0' && text[from] <= '9') {
      space.insert(owner, {stst_integer(from + 1), stst_float(text[from] - '0')});
    }
    space.call(owner, expr, expr_at(from), [&, owner](const stst::Tokens &left) {
      size_t at = stst_integer_value(left[0]);
      double a = stst_float_value(left[1]);
      if (at == text.size()) return;
      space.call(owner, expr, expr_at(at + 1), [&, owner, at, a](const stst::Tokens &right) {
        space.insert(owner, {right[0], stst_float(apply(text[at], a, stst_float_value(right[1])))});
      });
    });
  });

  std::set<double> found;
  for (const stst::Tokens &answer : space.query(expr, expr_at(0))) {
    if (size_t(stst_integer_value(answer[0])) == text.size()) {
      found.insert(stst_float_value(answer[1]));
    }
  }
  if (found.empty()) throw std::invalid_argument("expected digits with operators between them");
  return found;
}

}  // namespace

int main(int argc, char **argv) {
  try {
    for (double value : values(argc > 1 ? argv[1] : "8-4/2-1")) std::cout << value << '\n';
  } catch (const std::exception &error) {
    std::cerr << "brackets: " << error.what() << '\n';
    return 1;
  }
}
