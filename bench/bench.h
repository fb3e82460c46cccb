/* What the parts of stst-bench share. */
#ifndef BENCH_H
#define BENCH_H

#include <stdbool.h>

#include "stst.h"

/* measure.c: the space under test, and the clock and memory readings around it. */

extern stst_space *space;

_Noreturn void fail(const char *format, ...);
_Noreturn void fail_in_library(void);
void *allocate(size_t count, size_t size);

static inline stst_status must(stst_status status) {
  if (status < 0) fail_in_library();
  return status;
}

stst_table new_table(uint32_t arity, uint32_t mode);
void start_measuring(void);
void restart_clock(void);
/* Prints the readings since start_measuring, and the space's statistics. */
void report(void);

/* graph.c: edge/2, with its index on the first argument. */

enum { MOST_NODE_TOKENS = 21 };

typedef struct {
  uint32_t from, to;
} Edge;

typedef struct {
  uint32_t nodes; /* numbered from 1 */
  size_t edge_count;
  Edge *edges;          /* in the order of the facts */
  uint32_t *first;      /* a node's successors start at successors[first[node]] */
  uint32_t *successors;
  size_t width;         /* tokens per node */
  stst_token *terms;    /* a node's term starts at terms[node * width] */
  size_t key;           /* which of those tokens the index is on */
  uint32_t *slots;      /* the index: a hash table of nodes, or NULL if terms are their numbers */
  unsigned shift;
} Graph;

Graph make_graph(const char *shape, uint32_t size, const char *naming);
void print_facts(const Graph *graph);

static inline size_t first_slot(const Graph *graph, uint64_t value) {
  return value * 0x9e3779b97f4a7c15u >> graph->shift;
}

/* The node whose term this is, or 0. */
static inline uint32_t find_node(const Graph *graph, const stst_token *term, size_t width) {
  if (!graph->slots) return (uint32_t)term->value;
  uint64_t value = term[graph->key].value;
  for (size_t slot = first_slot(graph, value); graph->slots[slot]; slot++) {
    const stst_token *known = &graph->terms[graph->slots[slot] * width];
    if (known[graph->key].value == value && !memcmp(known, term, width * sizeof *term)) {
      return graph->slots[slot];
    }
  }
  return 0;
}

/* path.c, sharing.c and scaling.c: each runs one row and prints its figures. */

void run_path(const char *program, const Graph *graph, const char *query, uint32_t mode);
void run_sharing(uint32_t threads, int64_t subgoals, int64_t answers_each, int64_t passes);
void run_scaling(const char *name, uint32_t size, uint32_t mode);

#endif
