/* Runs the suites:  c-tests LABEL [--small] SUITE_OR_TEST...  */

#include "check.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host.h"

/* Only a hang takes this long. */
enum { TIMEOUT_SECONDS = 300 };

static const struct {
  const char *name;
  const test *tests;
} suites[] = {
    {"references", reference_tests}, {"loaders", loader_tests}, {"abolish", abolish_tests},
    {"demand", demand_tests},        {"moded", moded_tests},    {"negation", negation_tests},
    {"games", game_tests},           {"level", level_tests},    {"lazy", lazy_tests},
    {"packed", packed_tests},        {"pool", pool_tests},    {"report", report_tests},
    {"changing", changing_tests},
    {"paper", paper_tests},    {"scheduler", scheduler_tests}, {"input", input_tests},
    {"hooks", hook_tests},     {"sizes", size_tests},          {"memory", memory_tests},
    {"threads", thread_tests}, {"show", show_tests},           {"dot", dot_tests},
    {"file", file_tests},      {"file_safety", file_safety_tests},
};

bool small;

void fail(const char *file, int line, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  fprintf(stderr, "%s:%d: ", file, line);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  va_end(arguments);
  _exit(1);
}

void check_equal(const char *file, int line, const char *what, long long actual,
                 long long expected) {
  if (actual != expected) fail(file, line, "%s is %lld, not %lld", what, actual, expected);
}

void check_text(const char *file, int line, const char *actual, const char *expected, bool whole) {
  if (whole ? strcmp(actual, expected) != 0 : !strstr(actual, expected)) {
    fail(file, line, "got\n%s\nwhich should %s\n%s", actual, whole ? "be" : "contain", expected);
  }
}

static bool passes(const test *test) {
  fflush(stdout);
  pid_t child = fork();
  if (child == 0) {
    alarm(TIMEOUT_SECONDS);
    open_space(default_options());
    test->run();
    close_space();
    exit(0);
  }
  int status = 0;
  CHECK(child > 0 && waitpid(child, &status, 0) == child);
  if (WIFSIGNALED(status)) fprintf(stderr, "%s\n", strsignal(WTERMSIG(status)));
  return status == 0;
}

static bool is_given(const char *word, int argc, char **argv) {
  for (int i = 2; i < argc; i++) {
    if (strcmp(argv[i], word) == 0) return true;
  }
  return false;
}

int main(int argc, char **argv) {
  int passed = 0, failed = 0;
  small = is_given("--small", argc, argv);
  for (size_t i = 0; i < COUNT(suites); i++) {
    for (const test *test = suites[i].tests; test->name; test++) {
      if (!is_given(suites[i].name, argc, argv) && !is_given(test->name, argc, argv)) continue;
      if (small && test->full_size_only) continue;
      if (passes(test)) {
        passed++;
      } else {
        failed++;
        printf("FAILED %s: %s\n", suites[i].name, test->name);
      }
    }
  }
  printf("%s: %d passed, %d failed\n", argc > 1 ? argv[1] : "c-tests", passed, failed);
  return failed > 0 || passed == 0;
}
