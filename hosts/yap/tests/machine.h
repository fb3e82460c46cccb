/* What the suite needs of an engine: terms as text, and the steps of YAP's tabling instructions. */

#ifndef MACHINE_H
#define MACHINE_H

#include "absmi.h"

/* ---- main.c ---- */

void check(int passed, const char *what, const char *file, int line);
void check_text(const char *got, const char *want, const char *file, int line);
void run_scenario(void (*scenario)(void));

#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)
#define CHECK_TEXT(got, want) check_text(got, want, __FILE__, __LINE__)

/* The statement must raise an error whose message holds `words`. */
#define CHECK_RAISES(statement, words)                                                 \
  do {                                                                                 \
    sigjmp_buf outer;                                                                  \
    memcpy(outer, LOCAL_RestartEnv, sizeof outer);                                     \
    last_error[0] = '\0';                                                              \
    if (!sigsetjmp(LOCAL_RestartEnv, 0)) statement;                                    \
    memcpy(LOCAL_RestartEnv, outer, sizeof outer);                                     \
    check(last_error[0] && strstr(last_error, words), #statement, __FILE__, __LINE__); \
  } while (0)

/* ---- terms.c ---- */

/* Reads "f(X),[1|T],2.5" into `terms`. A repeated variable is a chain of references. */
size_t parse_terms(const char *text, CELL *terms);
/* Writes terms in the same form, with variables A, B, ... in order of occurrence. */
void print_terms(FILE *out, const CELL *terms, size_t count);
CELL make_compound(const char *name, size_t arity, const CELL *arguments);
CELL make_pair(CELL head, CELL tail);
CELL make_boxed(CELL kind, CELL bits);
long count_holds(void);

/* ---- machine.c ---- */

/* A tabled call. `state` is what subgoal_search said; a loader has no choice point. */
typedef struct {
  sg_fr_ptr sg_fr;
  subgoal_state state;
  CELL *subs_ptr;
  choiceptr cp;
} node;

extern int holds_fail, stack_growths, stack_can_grow;

void start_machine(void);
yamop *declare(const char *name, int arity, uint32_t checks);
yamop *declare_moded(const char *name, int arity, int *modes);
choiceptr push_choice_point(void);
CELL *push_environment(choiceptr barrier);
void undo_bindings(void);

/* The call whose arguments are in XREGS, or in the text. */
node call_registers(yamop *code);
node call(yamop *code, const char *arguments);

/* Binds a generator's variables and stores the answer. True if it is new. */
int answer_terms(node generator, const CELL *terms);
int answer(node generator, const char *bindings);

/* Each of these gives the answers that it read, as "1,a;2,b;". */
const char *try_answers(node generator);
const char *consume(node consumer);
const char *load(node loader);

void complete_component(node leader);
void cut(node oldest);

/* Makes a call, gives it one answer, and completes it. */
void tabulate(yamop *code, const char *arguments, const char *bindings);

/* The term that the first variable of a complete call gets from its first answer. */
CELL first_binding(yamop *code, const char *arguments);

/* The slot that a clause's _save_b_y and _commit_b_y name. */
enum { SAVED_B = -5 };

/* Enters a clause whose instructions after the present call are `rest`. `generator` is the one
 * whose clause it is, or NULL. */
void enter_clause(const node *generator, const OPCODE *rest, size_t count);
#define ENTER_CLAUSE(generator, ...) \
  enter_clause(generator, (OPCODE[]){__VA_ARGS__}, sizeof((OPCODE[]){__VA_ARGS__}) / sizeof(OPCODE))

/* Leaves no stale pointer in the registers, the heap or the stack above the root choice point. */
void clear_stacks(void);

stst_statistics space_statistics(void);

/* ---- The scenarios ---- */

void test_terms(void);
void test_tables(void);
void test_retroactive(void);
void test_cuts(void);
void test_modes(void);
void test_known(void);

/* These need the features that plain/tries.c switches off. */
void test_abolish(void);
void test_kept(void);
void test_guards(void);
void test_catch(void);
void test_files(void);
void test_changes(void);
void test_order(void);

#endif
