/* Shapes of work whose cost per unit must not grow with their size. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"

enum { FREE = -1, PER_SUBGOAL = 10 };

static uint32_t mode;
static uint64_t answers;

/* Writes the arguments of p(a,b), each an integer or FREE. */
static void arguments(int64_t a, int64_t b, stst_token *tokens) {
  tokens[0] = a == FREE ? stst_variable(0) : stst_integer(a);
  tokens[1] = b == FREE ? stst_variable(a == FREE) : stst_integer(b);
}

static stst_call_info search(stst_table table, int64_t a, int64_t b) {
  stst_token tokens[2];
  stst_call_info call;
  arguments(a, b, tokens);
  must(stst_subgoal_search(space, table, tokens, 2, &call));
  return call;
}

static stst_call_info schedule(stst_table table, int64_t a, int64_t b) {
  stst_token tokens[2];
  stst_call_info call;
  arguments(a, b, tokens);
  must(stst_call(space, table, tokens, 2, &call));
  return call;
}

/* Inserts one binding, or two unless `second` is FREE. */
static void insert(stst_frame frame, int64_t first, int64_t second) {
  stst_token tokens[] = {stst_integer(first), stst_integer(second)};
  must(stst_insert_answer(space, frame, tokens, second == FREE ? 1 : 2));
}

static void read_all(stst_cursor cursor) {
  stst_token tokens[2];
  size_t length;
  while (must(stst_next_answer(space, &cursor, tokens, 2, &length)) == STST_OK) answers++;
}

/* Each insertion comes after those of all the other generators: the paper's case 4. */
static uint64_t generators_in_turn(uint32_t size, bool bind_first) {
  enum { ROUNDS = 100 };
  stst_table table = new_table(2, mode);
  stst_call_info *calls = allocate(size, sizeof *calls);
  for (uint32_t i = 0; i < size; i++) {
    calls[i] = bind_first ? search(table, i, FREE) : search(table, FREE, i);
  }
  for (int round = 0; round < ROUNDS; round++) {
    for (uint32_t i = 0; i < size; i++) insert(calls[i].frame, round, FREE);
  }
  for (uint32_t i = 0; i < size; i++) {
    must(stst_complete(space, calls[i].frame));
    read_all(calls[i].cursor);
  }
  free(calls);
  return (uint64_t)size * ROUNDS;
}

static uint64_t generators_first(uint32_t size) { return generators_in_turn(size, true); }
static uint64_t generators_second(uint32_t size) { return generators_in_turn(size, false); }

/* Each consumer's one answer brings the next one's, against the order of the scheduler's sweep. */
static uint64_t waiting_consumers(uint32_t size) {
  if (mode == STST_VARIANT) fail("a variant table has no subsumed consumers");
  stst_table table = new_table(2, mode);
  stst_call_info general = schedule(table, FREE, FREE);
  stst_task task;
  do {
    must(stst_next_task(space, general.generator, &task));
    if (task.kind == STST_RUN_CLAUSES) {
      for (uint32_t i = 0; i < size; i++) {
        must(stst_suspend(space, general.generator, schedule(table, i, FREE).cursor, i, NULL));
      }
      insert(general.frame, 0, 0);
    } else if (task.kind == STST_RESUME) {
      read_all(task.consumer);
      insert(general.frame, (int64_t)task.word + 1, 0);
    }
  } while (task.kind != STST_COMPLETED);
  return size;
}

static stst_table complete_subgoals(uint32_t size) {
  stst_table table = new_table(2, mode);
  for (uint32_t i = 0; i < size; i++) {
    stst_call_info call = search(table, i, FREE);
    insert(call.frame, i, FREE);
    must(stst_complete(space, call.frame));
    read_all(call.cursor);
  }
  return table;
}

static uint64_t many_subgoals(uint32_t size) {
  complete_subgoals(size);
  return size;
}

/* Times only the general calls. Each finds a few running subgoals, and is then cut. */
static uint64_t general_call(uint32_t size) {
  enum { CALLS = 100000, RUNNING = 4 };
  if (mode != STST_RETROACTIVE) fail("only a retroactive table looks for subsumed generators");
  stst_table table = complete_subgoals(size);
  for (int i = 0; i < RUNNING; i++) search(table, (int64_t)size + i, FREE);
  restart_clock();
  for (int i = 0; i < CALLS; i++) {
    stst_call_info call = search(table, FREE, FREE);
    if (call.subsumed != RUNNING) fail("the general call missed a running subgoal");
    must(stst_abandon(space, call.frame));
  }
  return CALLS;
}

static stst_table complete_table(uint32_t keys) {
  stst_table table = new_table(2, mode);
  stst_frame general = search(table, FREE, FREE).frame;
  for (int a = 0; a < PER_SUBGOAL; a++) {
    for (uint32_t b = 0; b < keys; b++) insert(general, a, b);
  }
  must(stst_complete(space, general));
  return table;
}

static uint64_t small_tables(uint32_t size) {
  for (uint32_t i = 0; i < size; i++) read_all(search(complete_table(1), FREE, FREE).cursor);
  return size;
}

/* Times only the calls, the first of which builds the index. */
static uint64_t later_argument(uint32_t size) {
  if (mode == STST_VARIANT) fail("a variant table cannot answer an instance of its subgoal");
  stst_table table = complete_table(size);
  restart_clock();
  for (uint32_t b = 0; b < size; b++) read_all(search(table, FREE, b).cursor);
  return size;
}

void run_scaling(const char *name, uint32_t size, uint32_t table_mode) {
  static const struct {
    const char *name;
    uint64_t (*run)(uint32_t size);
  } shapes[] = {
      {"generators-first", generators_first}, {"generators-second", generators_second},
      {"waiting-consumers", waiting_consumers}, {"general-call", general_call},
      {"many-subgoals", many_subgoals},       {"small-tables", small_tables},
      {"later-argument", later_argument},
  };
  mode = table_mode;
  for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
    if (!strcmp(name, shapes[i].name)) {
      start_measuring();
      uint64_t units = shapes[i].run(size);
      report();
      printf("answers: %" PRIu64 "\nunits: %" PRIu64 "\n", answers, units);
      return;
    }
  }
  fail("unknown shape of work '%s'", name);
}
