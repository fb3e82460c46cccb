/* Shared tables. Several spaces on one thread show what is shared; threads show who waits. */

#include <pthread.h>
#include <sched.h>
#include <stdio.h>

#include "file_host.h"
#include "tasks.h"

/* So many answers are published as an image, and a few as a record. */
enum { MANY = 200, THREADS = 4 };

static stst_pool *pool;

typedef struct member {
  stst_space *space;
  stst_table p;
} member;

static void open_pool(void) {
  stst_options options = default_options();
  CHECK_EQUAL(stst_open_pool(&options, &pool), STST_OK);
}

/* Opens another space for this thread, whose table p/2 has joined the pool. */
static member join(uint32_t mode, uint32_t flags, const uint32_t *argument_modes) {
  stst_options options = default_options();
  CHECK_EQUAL(stst_open(&options, &space), STST_OK);
  stst_table p = new_table("p", 2, mode);
  OK(stst_configure_table(space, p, flags, argument_modes));
  OK(stst_join_pool(space, p, pool, 1));
  return (member){space, p};
}

static member a, b;
static stst_space *first_space;

static void begin_with(uint32_t mode, uint32_t flags, const uint32_t *argument_modes) {
  first_space = space;
  open_pool();
  a = join(mode, flags, argument_modes);
  b = join(mode, flags, argument_modes);
}

static void end(void) {
  stst_close_pool(pool);
  OK(stst_close(a.space));
  OK(stst_close(b.space));
  space = first_space;
  CHECK_EQUAL(holds, 0);
}

static stst_table in(member who) {
  space = who.space;
  return who.p;
}

static stst_statistics pooled(void) {
  stst_statistics all = {.size = sizeof all};
  CHECK_EQUAL(stst_get_pool_statistics(pool, &all), STST_OK);
  return all;
}

/* Gives a generator with one variable the answers f(0) to f(count - 1), and completes it. */
static stst_status fill_up(stst_call_info info, int count) {
  CHECK_EQUAL(info.role, STST_GENERATOR);
  for (int i = 0; i < count; i++) {
    stst_token answer[] = {stst_functor(key_of("f"), 1), stst_integer(i)};
    OK(stst_insert_answer(space, info.frame, answer, 2));
  }
  return stst_complete(space, info.frame);
}

static size_t count_loaded(stst_table p, const char *arguments) {
  stst_call_info info = search(p, arguments);
  CHECK_EQUAL(info.role, STST_LOADER);
  return count_answers(info.cursor);
}

static bool is_new(stst_table p, const char *arguments) {
  stst_call_info info = search(p, arguments);
  if (info.role == STST_GENERATOR) OK(stst_abandon(space, info.frame));
  return info.role == STST_GENERATOR;
}

static void what_one_space_completes_another_loads(void) {
  for (size_t i = 0; i < 2 * COUNT(modes); i++) {
    begin_with(modes[i / 2], i % 2 ? STST_REFERENCES | STST_FRAMELESS_LOADERS : 0, NULL);
    solved(in(a), "g(h(a)),X", "c 2 k(X,X)");
    OK(insert(search(a.p, "yes,1").frame, ""));
    OK(stst_complete(space, search(a.p, "no,X").frame));
    OK(fill_up(search(a.p, "many,X"), MANY));
    CHECK(pooled().tables == 1 && pooled().subgoals == 4 && pooled().answers == 4 + MANY);
    OK(stst_close(a.space));
    a.space = NULL;

    CHECK_TEXT(answers(search(in(b), "g(h(a)),X").cursor), "c; 2; k(A,A); done");
    CHECK_TEXT(answers(search(b.p, "yes,1").cursor), "yes; done");
    CHECK_EQUAL(count_loaded(b.p, "no,X"), 0);
    CHECK_EQUAL(count_loaded(b.p, "many,X"), MANY);
    CHECK_CONTAINS(answers(search(b.p, "many,X").cursor), "f(0); f(1); f(2);");
    CHECK(is_new(b.p, "other,X"));
    end();
  }
}

