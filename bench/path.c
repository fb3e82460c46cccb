/* The paper's path/2 programs, compiled by hand for any call, and evaluated by tabled resolution
 * under the library's scheduler, locally. The base clause comes first or last:
 *
 *   path(f(X),f(Z)) :- edge(f(X),f(Z)).
 *   path(f(X),f(Z)) :- path(f(X),f(Y)), edge(f(Y),f(Z)).    % left
 *   path(f(X),f(Z)) :- edge(f(X),f(Y)), path(f(Y),f(Z)).    % right
 *   path(f(X),f(Z)) :- path(f(X),f(Y)), path(f(Y),f(Z)).    % double
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"

#define INLINE static inline __attribute__((always_inline))

enum { FREE = 0, F = 0xf, BATCH = 512 };

typedef enum { LEFT, RIGHT, DOUBLE } Recursion;

/* A running call path(f(x),f(z)). Its arguments are nodes, or FREE. */
typedef struct {
  stst_frame frame;
  stst_generator generator;
  uint32_t x, z;
} Subgoal;

/* What is left of a clause after a call of path/2. */
typedef struct Continuation {
  enum { THEN_COUNT, THEN_EDGE, THEN_PATH, THEN_ANSWER } then;
  uint32_t x; /* THEN_ANSWER: the value of X */
  union {
    Subgoal owner;
    struct Continuation *next_free;
  };
} Continuation;

static Graph graph;
static stst_table table;
static Recursion recursion;
static bool base_first;
static uint64_t solutions;
static Continuation *free_continuations;

/* Answers on their way to a generator. No call of path/2 is made while any wait here. */
static stst_token output[BATCH + 2 * MOST_NODE_TOKENS];

typedef struct {
  stst_token *end;
  size_t count;
} Answers;

static void call_path(uint32_t x, uint32_t z, const Continuation *continuation);

INLINE const stst_token *term_of(uint32_t node, size_t width) { return &graph.terms[node * width]; }

INLINE stst_token *put(stst_token *to, const stst_token *term, size_t width) {
  memcpy(to, term, width * sizeof *term);
  return to + width;
}

INLINE void flush(Answers *answers, const Subgoal *owner) {
  if (answers->count) {
    size_t length = (size_t)(answers->end - output);
    must(stst_insert_answers(space, owner->frame, output, length, answers->count));
  }
  *answers = (Answers){output, 0};
}

INLINE void answer(Answers *answers, const Subgoal *owner, const stst_token *x, const stst_token *z,
                   size_t width) {
  if (owner->x == FREE) answers->end = put(answers->end, x, width);
  if (owner->z == FREE) answers->end = put(answers->end, z, width);
  answers->count++;
  if (answers->end >= output + BATCH) flush(answers, owner);
}

/* edge(f(Y),f(Z)) as the last goal of a clause. */
INLINE void last_edge(Answers *answers, const Subgoal *owner, const stst_token *x, uint32_t y,
                      size_t width) {
  for (uint32_t at = graph.first[y], end = graph.first[y + 1]; at < end; at++) {
    uint32_t z = graph.successors[at];
    if (owner->z == FREE || owner->z == z) answer(answers, owner, x, term_of(z, width), width);
  }
}

/* Runs THEN_EDGE or THEN_ANSWER with each of `count` answers. */
INLINE void finish_clause(const Continuation *continuation, const stst_token *input, size_t count,
                          size_t width) {
  const Subgoal owner = continuation->owner;
  Answers answers = {output, 0};
  if (continuation->then == THEN_EDGE) {
    size_t skip = owner.x == FREE ? width : 0;
    for (; count--; input += skip + width) {
      last_edge(&answers, &owner, input, find_node(&graph, input + skip, width), width);
    }
  } else {
    const stst_token *x = term_of(continuation->x, width);
    for (; count--; input += width) answer(&answers, &owner, x, input, width);
  }
  flush(&answers, &owner);
}

/* Runs THEN_PATH with each answer. Its calls nest, so it has a buffer of its own. */
static stst_status call_with_each(stst_cursor *cursor, const Subgoal *owner) {
  stst_token input[2 * MOST_NODE_TOKENS];
  size_t length, count, width = graph.width, skip = owner->x == FREE ? width : 0;
  Continuation next = {.then = THEN_ANSWER, .x = owner->x, .owner = *owner};
  stst_status status;
  while ((status = must(stst_next_answers(space, cursor, input, 2 * MOST_NODE_TOKENS, &length,
                                          &count))) == STST_OK) {
    for (const stst_token *at = input; count--; at += skip + width) {
      if (skip) next.x = find_node(&graph, at, width);
      call_path(find_node(&graph, at + skip, width), owner->z, &next);
    }
  }
  return status;
}

/* Runs a continuation with each answer that a cursor has now. */
static stst_status consume(stst_cursor *cursor, const Continuation *continuation) {
  static stst_token input[BATCH];
  if (continuation->then == THEN_PATH) return call_with_each(cursor, &continuation->owner);
  size_t length, count;
  stst_status status;
  while ((status = must(stst_next_answers(space, cursor, input, BATCH, &length, &count))) ==
         STST_OK) {
    if (continuation->then == THEN_COUNT) {
      solutions += count;
    } else if (graph.width == 1) {
      finish_clause(continuation, input, count, 1);
    } else {
      finish_clause(continuation, input, count, graph.width);
    }
  }
  return status;
}

static void base_clause(const Subgoal *goal) {
  Answers answers = {output, 0};
  size_t width = graph.width;
  if (goal->x != FREE) last_edge(&answers, goal, term_of(goal->x, width), goal->x, width);
  for (size_t i = 0; goal->x == FREE && i < graph.edge_count; i++) {
    Edge edge = graph.edges[i];
    if (goal->z == FREE || goal->z == edge.to) {
      answer(&answers, goal, term_of(edge.from, width), term_of(edge.to, width), width);
    }
  }
  flush(&answers, goal);
}

