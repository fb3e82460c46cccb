/* Threads that read the complete subgoals of one shared table, as bench/sharing.pl does. */
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>

#include "bench.h"

enum { MOST_THREADS = 64, BATCH = 256 };

static stst_pool *pool;
static int64_t subgoals, each;

static void need(stst_status status) {
  if (status < 0) fail("%s", stst_status_text(status));
}

/* Calls row(K,X) for every K, `*rounds` times, and leaves the sum of the answers there. */
static void *read_all(void *rounds) {
  stst_space *own;
  stst_table row;
  stst_token answers[BATCH];
  int64_t sum = 0;
  need(stst_open(NULL, &own));
  need(stst_new_table_entry(own, 0, 2, STST_VARIANT, &row));
  need(stst_configure_table(own, row, STST_FRAMELESS_LOADERS, NULL));
  need(stst_join_pool(own, row, pool, 0));
  for (int64_t step = 0, steps = *(int64_t *)rounds * subgoals; step < steps; step++) {
    stst_call_info call;
    size_t length, count;
    need(stst_subgoal_search(own, row, (stst_token[]){stst_integer(step % subgoals),
                             stst_variable(0)},
                             2, &call));
    if (call.role == STST_GENERATOR) {
      for (int64_t x = 1; x <= each; x++) {
        need(stst_insert_answer(own, call.frame, (stst_token[]){stst_integer(x)}, 1));
      }
      need(stst_complete(own, call.frame));
    }
    while (stst_next_answers(own, &call.cursor, answers, BATCH, &length, &count) == STST_OK) {
      for (size_t i = 0; i < length; i++) sum += (int64_t)answers[i].value;
    }
  }
  stst_close(own);
  *(int64_t *)rounds = sum;
  return NULL;
}

void run_sharing(uint32_t threads, int64_t subgoal_count, int64_t answers_each, int64_t passes) {
  pthread_t readers[MOST_THREADS];
  int64_t sums[MOST_THREADS], once = 1, sum = 0;
  if (threads > MOST_THREADS) fail("at most %d threads", MOST_THREADS);
  subgoals = subgoal_count, each = answers_each;
  need(stst_open_pool(NULL, &pool));
  read_all(&once);
  start_measuring();
  for (uint32_t i = 0; i < threads; i++) {
    sums[i] = passes;
    if (pthread_create(&readers[i], NULL, read_all, &sums[i])) fail("cannot start a thread");
  }
  for (uint32_t i = 0; i < threads; i++) {
    pthread_join(readers[i], NULL);
    sum += sums[i];
  }
  report();
  printf("sum: %" PRId64 "\n", sum);
  stst_close_pool(pool);
}
