#include <iostream>
#include <set>

#include "stst.hpp"

namespace {

int passed, failed;

void expect(bool holds, const char *claim) {
  ++(holds ? passed : failed);
  if (!holds) std::cerr << "failed: " << claim << '\n';
}

template <typename Action>
stst_status status_of(Action action) {
  try {
    action();
  } catch (const stst::Error &error) {
    return error.status;
  }
  return STST_OK;
}

// n(0).  n(Y) :- n(X), Y is (X + 1) mod 10.  Its continuation throws once.
void survives_an_exception(uint32_t mode) {
  stst::Space space;
  auto captured = std::make_shared<bool>(true);
  stst_table n;
  n = space.table(0, 1, mode, [&](stst::Owner owner, const stst::Tokens &) {
    space.call(owner, n, {stst_variable(0)}, [&space, owner, captured](const stst::Tokens &x) {
      if (x[0].value == 5 && std::exchange(*captured, false)) throw stst::Error(-99, "once");
      space.insert(owner, {stst_integer((stst_integer_value(x[0]) + 1) % 10)});
    });
    space.insert(owner, {stst_integer(0)});
  });
  expect(status_of([&] { space.query(n, {stst_variable(0)}); }) == -99, "the exception arrives");
  std::multiset<uint64_t> found;
  for (const stst::Tokens &x : space.query(n, {stst_variable(0)})) found.insert(x[0].value);
  expect(found == std::multiset<uint64_t>{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, "each answer comes once");
  expect(captured.use_count() == 1, "continuations are freed");
  expect(status_of([&] { space.query(n, {}); }) == STST_ERROR_TERM, "a bad goal throws");
}

void refuses_a_query_of_itself() {
  stst::Space space;
  stst_table liar;
  liar = space.table(0, 0, STST_VARIANT, [&](stst::Owner owner, const stst::Tokens &) {
    if (space.query(liar, {}).empty()) space.insert(owner, {});
  });
  expect(status_of([&] { space.query(liar, {}); }) == STST_ERROR_INCOMPLETE, "no false negation");
}

}  // namespace

int main() {
  for (uint32_t mode : {STST_VARIANT, STST_SUBSUMPTIVE, STST_RETROACTIVE}) {
    survives_an_exception(mode);
  }
  refuses_a_query_of_itself();
  std::cout << "cpp: " << passed << " passed, " << failed << " failed\n";
  return failed != 0;
}