static void floats_blobs_and_wide_integers_are_shared(void) {
  for (int count = 1; count <= MANY; count += MANY - 1) {
    begin_with(STST_VARIANT, 0, NULL);
    stst_token goal[] = {stst_blob("a key", 5), stst_variable(0)}, read[5];
    stst_call_info info;
    size_t length;
    OK(stst_subgoal_search(a.space, in(a), goal, 2, &info));
    stst_token answer[] = {stst_functor(key_of("f"), 4), stst_float(-0.5), stst_blob("", 0),
                           stst_blob("eight by", 8), stst_integer(INT64_MIN)};
    for (int i = 0; i < count; i++, answer[4].value++) {
      OK(stst_insert_answer(space, info.frame, answer, 5));
    }
    OK(stst_complete(space, info.frame));
    OK(stst_subgoal_search(b.space, in(b), goal, 2, &info));
    OK(stst_next_answer(space, &info.cursor, read, 5, &length));
    CHECK(length == 5 && !memcmp(read, answer, 2 * sizeof *read));
    CHECK(read[2].kind == STST_BLOB && read[2].size == 0 && read[3].size == 8);
    CHECK(!memcmp(stst_blob_bytes(read[3]), "eight by", 8) && (int64_t)read[4].value == INT64_MIN);
    goal[0] = stst_blob("a kez", 5);
    OK(stst_subgoal_search(space, b.p, goal, 2, &info));
    CHECK_EQUAL(info.role, STST_GENERATOR);
    end();
  }
}

static void a_large_subgoal_has_one_copy(void) {
  begin_with(STST_VARIANT, 0, NULL);
  int count = small ? 5000 : 100000;
  OK(fill_up(search(in(a), "k,X"), count));
  CHECK_EQUAL(stst_collection_due(space), STST_DUE);
  OK(stst_collect(space, NULL, 0));
  for (int i = 0; i < 2; i++) {
    CHECK_EQUAL(count_loaded(in(i ? a : b), "k,X"), count);
    CHECK(statistics(STST_ALL_TABLES).bytes < 16384);
  }
  CHECK(pooled().bytes > (uint64_t)count && pooled().bytes < 32 * (uint64_t)count);
  end();
}

static void a_general_subgoal_serves_specific_calls_elsewhere(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    begin_with(modes[i], 0, NULL);
    OK(fill_up(search(in(a), "k,X"), MANY));
    CHECK_EQUAL(is_new(in(b), "k,f(7)"), modes[i] == STST_VARIANT);
    solved(in(a), "X,Y", "1,a 2,b 2,g(X)");
    CHECK_EQUAL(is_new(in(b), "2,X"), modes[i] == STST_VARIANT);
    if (modes[i] != STST_VARIANT) CHECK_TEXT(loaded(b.p, "2,X"), "b; g(A); done");
    end();
  }
}

static void argument_modes_share_what_was_kept(void) {
  for (uint32_t mode = STST_MODE_MIN; mode <= STST_MODE_SUM; mode += 3) {
    begin_with(STST_VARIANT, 0, (uint32_t[]){STST_MODE_INDEX, mode});
    solved(in(a), "k,V", "6 2 9");
    stst_frame frame = search(a.p, "K,V").frame;
    for (int i = 0; i < 2 * MANY; i++) CHECK(insert_pair(frame, i / 2, 4 - i % 2) == STST_OK);
    OK(stst_complete(space, frame));
    CHECK_TEXT(answers(search(in(b), "k,V").cursor),
               mode == STST_MODE_MIN ? "2; done" : "17; done");
    CHECK_EQUAL(count_loaded(b.p, "K,V"), MANY);
    CHECK_CONTAINS(answers(search(b.p, "K,V").cursor), mode == STST_MODE_MIN ? "; 9,3;" : "; 9,7;");

    member plain = join(STST_VARIANT, 0, NULL);
    CHECK(is_new(plain.p, "k,V"));
    OK(stst_close(plain.space));
    end();
  }
}

