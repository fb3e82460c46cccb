#include "tasks.h"

stst_task expect_task(const char *file, int line, stst_generator generator, uint32_t kind) {
  stst_task task;
  OK(stst_next_task(space, generator, &task));
  check_equal(file, line, "the kind of task", task.kind, kind);
  return task;
}

void expect_completion(const char *file, int line, stst_generator generator) {
  stst_task task;
  do OK(stst_next_task(space, generator, &task));
  while (task.kind == STST_DROP);
  check_equal(file, line, "the kind of task", task.kind, STST_COMPLETED);
}

stst_call_info begin(stst_call_info info) {
  CHECK_EQUAL(info.role, STST_GENERATOR);
  stst_task task = EXPECT_TASK(info.generator, STST_RUN_CLAUSES);
  CHECK(task.frame == info.frame && task.generator == info.generator);
  return info;
}

stst_call_info start(stst_table table, const char *arguments) {
  return begin(call(table, arguments));
}

stst_consumer suspend(stst_generator owner, stst_cursor cursor, uint64_t word) {
  stst_consumer consumer;
  OK(stst_suspend(space, owner, cursor, word, &consumer));
  return consumer;
}
