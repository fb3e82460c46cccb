/* The space under test, and the clock and memory readings around it. */
#define _POSIX_C_SOURCE 200809L
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "bench.h"

stst_space *space;
static double start_seconds;
static long start_resident;

void fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  fputs("stst-bench: ", stderr);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  va_end(arguments);
  exit(1);
}

void fail_in_library(void) {
  char message[STST_MESSAGE_SIZE];
  fail("%s", stst_message(space, message, sizeof message));
}

void *allocate(size_t count, size_t size) {
  void *block = calloc(count ? count : 1, size);
  if (!block) fail("out of memory");
  return block;
}

stst_table new_table(uint32_t arity, uint32_t mode) {
  stst_table table;
  must(stst_new_table_entry(space, 0, arity, mode, &table));
  return table;
}

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* A line of /proc/self/status, in bytes; 0 where there is no such file. */
static long resident(const char *field) {
  FILE *status = fopen("/proc/self/status", "r");
  char line[256];
  long kilobytes = 0;
  while (status && fgets(line, sizeof line, status)) {
    if (!strncmp(line, field, strlen(field))) kilobytes = atol(line + strlen(field));
  }
  if (status) fclose(status);
  return kilobytes * 1024;
}

void start_measuring(void) {
  start_resident = resident("RssAnon:");
  start_seconds = seconds();
  if (stst_open(NULL, &space) != STST_OK) fail("out of memory");
}

void restart_clock(void) { start_seconds = seconds(); }

void report(void) {
  printf("seconds: %.6f\n", seconds() - start_seconds);
  long growth = resident("RssAnon:") - start_resident;
  stst_statistics statistics = {.size = sizeof statistics};
  uint64_t nodes;
  must(stst_get_statistics(space, STST_ALL_TABLES, &statistics));
  must(stst_count_trie_nodes(space, STST_ALL_TABLES, &nodes));
  printf("table bytes: %" PRIu64 "\n", statistics.bytes);
  printf("process growth: %ld\n", growth);
  printf("stored answers: %" PRIu64 "\n", statistics.answers);
  printf("answer trie nodes: %" PRIu64 "\n", nodes);
  printf("subgoals: %" PRIu64 "\n", statistics.subgoals);
  printf("conversions: %" PRIu64 "\n", statistics.conversions);
  uint64_t insertions = 0;
  for (int nth = 0; nth < 4; nth++) insertions += statistics.insertion_cases[nth];
  printf("insertions: %" PRIu64 "\n", insertions);
  stst_close(space);
}
