/* Just enough of an engine to run the guide's code for suspending, on this program:
 *
 *   path(X,Y) :- path(X,Z), edge(Z,Y).       liar :- \+ liar.
 *   path(X,Y) :- edge(X,Y).
 *
 * A call of path/2 has X bound, so an answer is one number, and a continuation takes it. */
#include <assert.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include "guide_code.h"

struct term {
  size_t arity;
  stst_token arguments[2];
};
struct predicate {
  stst_table table;
};
struct continuation {
  void (*run)(stst_frame frame, uint64_t answer);
  stst_frame frame;
};

stst_space *space;
buffer tokens;
stst_generator owner = STST_QUERY;

static const uint64_t edges[][2] = {{1, 2}, {2, 3}, {3, 2}};
static predicate path, liar;
static jmp_buf top_level;
static int pins, copies, solutions;

void reserve(buffer *array, size_t capacity) {
  array->items = realloc(array->items, capacity * sizeof *array->items);
  array->capacity = capacity;
}

void raise_error(const char *message) {
  (void)message;
  longjmp(top_level, 1);
}

void pin_atom(void *count, uint64_t key) { (void)key, ++*(int *)count; }
void unpin_atom(void *count, uint64_t key) { (void)key, --*(int *)count; }

size_t atom_name(void *engine, uint64_t key, char *name, size_t capacity) {
  (void)engine;
  return snprintf(name, capacity, "%s", key == 0 ? "path" : "liar");
}

term *flatten_arguments(term *compound) {
  reserve(&tokens, 2);
  memcpy(tokens.items, compound->arguments, sizeof compound->arguments);
  tokens.length = compound->arity;
  return NULL;
}

term *build_goal(predicate *tabled, term **variables) {
  static term goal;
  *variables = NULL;
  if (tabled == &path) goal = (term){2, {tokens.items[0], tokens.items[1]}};
  return &goal;
}

void continue_with_tokens(term *variables, continuation *rest) {
  (void)variables;
  rest->run(rest->frame, tokens.items[0].value);
}

suspension *copy_off_stack(term *variables, continuation *rest) {
  suspension *copy = malloc(sizeof *copy + sizeof *rest);
  *copy = (suspension){variables, memcpy(copy + 1, rest, sizeof *rest)};
  copies++;
  return copy;
}

void free_suspension(suspension *copy) { copies--, free(copy); }

static void follow_edges(stst_frame frame, uint64_t from) {
  for (int i = 0; i < 3; i++) {
    if (edges[i][0] == from) new_answer(frame, &(term){1, {stst_integer(edges[i][1])}});
  }
}

static void note_solution(stst_frame frame, uint64_t y) { (void)frame, solutions += 1 << y; }

static continuation to_query = {note_solution, 0};

void run_clauses(predicate *tabled, term *goal, bool (*wanted)(void), stst_frame frame,
                 term *variables) {
  (void)variables;
  if (tabled == &liar) {
    stst_call_info call;
    check(stst_call(space, liar.table, NULL, 0, &call));
    consume_complete(call, NULL, &to_query);
    return;
  }
  term own = *goal;
  call_local(path.table, &own, &(continuation){follow_edges, frame});
  if (wanted()) follow_edges(frame, own.arguments[0].value);
}

bool has_solution(term *goal) {
  solutions = 0;
  call_local(path.table, goal, &to_query);
  return solutions != 0;
}

#define PATH_FROM(x) (&(term){2, {stst_integer(x), stst_variable(0)}})

int main(void) {
  if (!open_tables(&pins)) return 1;
  path.table = declare_table(&path, 0, 2, STST_VARIANT);
  liar.table = declare_table(&liar, 1, 0, STST_VARIANT);
  if (setjmp(top_level) == 0) {
    call_local(liar.table, &(term){0}, &to_query);
    assert(!"a recursion through negation is an error");
  }
  exception_ends_query();
  if (setjmp(top_level) != 0) return 1;

  const int two_and_three = 1 << 2 | 1 << 3;
  call_local(path.table, PATH_FROM(1), &to_query);
  assert(solutions == two_and_three);
  solutions = 0;
  call_batched(path.table, PATH_FROM(2), &to_query);
  after_query_fails();
  assert(solutions == two_and_three);
  assert(negation_holds(PATH_FROM(4)) && !negation_holds(PATH_FROM(3)));
  stst_close(space);
  assert(pins == 0 && copies == 0);
  return 0;
}
