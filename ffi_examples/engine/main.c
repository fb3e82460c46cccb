/* The command line of stst-engine. */
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "abolish.h"
#include "arithmetic.h"
#include "builtins.h"
#include "consult.h"
#include "control.h"
#include "database.h"
#include "declarations.h"
#include "directives.h"
#include "findall.h"
#include "library.h"
#include "modes.h"
#include "negation.h"
#include "parser.h"
#include "report.h"
#include "saved.h"
#include "space.h"
#include "tabling.h"
#include "text.h"
#include "updates.h"
#include "writer.h"

static const char usage[] =
    "Usage: stst-engine [OPTION]... FILE... [-g GOAL]\n"
    "Loads Prolog files, and prints each solution of GOAL on a line.\n"
    "A program with an initialization directive needs no GOAL.\n"
    "\n"
    "  -g, --goal GOAL      the query; several run in turn, on the same tables\n"
    "  --mode MODE          of `:- table`: variant, subsumptive or retroactive (default)\n"
    "  --scheduling KIND    batched (default) or local\n"
    "  --count              print only the number of solutions\n"
    "  --stats              print the time and the statistics of the tables\n"
    "  --report             print each table's size, with advice, at the end or after an error\n"
    "  --table-limit BYTES  the most memory for tables; K, M or G may follow the number\n"
    "  --table-budget BYTES past this, drop complete subgoals and compute them again if asked\n"
    "  --trace              print calls, conversions and completions on standard error\n"
    "  --dot FILE           draw the tables at the end, for Graphviz\n"
    "  --dependencies FILE  draw which tables call which, for Graphviz\n"
    "  --save-tables FILE   save the complete tables at the end\n"
    "  --load-tables FILE   answer calls from saved tables; may be repeated\n"
    "  --list-tables FILE   print which tables a file holds\n"
    "  --help, --version\n"
    "\n"
    "Exits with 0, with or without solutions, or with 1 after an error.\n";

static struct {
  ARRAY(char *) goals, loads;
  uint64_t table_limit, table_budget;
  const char *dot, *dependencies, *save, *list;
  bool count, stats, report, trace;
} settings;

static uint32_t parse_mode(const char *text) {
  if (mode_named(text)) return mode_named(text);
  die("--mode must be variant, subsumptive or retroactive, not `%s`", text);
}

static bool parse_batched(const char *text) {
  if (!strcmp(text, "batched")) return true;
  if (!strcmp(text, "local")) return false;
  die("--scheduling must be batched or local, not `%s`", text);
}

static uint64_t parse_bytes(const char *option, const char *text) {
  char *end;
  errno = 0;
  uint64_t count = strtoull(text, &end, 10);
  int shift = *end == 'K' ? 10 : *end == 'M' ? 20 : *end == 'G' ? 30 : 0;
  if (!is_digit(*text) || errno || end[shift != 0] || !count || count > UINT64_MAX >> shift) {
    die("%s must be a positive number of bytes, such as 500000 or 64M, not `%s`", option, text);
  }
  return count << shift;
}

static void parse_options(int argc, char **argv) {
  static const struct option options[] = {
      {"goal", required_argument, NULL, 'g'},
      {"mode", required_argument, NULL, 'm'},
      {"scheduling", required_argument, NULL, 's'},
      {"table-limit", required_argument, NULL, 'l'},
      {"table-budget", required_argument, NULL, 'b'},
      {"dot", required_argument, NULL, 'd'},
      {"dependencies", required_argument, NULL, 'D'},
      {"report", no_argument, NULL, 'r'},
      {"save-tables", required_argument, NULL, 'W'},
      {"load-tables", required_argument, NULL, 'R'},
      {"list-tables", required_argument, NULL, 'I'},
      {"count", no_argument, NULL, 'c'},
      {"stats", no_argument, NULL, 'S'},
      {"trace", no_argument, NULL, 't'},
      {"help", no_argument, NULL, 'h'},
      {"version", no_argument, NULL, 'v'},
      {0},
  };
  for (int option; (option = getopt_long(argc, argv, "g:h", options, NULL)) != -1;) {
    switch (option) {
      case 'g': PUSH(settings.goals, optarg); break;
      case 'm': default_mode = parse_mode(optarg); break;
      case 's': batched = parse_batched(optarg); break;
      case 'l': settings.table_limit = parse_bytes("--table-limit", optarg); break;
      case 'b': settings.table_budget = parse_bytes("--table-budget", optarg); break;
      case 'd': settings.dot = optarg; break;
      case 'D': settings.dependencies = optarg; break;
      case 'r': settings.report = true; break;
      case 'W': settings.save = optarg; break;
      case 'R': PUSH(settings.loads, optarg); break;
      case 'I': settings.list = optarg; break;
      case 'c': settings.count = true; break;
      case 'S': settings.stats = true; break;
      case 't': settings.trace = true; break;
      case 'h':
        fputs(usage, stdout);
        exit(0);
      case 'v':
        printf("stst-engine %u.%u.%u\n", stst_version() / 1000000, stst_version() / 1000 % 1000,
               stst_version() % 1000);
        exit(0);
      default:
        die("see stst-engine --help");
    }
  }
}

static double now(void) {
  struct timespec time;
  timespec_get(&time, TIME_UTC);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static void report_once(void) {
  if (settings.report) print_report();
  settings.report = false;
}

int main(int argc, char **argv) {
  setlocale(LC_CTYPE, "C.UTF-8"); /* says which characters are letters, whoever runs this */
  parse_options(argc, argv);
  init_atoms();
  init_arithmetic();
  init_builtins();
  init_control();
  init_findall();
  init_database();
  init_abolish();
  init_modes();
  init_negation();
  init_updates();
  init_report();
  load_library();
  open_space(settings.table_limit, settings.trace);
  atexit(report_once);
  check(stst_set_memory_budget(space, settings.table_budget));
  for (int i = optind; i < argc; i++) consult(argv[i]);
  here = 0;
  if (settings.list) list_tables(settings.list);
  for (size_t i = 0; i < settings.loads.count; i++) load_tables(settings.loads.items[i]);
  if (!settings.goals.count && !settings.list && !has_initialization() && exit_status < 0) {
    die("give a goal with -g; see stst-engine --help");
  }

  double start = now();
  uint64_t total = 0;
  run_initialization(AFTER_LOADING);
  for (size_t i = 0; i < settings.goals.count && exit_status < 0; i++) {
    uint64_t solutions = solve(read_goal(settings.goals.items[i]), !settings.count);
    finish_line();
    if (settings.count) printf("%" PRIu64 "\n", solutions);
    total += solutions;
  }
  run_initialization(AS_MAIN);
  here = 0;
  if (settings.stats) {
    printf("solutions: %" PRIu64 "\nseconds: %.3f\n", total, now() - start);
    print_statistics();
  }
  if (settings.save) save_tables(settings.save);
  if (settings.dot) write_dot(settings.dot);
  if (settings.dependencies) write_dependencies(settings.dependencies);
  report_once();
  stst_close(space);
  if (fflush(stdout) || ferror(stdout)) die("cannot write the output: %s", strerror(errno));
  return exit_status < 0 ? 0 : exit_status;
}
