/* Assertions, and the lists of tests. Each test runs in a process of its own. */

#ifndef CHECK_H
#define CHECK_H

#include <stdbool.h>
#include <stddef.h>

typedef struct test {
  const char *name;
  void (*run)(void);
  bool full_size_only;
} test;

#define TEST(function) {#function, function, false}
#define FULL_SIZE_TEST(function) {#function, function, true}

/* Each list ends with {0}. */
extern const test paper_tests[], scheduler_tests[], input_tests[], hook_tests[], size_tests[],
    memory_tests[], thread_tests[], show_tests[], dot_tests[], file_tests[], file_safety_tests[];

extern const test pool_tests[], report_tests[];

extern const test reference_tests[], loader_tests[], abolish_tests[], demand_tests[], moded_tests[],
    negation_tests[], game_tests[], level_tests[], lazy_tests[], packed_tests[];

extern const test changing_tests[];

/* Set by --small, for valgrind: sizes shrink, and full-size tests are left out. */
extern bool small;

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, "%s", #condition))
#define CHECK_EQUAL(actual, expected) \
  check_equal(__FILE__, __LINE__, #actual, (long long)(actual), (long long)(expected))
#define CHECK_TEXT(actual, expected) check_text(__FILE__, __LINE__, actual, expected, true)
#define CHECK_CONTAINS(actual, part) check_text(__FILE__, __LINE__, actual, part, false)

_Noreturn void fail(const char *file, int line, const char *format, ...);
void check_equal(const char *file, int line, const char *what, long long actual,
                 long long expected);
void check_text(const char *file, int line, const char *actual, const char *expected, bool whole);

#endif
