/* Separate spaces, a serialized space, and a compiled table that threads share. */

#include <pthread.h>

#include "host.h"

enum { THREADS = 4 };

static pthread_barrier_t all_started;

static int side(void) { return small ? 24 : 150; }

/* Each thread gets its number. `meanwhile` runs once all have reached wait_for_all. */
static void run_threads(void *(*body)(void *), void (*meanwhile)(void)) {
  pthread_t threads[THREADS];
  CHECK(pthread_barrier_init(&all_started, NULL, THREADS + 1) == 0);
  for (intptr_t i = 0; i < THREADS; i++) {
    CHECK(pthread_create(&threads[i], NULL, body, (void *)i) == 0);
  }
  pthread_barrier_wait(&all_started);
  if (meanwhile) meanwhile();
  for (size_t i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
  pthread_barrier_destroy(&all_started);
}

static void wait_for_all(void) { pthread_barrier_wait(&all_started); }

/* Completes p(X,Y) with every pair of numbers X <= Y below side(). */
static stst_table triangle(void) {
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  stst_frame frame = search(p, "X,Y").frame;
  for (int x = 0; x < side(); x++) {
    for (int y = x; y < side(); y++) OK(insert_pair(frame, x, y));
  }
  OK(stst_complete(space, frame));
  return p;
}

static void query_triangle(stst_table p) {
  for (int n = 0; n < side(); n++) {
    text row = {0}, column = {0}, missing = {0};
    append(&row, "%d,Y", n);
    append(&column, "X,%d", n);
    append(&missing, "f(a%d),Y", n);
    CHECK_EQUAL(count_answers(search(p, row.bytes).cursor), side() - n);
    CHECK_EQUAL(count_answers(search(p, column.bytes).cursor), n + 1);
    CHECK_TEXT(answers(search(p, missing.bytes).cursor), "done");
  }
  CHECK_EQUAL(count_answers(search(p, "X,X").cursor), side());
}

static void *use_own_space(void *number) {
  (void)number;
  wait_for_all();
  open_space(default_options());
  query_triangle(triangle());
  OK(stst_close(space));
  return NULL;
}

static void separate_spaces_need_no_lock(void) { run_threads(use_own_space, NULL); }

static stst_space *serialized;
static stst_table common_table;
static stst_call_info common_call;
static atomic_int new_answers;

/* Every thread offers every answer, each in its own order, and reads as it goes. */
static void *use_serialized_space(void *number) {
  space = serialized;
  wait_for_all();
  for (int step = 0; step < side(); step++) {
    int x = (step + 5 * (int)(intptr_t)number) % side();
    for (int y = 0; y < side(); y++) {
      stst_status status = insert_pair(common_call.frame, x, y);
      CHECK(status == STST_OK || status == STST_REPEATED);
      new_answers += status == STST_OK;
    }
    text row = {0};
    append(&row, "%d,Y", x);
    CHECK_EQUAL(count_answers(search(common_table, row.bytes).cursor), side());
    REFUSED(stst_abolish_table(space, common_table), STST_ERROR_STATE, "being evaluated");
  }
  return NULL;
}

static void a_serialized_space_takes_calls_from_any_thread(void) {
  stst_options options = default_options();
  options.flags = STST_SERIALIZED;
  open_space(options);
  serialized = space;
  common_table = new_table("p", 2, STST_RETROACTIVE);
  common_call = search(common_table, "X,Y");
  run_threads(use_serialized_space, NULL);
  CHECK_EQUAL(new_answers, side() * side());
  CHECK_EQUAL(count_answers(common_call.cursor), side() * side());
}

static stst_compiled *compiled;

static void *query_adopted_table(void *number) {
  (void)number;
  open_space(default_options());
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  OK(stst_adopt_table(space, p, compiled));
  wait_for_all();
  query_triangle(p);
  CHECK(statistics(p).compiled == 1 && statistics(p).insertion_cases[0] == 0);
  OK(stst_close(space));
  return NULL;
}

/* The maker goes on using the table, then lets go of it while the threads still read. */
static void query_and_leave(void) {
  stst_release_compiled(compiled);
  CHECK_EQUAL(count_answers(search(common_table, "0,Y").cursor), side());
  OK(stst_abolish_table(space, common_table));
  open_space(default_options());
}

static void threads_query_one_compiled_table_at_once(void) {
  common_table = triangle();
  OK(stst_share_table(space, common_table, &compiled));
  run_threads(query_adopted_table, query_and_leave);
}

static void a_compiled_table_outlives_its_space(void) {
  OK(stst_share_table(space, triangle(), &compiled));
  open_space(default_options());
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  OK(stst_adopt_table(space, p, compiled));
  stst_release_compiled(compiled);
  CHECK_EQUAL(search(p, "X,Y").role, STST_LOADER);
  query_triangle(p);
  OK(stst_abolish_table(space, p));
  CHECK_EQUAL(search(p, "X,Y").role, STST_GENERATOR);
}

const test thread_tests[] = {
    TEST(separate_spaces_need_no_lock),
    TEST(a_serialized_space_takes_calls_from_any_thread),
    TEST(threads_query_one_compiled_table_at_once),
    TEST(a_compiled_table_outlives_its_space),
    {0},
};