static void an_undefined_answer_stays_undefined(void) {
  begin_with(STST_VARIANT, 0, NULL);
  stst_call_info info = start(in(a), "u,1"), negation;
  terms goal = parse("u,1");
  stst_token delay;
  size_t length;
  OK(stst_call_negated(space, a.p, goal.tokens, goal.length, &negation));
  suspend(info.generator, negation.cursor, 1);
  stst_task task = EXPECT_TASK(info.generator, STST_RESUME);
  CHECK_EQUAL(stst_next_answer(space, &task.consumer, &delay, 1, &length), STST_CONDITIONAL);
  OK(stst_insert_answer(space, info.frame, &delay, 1));
  EXPECT_COMPLETION(info.generator);

  OK(stst_call_negated(b.space, in(b), goal.tokens, goal.length, &negation));
  CHECK_EQUAL(negation.role, STST_LOADER);
  CHECK_EQUAL(first_token(negation.cursor).kind, STST_DELAY);
  CHECK_EQUAL(first_token(call(b.p, "u,1").cursor).kind, STST_DELAY);
  end();
}

static void abolishing_reaches_every_space_and_spares_readers(void) {
  for (int way = 0; way < 3; way++) {
    begin_with(STST_VARIANT, 0, NULL);
    solved(in(a), "few,X", "x y");
    OK(fill_up(search(a.p, "many,X"), MANY));
    stst_cursor old[] = {search(in(b), "few,X").cursor, search(b.p, "many,X").cursor};
    if (way == 0) OK(stst_abolish_pool(pool, 0));
    if (way == 1) OK(stst_abolish_table(a.space, STST_ALL_TABLES));
    if (way == 2) OK(stst_abolish_subgoals(a.space, a.p, NULL, 0, 0));
    CHECK(pooled().subgoals == 0 && pooled().answers == 0 && pooled().bytes == 0);
    CHECK(is_new(b.p, "few,X") && is_new(b.p, "many,X"));
    OK(stst_collect(space, old, 2));
    CHECK(count_answers(old[0]) == 2 && count_answers(old[1]) == MANY);
    CHECK(is_new(in(a), "few,X"));
    end();
  }
}

static void a_pattern_abolishes_only_what_it_matches(void) {
  begin_with(STST_VARIANT, 0, NULL);
  const char *calls[] = {"1,X", "2,X", "g(1),X", "g(2),X"};
  for (size_t i = 0; i < COUNT(calls); i++) {
    OK(fill_up(search(in(a), calls[i]), i % 2 ? MANY : 1));
    count_loaded(in(b), calls[i]);
  }
  terms one = parse("2,X"), two = parse("g(X),Y");
  OK(stst_abolish_subgoals(space, b.p, one.tokens, one.length, 0));
  CHECK(is_new(b.p, "2,X") && is_new(in(a), "2,X") && !is_new(a.p, "g(2),X"));
  OK(stst_abolish_subgoals(space, a.p, two.tokens, two.length, 0));
  CHECK(is_new(in(b), "g(1),X") && is_new(b.p, "g(2),X"));
  CHECK(count_loaded(b.p, "1,X") == 1 && pooled().subgoals == 1 && pooled().answers == 1);
  end();
}

static void what_began_before_an_abolition_is_not_published(void) {
  begin_with(STST_VARIANT, 0, NULL);
  stst_call_info outer = search(in(a), "outer,X");
  OK(stst_abolish_pool(pool, 0));
  OK(fill_up(search(a.p, "inner,X"), 1));
  OK(fill_up(outer, 1));
  CHECK(pooled().subgoals == 0 && is_new(a.p, "outer,X"));
  OK(fill_up(search(a.p, "inner,X"), 1));
  CHECK_EQUAL(pooled().subgoals, 1);
  end();
}

static stst_call_info call_from(uint64_t reader, stst_table table, const char *arguments) {
  terms goal = parse(arguments);
  stst_call_info info;
  OK(stst_call_from(space, reader, table, goal.tokens, goal.length, STST_UNSCHEDULED, &info));
  return info;
}

