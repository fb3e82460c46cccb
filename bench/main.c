/* stst-bench runs one row of the benchmarks; bench/run.py runs them all. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"

static const char usage[] =
    "usage: stst-bench PROGRAM GRAPH SIZE [--mode M] [--nodes N] [--query Q] [--facts]\n"
    "       stst-bench scaling SHAPE SIZE [--mode M]\n"
    "       stst-bench shared THREADS SUBGOALS ANSWERS_EACH PASSES\n"
    "  PROGRAM  left_first left_last right_first right_last double_first double_last\n"
    "  GRAPH    chain cycle grid pyramid tree random random2\n"
    "  --mode   retroactive (default) subsumptive variant\n"
    "  --nodes  integers (default) shuffled atoms random64 nested\n"
    "  --query  general: path(f(X),f(Y)) (default); to-first: path(f(X),f(1));\n"
    "           specifics: one suspended call per node, then the general one\n"
    "  --facts  print edge/2 as Prolog text, and run nothing\n"
    "  SHAPE    generators-first generators-second waiting-consumers general-call\n"
    "           many-subgoals small-tables later-argument\n";

static const char *words[3], *mode_name = "retroactive", *naming = "integers", *query = "general";
static bool facts_only;
static uint32_t size, mode;
static Graph graph;

static uint32_t parse_size(const char *word) {
  char *end;
  unsigned long long number = strtoull(word, &end, 10);
  if (*end || number < 1 || number > UINT32_MAX) fail("'%s' is not a size", word);
  return (uint32_t)number;
}

static void parse_arguments(int count, char **arguments) {
  int given = 0;
  for (int i = 1; i < count; i++) {
    const char *word = arguments[i];
    const char **option = !strcmp(word, "--mode")    ? &mode_name
                          : !strcmp(word, "--nodes") ? &naming
                          : !strcmp(word, "--query") ? &query
                                                     : NULL;
    if (!strcmp(word, "--help")) {
      fputs(usage, stdout);
      exit(0);
    } else if (!strcmp(word, "--facts")) {
      facts_only = true;
    } else if (option) {
      if (++i == count) fail("%s needs a value", word);
      *option = arguments[i];
    } else if (word[0] != '-' && given < 3) {
      words[given++] = word;
    } else {
      fail("unexpected '%s'\n%s", word, usage);
    }
  }
  if (given < 3) fail("too few arguments\n%s", usage);

  size = parse_size(words[2]);
  mode = !strcmp(mode_name, "variant")       ? STST_VARIANT
         : !strcmp(mode_name, "subsumptive") ? STST_SUBSUMPTIVE
         : !strcmp(mode_name, "retroactive") ? STST_RETROACTIVE
                                             : 0;
  if (!mode) fail("unknown mode '%s'", mode_name);
}

static void *run_on_graph(void *unused) {
  run_path(words[0], &graph, query, mode);
  return unused;
}

int main(int count, char **arguments) {
  if (count == 6 && !strcmp(arguments[1], "shared")) {
    run_sharing(parse_size(arguments[2]), parse_size(arguments[3]), parse_size(arguments[4]),
                parse_size(arguments[5]));
    return 0;
  }
  parse_arguments(count, arguments);
  if (!strcmp(words[0], "scaling")) {
    run_scaling(words[1], size, mode);
    return 0;
  }
  graph = make_graph(words[1], size, naming);
  if (facts_only) {
    print_facts(&graph);
    return 0;
  }
  /* Variant calls nest on the C stack, as deep as the graph has nodes. */
  pthread_attr_t attributes;
  pthread_t thread;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, (8 << 20) + (size_t)graph.nodes * 4096);
  if (pthread_create(&thread, &attributes, run_on_graph, NULL)) fail("no memory for the stack");
  return pthread_join(thread, NULL);
}
