/* Runs each scenario on a new machine, and counts the checks. */

#include "machine.h"

static int passes, failures;

void check(int passed, const char *what, const char *file, int line) {
  if (!passed) printf("%s:%d: failed: %s\n", file, line, what);
  ++*(passed ? &passes : &failures);
}

void check_text(const char *got, const char *want, const char *file, int line) {
  if (strcmp(got, want) != 0) printf("got  %s\nwant %s\n", got, want);
  check(strcmp(got, want) == 0, "the texts differ", file, line);
}

void run_scenario(void (*scenario)(void)) {
  start_machine();
  if (sigsetjmp(LOCAL_RestartEnv, 0)) {
    check(FALSE, last_error, __FILE__, __LINE__);
  } else {
    scenario();
  }
  close_table_space();
  CHECK(count_holds() == 0);
}

int main(void) {
  test_terms();
  test_tables();
  test_retroactive();
  test_cuts();
  test_modes();
  test_known();
#ifndef PLAIN
  test_abolish();
  test_kept();
  test_guards();
  test_catch();
  test_files();
  test_changes();
  test_order();
#endif
  printf("yaptab: %d passed, %d failed\n", passes, failures);
  return failures > 0 || passes == 0;
}
