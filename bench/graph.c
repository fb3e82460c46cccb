/* The graphs, and the terms that name their nodes. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"

/* SplitMix64: a bijection, so distinct nodes get distinct numbers. */
static uint64_t scramble(uint64_t word) {
  word = (word + 1) * 0x9e3779b97f4a7c15u;
  word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9u;
  word = (word ^ word >> 27) * 0x94d049bb133111ebu;
  return word ^ word >> 31;
}

static void add(Graph *graph, uint32_t from, uint32_t to) {
  graph->edges[graph->edge_count++] = (Edge){from, to};
}

static void add_both_ways(Graph *graph, uint32_t a, uint32_t b) {
  add(graph, a, b);
  add(graph, b, a);
}

/* The first five are those of tools/workload.py, edge for edge. */
static void make_edges(Graph *graph, const char *shape, uint32_t n) {
  bool grid = !strcmp(shape, "grid"), pyramid = !strcmp(shape, "pyramid");
  uint64_t nodes = grid ? (uint64_t)n * n : pyramid ? 2 * (uint64_t)n : n;
  if (nodes > 1u << 28) fail("a graph may have at most 2^28 nodes");
  graph->nodes = (uint32_t)nodes;
  graph->edges = allocate(4 * nodes, sizeof(Edge));
  if (!strcmp(shape, "chain") || !strcmp(shape, "cycle")) {
    for (uint32_t i = 1; i < n; i++) add(graph, i, i + 1);
    if (!strcmp(shape, "cycle")) add(graph, n, 1);
  } else if (!strcmp(shape, "tree")) {
    for (uint32_t child = 2; child < n; child++) add(graph, child / 2, child);
  } else if (grid) {
    for (uint32_t i = 1; i <= nodes; i++) {
      if (i % n) add_both_ways(graph, i, i + 1);
    }
    for (uint32_t column = 1; column <= n; column++) {
      for (uint32_t i = column; i + n <= nodes; i += n) add_both_ways(graph, i, i + n);
    }
  } else if (pyramid) {
    for (uint32_t i = 1; i < nodes; i++) {
      if (i % 2) add(graph, i, i + 1);
      if (i + 2 <= nodes) add(graph, i, i + 2);
    }
  } else if (!strcmp(shape, "random") || !strcmp(shape, "random2")) {
    /* With one random successor, a node reaches about sqrt(n) others. With two, most of them. */
    for (uint32_t i = 1; i <= n; i++) {
      add(graph, i, 1 + (uint32_t)(scramble(i) % n));
      if (!strcmp(shape, "random2")) add(graph, i, 1 + (uint32_t)(scramble(n + i) % n));
    }
  } else {
    fail("unknown graph '%s'", shape);
  }
}

static void list_successors(Graph *graph) {
  graph->first = allocate(graph->nodes + 3, sizeof(uint32_t));
  graph->successors = allocate(graph->edge_count, sizeof(uint32_t));
  for (size_t i = 0; i < graph->edge_count; i++) graph->first[graph->edges[i].from + 2]++;
  for (uint32_t node = 1; node <= graph->nodes + 1; node++) {
    graph->first[node + 1] += graph->first[node];
  }
  for (size_t i = 0; i < graph->edge_count; i++) {
    graph->successors[graph->first[graph->edges[i].from + 1]++] = graph->edges[i].to;
  }
}

/* Keys look like the addresses that engines use. */
static uint64_t address(uint64_t number) { return 0x7f3a5c000000u + 48 * number; }

/* n(N, p(N mod 97, N div 97), l(a, l(b, l(N mod 5, c))), i(k(N), w(a, b, c), d(a))) */
static void nested_term(uint32_t node, stst_token *term) {
  stst_token a = stst_atom(address(1)), b = stst_atom(address(2)), c = stst_atom(address(3));
  stst_token l = stst_functor(address(4), 2), number = stst_integer(node);
  const stst_token tokens[MOST_NODE_TOKENS] = {
      stst_functor(address(5), 4), number,
      stst_functor(address(6), 2), stst_integer(node % 97), stst_integer(node / 97),
      l, a, l, b, l, stst_integer(node % 5), c,
      stst_functor(address(7), 3), stst_functor(address(8), 1), number,
      stst_functor(address(9), 3), a, b, c,
      stst_functor(address(10), 1), a};
  memcpy(term, tokens, sizeof tokens);
}

static void name_nodes(Graph *graph, const char *naming) {
  bool nested = !strcmp(naming, "nested");
  graph->width = nested ? MOST_NODE_TOKENS : 1;
  graph->key = nested;
  graph->terms = allocate((graph->nodes + 1) * graph->width, sizeof(stst_token));
  for (uint32_t node = 1; node <= graph->nodes; node++) {
    stst_token *term = &graph->terms[node * graph->width];
    if (nested) {
      nested_term(node, term);
    } else if (!strcmp(naming, "integers")) {
      *term = stst_integer(node);
    } else if (!strcmp(naming, "shuffled")) {
      stst_token *other = &graph->terms[1 + scramble(node) % node];
      *term = *other;
      *other = stst_integer(node);
    } else if (!strcmp(naming, "atoms")) {
      *term = stst_atom(address(8 * (uint64_t)node + scramble(node) % 8));
    } else if (!strcmp(naming, "random64")) {
      *term = stst_integer((int64_t)scramble(node));
    } else {
      fail("unknown kind of nodes '%s'", naming);
    }
  }
}

static void index_nodes(Graph *graph) {
  size_t size = 2;
  for (graph->shift = 63; size < 4 * (size_t)graph->nodes; size *= 2) graph->shift--;
  /* Probing runs on past the end, rather than wrapping round. */
  graph->slots = allocate(size + graph->nodes + 1, sizeof(uint32_t));
  for (uint32_t node = 1; node <= graph->nodes; node++) {
    size_t slot = first_slot(graph, graph->terms[node * graph->width + graph->key].value);
    while (graph->slots[slot]) slot++;
    graph->slots[slot] = node;
  }
}

Graph make_graph(const char *shape, uint32_t size, const char *naming) {
  Graph graph = {0};
  make_edges(&graph, shape, size);
  list_successors(&graph);
  name_nodes(&graph, naming);
  if (strcmp(naming, "integers")) index_nodes(&graph);
  return graph;
}

/* Recurses only as deep as nested_term nests. Gives the token after the term. */
static const stst_token *print_term(const stst_token *term) {
  stst_token head = *term++;
  if (head.kind == STST_INTEGER) {
    printf("%" PRId64, stst_integer_value(head));
  } else {
    printf("a%" PRIu64, (head.value - address(0)) / 48);
  }
  for (uint32_t nth = 0; nth < head.size; nth++) {
    putchar(nth ? ',' : '(');
    term = print_term(term);
  }
  if (head.size) putchar(')');
  return term;
}

void print_facts(const Graph *graph) {
  for (size_t i = 0; i < graph->edge_count; i++) {
    printf("edge(f(");
    print_term(&graph->terms[graph->edges[i].from * graph->width]);
    printf("), f(");
    print_term(&graph->terms[graph->edges[i].to * graph->width]);
    printf(")).\n");
  }
}