static void a_changed_fact_reaches_shared_tables_and_their_private_readers(void) {
  for (int count = 1; count <= MANY; count += MANY - 1) {
    begin_with(STST_VARIANT, STST_INCREMENTAL, NULL);
    member plain = join(STST_VARIANT, 0, NULL);
    solved(plain.p, "k,X", "1");
    OK(fill_up(call_from(STST_QUERY, in(a), "k,X"), count));
    in(b);
    stst_table own = configured_table("own", 1, STST_VARIANT, STST_INCREMENTAL);
    stst_call_info reader = call_from(STST_QUERY, own, "X");
    CHECK_EQUAL(count_answers(call_from(reader.frame, b.p, "k,X").cursor), count);
    OK(fill_up(reader, count));

    OK(stst_abolish_pool(pool, STST_ONLY_INCREMENTAL));
    terms goal = parse("X");
    stst_status status =
        stst_call_from(space, STST_QUERY, own, goal.tokens, 1, STST_UNSCHEDULED, &reader);
    CHECK(status == STST_REFRESH || reader.role == STST_GENERATOR);
    OK(fill_up(call_from(STST_QUERY, b.p, "k,X"), 2));
    if (status == STST_REFRESH) CHECK_EQUAL(call_from(STST_QUERY, own, "X").role, STST_GENERATOR);
    CHECK_EQUAL(count_answers(call_from(STST_QUERY, in(a), "k,X").cursor), 2);
    CHECK_EQUAL(count_loaded(in(plain), "k,X"), 1);
    OK(stst_close(plain.space));
    end();
  }
}

static void the_limit_is_reported_and_loses_nothing(void) {
  begin_with(STST_VARIANT, 0, NULL);
  OK(stst_set_pool_limit(pool, 1000));
  stst_call_info info = search(in(a), "k,X");
  REFUSED(fill_up(info, MANY), STST_ERROR_POOL_FULL, "shared tables");
  CHECK(count_loaded(a.p, "k,X") == MANY && pooled().subgoals == 0);

  info = start(in(b), "k,X");
  for (int i = 0; i < 5 * MANY; i++) {
    OK(stst_insert_answer(space, info.frame, (stst_token[]){stst_integer(i)}, 1));
  }
  stst_task task;
  REFUSED(stst_next_task(space, info.generator, &task), STST_ERROR_POOL_FULL, "shared tables");
  EXPECT_COMPLETION(info.generator);
  OK(stst_set_pool_limit(pool, 0));
  OK(fill_up(search(b.p, "j,X"), MANY));
  CHECK_EQUAL(pooled().subgoals, 1);
  end();
}

static void a_budget_bounds_the_pool(void) {
  enum { BUDGET = 100000 };
  begin_with(STST_VARIANT, 0, NULL);
  stst_table p = in(a);
  OK(stst_set_memory_budget(space, BUDGET));
  for (int n = 0; n < 3000; n++) {
    char call[32];
    snprintf(call, sizeof call, "%d,X", n);
    stst_call_info info = search(p, call);
    OK(fill_up(info, n % 10 ? 3 : MANY));
    CHECK_EQUAL(count_answers(info.cursor), n % 10 ? 3 : MANY);
    if (stst_collection_due(space) == STST_DUE) OK(stst_collect(space, NULL, 0));
    CHECK(pooled().bytes < 2 * BUDGET);
  }
  end();
}

static void saving_writes_what_any_space_completed(void) {
  begin_with(STST_VARIANT, 0, NULL);
  solved(in(a), "g(X),X", "x y");
  OK(fill_up(search(a.p, "many,X"), MANY));
  in(b);
  save(path_of("shared"));
  stst_table copy = load(path_of("shared"), 0, 0);
  CHECK_TEXT(loaded(copy, "g(X),X"), "x; y; done");
  CHECK_EQUAL(count_loaded(copy, "many,X"), MANY);
  end();
}