static void recursive_clause(const Subgoal *goal) {
  Continuation rest = {.then = THEN_ANSWER, .x = goal->x, .owner = *goal};
  if (recursion != RIGHT) {
    rest.then = recursion == LEFT ? THEN_EDGE : THEN_PATH;
    call_path(goal->x, FREE, &rest);
  } else if (goal->x != FREE) {
    for (uint32_t at = graph.first[goal->x]; at < graph.first[goal->x + 1]; at++) {
      call_path(graph.successors[at], goal->z, &rest);
    }
  } else {
    for (size_t i = 0; i < graph.edge_count; i++) {
      rest.x = graph.edges[i].from;
      call_path(graph.edges[i].to, goal->z, &rest);
    }
  }
}

static void try_clause(const Subgoal *goal, int nth) {
  if (must(stst_running(space, goal->generator)) == STST_OK) {
    ((nth == 0) == base_first ? base_clause : recursive_clause)(goal);
  }
}

static void suspend(stst_cursor cursor, const Continuation *continuation) {
  if (!free_continuations) {
    Continuation *block = allocate(BATCH, sizeof *block);
    for (int i = 1; i < BATCH; i++) block[i - 1].next_free = &block[i];
    free_continuations = block;
  }
  Continuation *copy = free_continuations;
  stst_generator owner = continuation->owner.generator;
  if (must(stst_suspend(space, owner, cursor, (uintptr_t)copy, NULL)) == STST_OK) {
    free_continuations = copy->next_free;
    *copy = *continuation;
  }
}

/* Nothing here cuts, so the only clauses that a loop is given are its own generator's. */
static void run_loop(const Subgoal *goal) {
  for (;;) {
    stst_task task;
    must(stst_next_task(space, goal->generator, &task));
    Continuation *continuation = (Continuation *)(uintptr_t)task.word;
    if (task.kind == STST_RUN_CLAUSES) {
      try_clause(goal, 0);
      try_clause(goal, 1);
    } else if (task.kind == STST_RESUME) {
      consume(&task.consumer, continuation);
    } else if (task.kind == STST_DROP) {
      continuation->next_free = free_continuations;
      free_continuations = continuation;
    } else {
      return;
    }
  }
}

static stst_call_info start_call(uint32_t x, uint32_t z) {
  static stst_token tokens[2 + 2 * MOST_NODE_TOKENS];
  stst_token *end = tokens;
  uint32_t arguments[] = {x, z}, variables = 0;
  for (int nth = 0; nth < 2; nth++) {
    *end++ = stst_functor(F, 1);
    if (arguments[nth] == FREE) {
      *end++ = stst_variable(variables++);
    } else {
      end = put(end, term_of(arguments[nth], graph.width), graph.width);
    }
  }
  stst_call_info call;
  must(stst_call(space, table, tokens, (size_t)(end - tokens), &call));
  return call;
}

static void call_path(uint32_t x, uint32_t z, const Continuation *continuation) {
  stst_call_info call = start_call(x, z);
  if (call.role == STST_GENERATOR) {
    run_loop(&(Subgoal){call.frame, call.generator, x, z});
    /* That generator may have converted the one whose clause called it. */
    if (must(stst_running(space, continuation->owner.generator)) == STST_PRUNED) return;
  }
  if (consume(&call.cursor, continuation) == STST_WAIT) suspend(call.cursor, continuation);
}

static const Continuation query = {.then = THEN_COUNT, .owner.generator = STST_QUERY};

/* Batched: path(f(1),_), path(f(2),_), ... each stop after their first clause, and the general
 * call comes. Then, youngest first, each goes on and all its answers are read. */
static void specifics_then_general(void) {
  stst_call_info *calls = allocate(graph.nodes + 1, sizeof *calls);
  for (uint32_t x = 1; x <= graph.nodes; x++) {
    stst_task task;
    calls[x] = start_call(x, FREE);
    must(stst_next_task(space, calls[x].generator, &task));
    try_clause(&(Subgoal){calls[x].frame, calls[x].generator, x, FREE}, 0);
  }
  call_path(FREE, FREE, &query);
  for (uint32_t x = graph.nodes; x >= 1; x--) {
    Subgoal goal = {calls[x].frame, calls[x].generator, x, FREE};
    try_clause(&goal, 1);
    run_loop(&goal);
    if (consume(&calls[x].cursor, &query) == STST_WAIT) suspend(calls[x].cursor, &query);
  }
  free(calls);
}

void run_path(const char *program, const Graph *edges, const char *goal, uint32_t mode) {
  static const char *const programs[] = {"left_first", "left_last",    "right_first",
                                         "right_last", "double_first", "double_last"};
  int known = 0;
  while (known < 6 && strcmp(program, programs[known])) known++;
  if (known == 6) fail("unknown program '%s'", program);
  recursion = (Recursion)(known / 2);
  base_first = known % 2;
  graph = *edges;

  start_measuring();
  table = new_table(2, mode);
  if (!strcmp(goal, "general")) {
    call_path(FREE, FREE, &query);
  } else if (!strcmp(goal, "to-first")) {
    call_path(FREE, 1, &query);
  } else if (!strcmp(goal, "specifics")) {
    if (!base_first) fail("--query specifics needs a program whose recursive clause is last");
    specifics_then_general();
  } else {
    fail("unknown query '%s'", goal);
  }
  report();
  printf("answers: %" PRIu64 "\n", solutions);
}
