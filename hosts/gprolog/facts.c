/* Dynamic predicates that tables follow. Every call of one, and every change, passes one of four
 * functions of GNU Prolog, in compiled code too. The linker sends those here; stst-gplc names them. */

#include "facts.h"

#include <stdlib.h>

#include "space.h"

/* A followed dynamic predicate, or a monotonic table. */
typedef struct followed {
  struct followed *same_name;
  int arity;
  stst_table table;
  bool is_dynamic, is_monotonic;
} followed;

static struct {
  followed **items;
  size_t length, capacity;
} by_name;

bool derives_facts;

void *__real_Pl_Add_Dynamic_Clause(PlTerm head, PlTerm body, int at_start, int checks, int file);
void __real_Pl_Delete_Dynamic_Clause(void *clause);
void *__real_Pl_Update_Dynamic_Pred(int name, int arity, int what, int file);
void *__real_Pl_Scan_Dynamic_Pred(int name, int arity, void *clauses, PlTerm first, void *next,
                                  int kind, int size, PlTerm *saved);
void Pl_Copy_Clause_To_Heap(void *clause, PlTerm *head, PlTerm *body);
int Pl_Get_Current_Bip(int *arity);

static followed *find(int name, int arity) {
  followed *found = (size_t)name < by_name.length ? by_name.items[name] : NULL;
  while (found && found->arity != arity) found = found->same_name;
  return found;
}

static const followed *find_dynamic(int name, int arity) {
  const followed *found = find(name, arity);
  return found && found->is_dynamic ? found : NULL;
}

/* A predicate that has never had a clause is not scanned, so its calls would go unseen. */
static void ensure_scanning(int name, int arity) {
  PlTerm arguments[MAX_ARITY], truth = Pl_Mk_Atom(Pl_Atom_True());
  for (int i = 0; i < arity; i++) arguments[i] = Pl_Mk_Variable();
  PlTerm head = Pl_Mk_Callable(name, arity, arguments);
  __real_Pl_Delete_Dynamic_Clause(__real_Pl_Add_Dynamic_Clause(head, truth, false, false, -1));
}

PlBool gprolog_note_followed(PlLong name, PlLong arity, PlLong table, PlLong is_dynamic,
                             PlLong is_monotonic) {
  if (!HOST_RESERVE(by_name.items, by_name.capacity, (size_t)name + 1)) no_memory();
  while (by_name.length <= (size_t)name) by_name.items[by_name.length++] = NULL;
  followed *found = find(name, arity);
  if (!found) {
    if (!(found = malloc(sizeof *found))) no_memory();
    found->same_name = by_name.items[name];
    by_name.items[name] = found;
  }
  *found = (followed){found->same_name, arity, table, is_dynamic, is_monotonic};
  if (is_dynamic) ensure_scanning(name, arity);
  return PL_TRUE;
}

/* Succeeds in an update, for a goal whose further answers the library will pass on. */
PlBool gprolog_awaitable(PlLong name, PlLong arity, PlLong *table) {
  const followed *found = find(name, arity);
  if (!found || !found->is_monotonic) return PL_FALSE;
  unwind();
  *table = found->table;
  return host_owner(&gprolog) == STST_UPDATE_RUN;
}

/* NULL, which stands for any arguments, if they cannot be tokens. */
static const stst_token *tokens_of(const PlTerm *arguments, int arity) {
  return try_flatten(arguments, arity, &gprolog.tokens) ? gprolog.tokens.items : NULL;
}

static void note_reading(int name, int arity, const PlTerm *arguments) {
  const followed *facts = find_dynamic(name, arity);
  if (!facts) return;
  if (derives_facts) {
    derives_facts = false;
    return;
  }
  unwind();
  const stst_token *tokens = tokens_of(arguments, arity);
  size_t length = gprolog.tokens.length;
  CHECKED(stst_read_facts(gprolog.space, host_owner(&gprolog), facts->table, tokens, length));
}

/* A call has a name, and its arguments in `saved`. clause/2 and retract/1 have the head there. */
void *__wrap_Pl_Scan_Dynamic_Pred(int name, int arity, void *clauses, PlTerm first, void *next,
                                  int kind, int size, PlTerm *saved) {
  if (by_name.length > 0 && gprolog.depth > 0) {
    int read_name = name, read_arity = arity, unused;
    const PlTerm *arguments = name < 0 ? Pl_Rd_Callable(*saved, &read_name, &read_arity) : saved;
    if (name >= 0 || (find(read_name, read_arity) &&
                      strncmp(Pl_Atom_Name(Pl_Get_Current_Bip(&unused)), "retract", 7) != 0))
      note_reading(read_name, read_arity, arguments);
  }
  return __real_Pl_Scan_Dynamic_Pred(name, arity, clauses, first, next, kind, size, saved);
}

/* STST_UPDATE can wait until a table is next called. */
static void report(const followed *facts, const stst_token *tokens, uint32_t how, PlTerm culprit) {
  size_t length = tokens ? gprolog.tokens.length : 0;
  stst_status status =
      UNCHECKED(stst_change(gprolog.space, facts->table, tokens, length, tokens ? how : STST_CHANGED));
  if (status == STST_ERROR_STATE) {
    PlTerm parts[] = {atom("update"), atom("variant"), culprit};
    throw_with_cause(compound("permission_error", 3, parts));
  }
  check(status);
}

static void note_change(PlTerm head, PlTerm body, uint32_t how) {
  int name, arity;
  const PlTerm *arguments = Pl_Rd_Callable_Check(head, &name, &arity);
  const followed *facts = find_dynamic(name, arity);
  if (!facts) return;
  unwind();
  bool is_fact = Pl_Builtin_Atom(body) && Pl_Rd_Atom(body) == Pl_Atom_True();
  report(facts, tokens_of(arguments, arity), is_fact ? how : STST_CHANGED, head);
}

void *__wrap_Pl_Add_Dynamic_Clause(PlTerm head, PlTerm body, int at_start, int checks, int file) {
  if (by_name.length > 0) note_change(head, body, STST_ADDED);
  return __real_Pl_Add_Dynamic_Clause(head, body, at_start, checks, file);
}

void __wrap_Pl_Delete_Dynamic_Clause(void *clause) {
  if (by_name.length > 0) {
    PlTerm head, body;
    Pl_Copy_Clause_To_Heap(clause, &head, &body);
    note_change(head, body, STST_REMOVED);
  }
  __real_Pl_Delete_Dynamic_Clause(clause);
}

/* It removes all the clauses, or those of a file, and gives NULL if the predicate is gone too. */
void *__wrap_Pl_Update_Dynamic_Pred(int name, int arity, int what, int file) {
  const followed *facts = find_dynamic(name, arity);
  if (facts) {
    unwind();
    PlTerm indicator[] = {Pl_Mk_Atom(name), Pl_Mk_Integer(arity)};
    report(facts, NULL, STST_CHANGED, compound("/", 2, indicator));
  }
  void *predicate = __real_Pl_Update_Dynamic_Pred(name, arity, what, file);
  if (facts && predicate) ensure_scanning(name, arity);
  return predicate;
}