static void calls_that_are_refused(void) {
  begin_with(STST_VARIANT, 0, NULL);
  stst_pool *other;
  stst_table q = new_table("q", 2, STST_VARIANT);
  stst_table facts = configured_table("e", 2, STST_VARIANT, STST_DYNAMIC);
  OK(stst_open_pool(NULL, &other));
  REFUSED(stst_join_pool(space, q, other, 2), STST_ERROR_STATE, "only one pool");
  stst_close_pool(other);
  stst_close_pool(NULL);
  REFUSED(stst_join_pool(space, b.p, pool, 2), STST_ERROR_STATE, "in no pool");
  REFUSED(stst_join_pool(space, facts, pool, 2), STST_ERROR_STATE, "dynamic");
  REFUSED(stst_join_pool(space, a.p, pool, 2), STST_ERROR_HANDLE, "another space");
  REFUSED(stst_configure_table(space, b.p, 0, NULL), STST_ERROR_STATE, "leave its pool");
  solved(q, "1,X", "1");
  REFUSED(stst_join_pool(space, q, pool, 2), STST_ERROR_STATE, "empty");
  CHECK_EQUAL(stst_open_pool(NULL, NULL), STST_ERROR_ARGUMENT);
  CHECK_EQUAL(stst_abolish_pool(NULL, 0), STST_ERROR_ARGUMENT);
  CHECK_EQUAL(stst_abolish_pool(pool, 2), STST_ERROR_ARGUMENT);
  CHECK_EQUAL(stst_set_pool_limit(NULL, 1), STST_ERROR_ARGUMENT);
  CHECK_EQUAL(stst_get_pool_statistics(pool, NULL), STST_ERROR_ARGUMENT);

  stst_call_info info = search(b.p, "k,X");
  REFUSED(stst_join_pool(space, b.p, NULL, 0), STST_ERROR_STATE, "being evaluated");
  OK(fill_up(info, 1));
  OK(stst_join_pool(space, b.p, NULL, 0));
  OK(stst_abolish_table(space, b.p));
  CHECK(is_new(b.p, "k,X") && !is_new(in(a), "k,X"));
  end();
}

static void a_thread_does_not_wait_for_itself(void) {
  begin_with(STST_VARIANT, 0, NULL);
  stst_call_info outer = search(in(a), "k,X");
  OK(fill_up(search(in(b), "k,X"), 2));
  in(a);
  OK(fill_up(outer, 2));
  CHECK(pooled().subgoals == 1 && pooled().answers == 2);
  end();
}

/* Threads. */

static atomic_int refusals, generators, holding;

static stst_call_info insist(stst_table p, const char *arguments) {
  terms goal = parse(arguments);
  stst_call_info info;
  stst_status status;
  while ((status = stst_subgoal_search(space, p, goal.tokens, goal.length, &info)) ==
         STST_ERROR_BUSY) {
    refusals++;
  }
  OK(status);
  return info;
}

static void await(atomic_int *counter, int least) {
  while (*counter < least) sched_yield();
}

static pthread_t spawn(void *(*body)(void *), intptr_t number) {
  pthread_t thread;
  CHECK(pthread_create(&thread, NULL, body, (void *)number) == 0);
  return thread;
}

static void run_threads(void *(*body)(void *), int count) {
  pthread_t threads[THREADS];
  for (int i = 0; i < count; i++) threads[i] = spawn(body, i);
  for (int i = 0; i < count; i++) CHECK(pthread_join(threads[i], NULL) == 0);
}

typedef enum { COMPLETES, IS_CUT, CLOSES, DIES } ending;

static void *evaluate_until_awaited(void *how) {
  member own = join(STST_VARIANT, 0, NULL);
  stst_call_info info = search(own.p, "k,X");
  holding++;
  await(&refusals, 1);
  if ((intptr_t)how == COMPLETES) OK(fill_up(info, 3));
  if ((intptr_t)how == IS_CUT) OK(stst_abandon(space, info.frame));
  if ((intptr_t)how == CLOSES) OK(stst_close(space));
  if ((intptr_t)how != DIES) await(&holding, 2);
  return (intptr_t)how == CLOSES ? NULL : space;
}

static void a_call_waits_for_as_long_as_another_thread_evaluates(void) {
  for (ending how = COMPLETES; how <= DIES; how++) {
    begin_with(STST_VARIANT, 0, NULL);
    refusals = holding = 0;
    pthread_t other = spawn(evaluate_until_awaited, how);
    await(&holding, 1);
    stst_call_info info = insist(in(a), "k,X");
    holding++;
    if (how != COMPLETES) OK(fill_up(info, 3));
    CHECK(refusals > 0 && count_answers(info.cursor) == 3 && count_loaded(in(b), "k,X") == 3);
    void *left;
    CHECK(pthread_join(other, &left) == 0);
    OK(stst_close(left));
    end();
  }
}

