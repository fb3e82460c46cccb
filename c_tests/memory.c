/* The memory limit, a system that has no more memory, and giving memory back. */

#include <stdlib.h>
#include <string.h>

#include "host.h"
#include "process.h"

enum { MEGABYTE = 1 << 20 };

/* The nth answer of p(X,Y). It needs a constant, a compound term and a trie node of its own. */
static stst_status insert_nth(stst_frame frame, size_t n) {
  stst_token answer[] = {stst_functor(key_of("f"), 1), stst_atom(n), stst_integer(n % 7)};
  return stst_insert_answer(space, frame, answer, COUNT(answer));
}

/* Inserts until memory runs out, and gives the number of answers. */
static size_t exhaust(stst_frame frame, const char *cause) {
  size_t stored = 0;
  stst_status status;
  while ((status = insert_nth(frame, stored)) == STST_OK) stored++;
  REFUSED(status, STST_ERROR_MEMORY, cause);
  return stored;
}

static void check_first_answers(stst_cursor cursor, size_t count) {
  stst_token answer[3];
  size_t length;
  for (size_t n = 0; n < count; n++) {
    OK(stst_next_answer(space, &cursor, answer, COUNT(answer), &length));
    CHECK(length == 3 && answer[1].value == n && answer[2].value == n % 7);
  }
  CHECK_EQUAL(stst_peek_answer(space, cursor), STST_WAIT);
}

static void the_limit_refuses_answers_but_not_reading(void) {
  for (size_t i = 0; i < COUNT(modes); i++) {
    open_space(default_options());
    stst_table p = new_table("p", 2, modes[i]);
    stst_call_info general = search(p, "X,Y"), consumer = search(p, "X,0");
    OK(stst_set_memory_limit(space, MEGABYTE));
    size_t stored = exhaust(general.frame, "limit of 1048576 bytes");
    uint64_t bytes = statistics(STST_ALL_TABLES).bytes;
    CHECK(bytes > MEGABYTE / 2 && bytes <= MEGABYTE);
    CHECK_EQUAL(statistics(p).answers, stored);

    OK(stst_set_memory_limit(space, 1));
    check_first_answers(general.cursor, stored);
    if (modes[i] != STST_VARIANT) CHECK_EQUAL(count_answers(consumer.cursor), (stored + 6) / 7);

    OK(stst_set_memory_limit(space, 0));
    OK(insert_nth(general.frame, stored));
    check_first_answers(general.cursor, stored + 1);
  }
}

static void the_limit_refuses_subgoals_until_an_abolish(void) {
  OK(stst_set_memory_limit(space, MEGABYTE / 4));
  stst_table p = new_table("p", 1, STST_VARIANT);
  for (int round = 0; round < 3; round++) {
    stst_call_info info;
    stst_status status;
    int64_t calls = 0;
    while ((status = stst_call(space, p, (stst_token[]){stst_integer(calls)}, 1, &info)) == 0) {
      calls++;
    }
    REFUSED(status, STST_ERROR_MEMORY, "limit");
    CHECK(calls > 500);
    OK(stst_cut(space, STST_QUERY));
    OK(stst_abolish_table(space, p));
  }
}

/* Passes s(s(...)) ever deeper, as a call or as an answer. Gives the depth that is refused, or `most`. */
static size_t deepen(bool as_answer, bool completing, size_t most) {
  stst_token *term = malloc((most + 1) * sizeof *term), variable = stst_variable(0);
  stst_table p = new_table("p", 1, STST_VARIANT);
  stst_call_info general, info;
  OK(stst_subgoal_search(space, p, &variable, 1, &general));
  size_t depth = 0;
  for (stst_status status; depth < most; term[depth++] = stst_functor(key_of("s"), 1)) {
    term[depth] = stst_integer(0);
    status = as_answer ? stst_insert_answer(space, general.frame, term, depth + 1)
                       : stst_subgoal_search(space, p, term, depth + 1, &info);
    if (status == STST_ERROR_MEMORY) break;
    OK(status);
    if (completing) OK(stst_complete(space, info.frame));
  }
  free(term);
  return depth;
}

static void the_limit_stops_terms_that_grow_without_end(void) {
  OK(stst_set_memory_limit(space, MEGABYTE));
  CHECK(deepen(false, false, 3000) < 3000);
  CHECK(deepen(true, false, 3000) < 3000);
  CHECK_EQUAL(deepen(false, true, 3000), 3000);
}

static size_t long_name(void *context, uint64_t key, char *name, size_t capacity) {
  (void)context, (void)key;
  memset(name, 'a', capacity < 100000 ? capacity : 100000);
  return 100000;
}

static void the_limit_counts_long_names(void) {
  stst_options options = default_options();
  options.name_key = long_name;
  open_space(options);
  stst_table p = new_table("p", 2, STST_VARIANT);
  OK(stst_set_memory_limit(space, MEGABYTE));
  stst_frame frame = search(p, "X,Y").frame;
  CHECK_EQUAL(exhaust(frame, "limit"), 10);
  OK(stst_abandon(space, frame));
  OK(stst_abolish_table(space, p));
  CHECK(statistics(p).bytes == 0 && holds == 1);
}

static void a_real_allocation_failure_is_an_error(void) {
  for (size_t room = 1; room <= 32; room += room / 2 + 1) {
    stst_table p = new_table("p", 2, modes[room % 3]);
    stst_call_info general = search(p, "X,Y");
    rlim_t before = limit_address_space(address_space() + room * MEGABYTE);
    size_t stored = exhaust(general.frame, "the system refused an allocation");
    limit_address_space(before);
    CHECK(stored > 1000);
    OK(insert_nth(general.frame, stored));
    check_first_answers(general.cursor, stored + 1);
    OK(stst_abandon(space, general.frame));
    OK(stst_abolish_table(space, p));
  }
}

/* With even the smallest blocks gone, errors, traces and clean-up must need no memory. */
static void an_exhausted_heap_aborts_nothing(void) {
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  stst_call_info general = call(p, "X,Y");
  OK(insert_pair(general.frame, 1, 2));
  rlim_t before = limit_address_space(address_space() + MEGABYTE);
  void **hoard = NULL, **block;
  for (size_t size = 4096; size >= sizeof *block; size -= sizeof *block) {
    while ((block = malloc(size))) *block = hoard, hoard = block;
  }

  stst_space *other;
  size_t bytes = 0;
  CHECK_EQUAL(stst_open(NULL, &other), STST_ERROR_MEMORY);
  REFUSED(insert(general.frame, "f(a),b"), STST_ERROR_MEMORY, "the system refused");
  REFUSED(stst_show_table(space, p, STST_TEXT, count_bytes, &bytes), STST_ERROR_MEMORY, "memory");
  REFUSED(stst_abolish_table(space, p), STST_ERROR_STATE, "being evaluated");
  CHECK_TEXT(answers(general.cursor), "1,2; wait");
  OK(stst_cut(space, STST_QUERY));
  OK(stst_abolish_table(space, p));

  while ((block = hoard)) hoard = *block, free(block);
  limit_address_space(before);
}

static void a_small_table_reserves_little_address_space(void) {
  size_t before = address_space();
  open_space(default_options());
  OK(insert(search(new_table("p", 1, STST_RETROACTIVE), "X").frame, "a"));
  CHECK(address_space() <= before + MEGABYTE);
}

static void fill_and_abolish(stst_table table, size_t first, size_t count) {
  stst_call_info general = call(table, "X,Y");
  for (size_t n = first; n < first + count; n++) OK(insert_nth(general.frame, n));
  OK(stst_suspend(space, general.generator, general.cursor, 1, NULL));
  OK(stst_complete(space, general.frame));
  CHECK_EQUAL(count_answers(general.cursor), count);
  count_answers(call(table, "X,0").cursor);
  OK(stst_cut(space, STST_QUERY));
  stst_task task;
  do OK(stst_next_task(space, STST_QUERY, &task));
  while (task.kind != STST_COMPLETED);
  OK(stst_abolish_table(space, table));
}

static void a_thousand_rounds_of_filling_and_abolishing_do_not_grow(void) {
  stst_table tables[3];
  for (size_t i = 0; i < COUNT(modes); i++) tables[i] = new_table("p", 2, modes[i]);
  size_t rounds = small ? 12 : 1000, process = 0, bytes = 0;
  for (size_t round = 0; round < rounds; round++) {
    fill_and_abolish(tables[round % 3], round * 2100, 2100);
    if (round == 5) process = address_space(), bytes = statistics(STST_ALL_TABLES).bytes;
  }
  CHECK_EQUAL(statistics(STST_ALL_TABLES).bytes, bytes);
  CHECK(small || address_space() <= process + MEGABYTE / 4);
}

static void abolishing_gives_a_large_table_back_to_the_system(void) {
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  size_t before = address_space();
  fill_and_abolish(p, 0, 1000000);
  CHECK(address_space() <= before + 8 * MEGABYTE);
  CHECK_EQUAL(statistics(p).bytes, 0);
}

const test memory_tests[] = {
    TEST(the_limit_refuses_answers_but_not_reading),
    TEST(the_limit_refuses_subgoals_until_an_abolish),
    FULL_SIZE_TEST(the_limit_stops_terms_that_grow_without_end),
    TEST(the_limit_counts_long_names),
    FULL_SIZE_TEST(a_real_allocation_failure_is_an_error),
    FULL_SIZE_TEST(an_exhausted_heap_aborts_nothing),
    FULL_SIZE_TEST(a_small_table_reserves_little_address_space),
    TEST(a_thousand_rounds_of_filling_and_abolishing_do_not_grow),
    FULL_SIZE_TEST(abolishing_gives_a_large_table_back_to_the_system),
    {0},
};