/* Each thread evaluates one subgoal of a ring, and needs all the others. */
static void need_next(stst_table p, int at, int first) {
  text goal = {0};
  append(&goal, "%d,X", at);
  stst_call_info info = insist(p, goal.bytes);
  if (info.role != STST_GENERATOR) return;
  if (at == first) holding++;
  await(&holding, THREADS);
  if ((at + 1) % THREADS != first) need_next(p, (at + 1) % THREADS, first);
  OK(fill_up(info, 1));
}

static void *walk_the_ring(void *number) {
  need_next(join(STST_VARIANT, 0, NULL).p, (intptr_t)number, (intptr_t)number);
  OK(stst_close(space));
  return NULL;
}

static void threads_that_need_each_other_do_not_deadlock(void) {
  begin_with(STST_VARIANT, 0, NULL);
  run_threads(walk_the_ring, THREADS);
  CHECK_EQUAL(pooled().subgoals, THREADS);
  end();
}

static int subgoals(void) { return small ? 40 : 400; }

/* p(N,X) has N answers, and needs p(N/2,X). */
static void halve(stst_table p, int n) {
  text goal = {0};
  append(&goal, "%d,X", n);
  stst_call_info info = insist(p, goal.bytes);
  if (info.role == STST_GENERATOR) {
    generators++;
    if (n > 0) halve(p, n / 2);
    OK(fill_up(info, n));
  }
  CHECK_EQUAL(count_answers(info.cursor), n);
}

static bool abolishing;

static void *ask_all(void *number) {
  intptr_t me = (intptr_t)number;
  member own = join(STST_VARIANT, me % 2 ? STST_REFERENCES : 0, NULL);
  terms pattern = parse("7,X");
  for (int step = 0; step < subgoals(); step++) {
    halve(own.p, (step * 7 + me * 11) % subgoals());
    if (abolishing && step % 16 == 0) {
      OK(me ? stst_abolish_subgoals(space, own.p, me > 1 ? pattern.tokens : NULL, me > 1 ? 2 : 0, 0)
            : stst_abolish_pool(pool, 0));
    }
    if (stst_collection_due(space) == STST_DUE) OK(stst_collect(space, NULL, 0));
  }
  OK(stst_close(space));
  return NULL;
}

static void each_subgoal_is_evaluated_once(void) {
  begin_with(STST_VARIANT, 0, NULL);
  run_threads(ask_all, THREADS);
  CHECK_EQUAL(generators, subgoals());
  CHECK_EQUAL(pooled().subgoals, subgoals());
  end();
}

static void threads_abolish_while_others_read(void) {
  begin_with(STST_VARIANT, 0, NULL);
  abolishing = true;
  run_threads(ask_all, THREADS);
  CHECK(generators > subgoals());
  end();
}

const test pool_tests[] = {
    TEST(what_one_space_completes_another_loads),
    TEST(floats_blobs_and_wide_integers_are_shared),
    TEST(a_large_subgoal_has_one_copy),
    TEST(a_general_subgoal_serves_specific_calls_elsewhere),
    TEST(argument_modes_share_what_was_kept),
    TEST(an_undefined_answer_stays_undefined),
    TEST(abolishing_reaches_every_space_and_spares_readers),
    TEST(a_pattern_abolishes_only_what_it_matches),
    TEST(what_began_before_an_abolition_is_not_published),
    TEST(a_changed_fact_reaches_shared_tables_and_their_private_readers),
    TEST(the_limit_is_reported_and_loses_nothing),
    TEST(a_budget_bounds_the_pool),
    TEST(saving_writes_what_any_space_completed),
    TEST(calls_that_are_refused),
    TEST(a_thread_does_not_wait_for_itself),
    TEST(a_call_waits_for_as_long_as_another_thread_evaluates),
    TEST(threads_that_need_each_other_do_not_deadlock),
    TEST(each_subgoal_is_evaluated_once),
    TEST(threads_abolish_while_others_read),
    {0},
};
