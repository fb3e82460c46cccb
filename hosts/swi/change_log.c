#include "change_log.h"

#include <pthread.h>

#include "sharing.h"

/* A thread that starts to listen reads the latest changes too, as one may still be under way. */
enum { KEPT_CHANGES = 1 << 12, RECENT_CHANGES = 64 };

typedef enum {
  MADE,
  COMING,    /* SWI-Prolog announces a retract before it removes the clause */
  TENTATIVE, /* in a transaction, whose commit logs it again */
} progress;

typedef struct {
  atom_t clause; /* registered; 0 for all clauses */
  uint32_t id;
  int thread;
  progress progress;
} change;

atomic_uint_least64_t changes_logged;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static change kept[KEPT_CHANGES];
static uint64_t *ends; /* by Id: the number after its latest change, for those who fell behind */
static size_t end_count, end_capacity;

static atom_t retract_action;

static bool know_id(size_t id) {
  if (!HOST_RESERVE(ends, end_capacity, id + 1)) return false;
  while (end_count <= id) ends[end_count++] = 0;
  return true;
}

/* A thread tells its own tables at once. `place` may be NULL. */
static void append(change made, log_place *place) {
  uint64_t number = changes_logged;
  change *slot = &kept[number % KEPT_CHANGES];
  if (made.clause) PL_register_atom(made.clause);
  if (slot->clause) PL_unregister_atom(slot->clause);
  *slot = made;
  if (place && place->heard == number) place->heard++;
  changes_logged = ends[made.id] = number + 1;
  forget_shared_incremental();
}

void start_listening(log_place *place) {
  uint64_t logged = place->transactions > 0 ? place->logged_before : changes_logged;
  if (place->listening) return;
  place->listening = true;
  place->heard = place->heard_before = logged > RECENT_CHANGES ? logged - RECENT_CHANGES : 0;
}

bool hear_changes(void) {
  return PL_call_predicate(NULL, PL_Q_NODEBUG | PL_Q_PASS_EXCEPTION,
                           PL_predicate("hear_changes", 0, "stst"), 0);
}

/* log_change(+Id, +Action, +Clause): Clause may be unbound, for all. */
static foreign_t log_change(term_t id_term, term_t action_term, term_t clause) {
  thread_space *space = current_space();
  change made = {.thread = PL_thread_self()};
  atom_t action = 0;
  int id;
  if (!PL_get_integer_ex(id_term, &id)) return false;
  made.id = id;
  if (PL_get_atom(clause, &made.clause) && space && space->log.transactions > 0) {
    made.progress = TENTATIVE;
  } else if (PL_get_atom(action_term, &action) && action == retract_action) {
    made.progress = COMING;
  }
  pthread_mutex_lock(&lock);
  bool known = know_id(id);
  if (known) append(made, space ? &space->log : NULL);
  pthread_mutex_unlock(&lock);
  return known || PL_resource_error("memory");
}

static bool add_change(term_t list, term_t item, change made) {
  if (!PL_unify_list(list, item, list)) return false;
  if (!made.clause) return PL_unify_term(item, PL_FUNCTOR_CHARS, "all", 1, PL_INT, made.id);
  return PL_unify_term(item, PL_FUNCTOR_CHARS, made.progress == COMING ? "coming" : "made", 2,
                       PL_INT, made.id, PL_ATOM, made.clause);
}

/* Those that other threads have made or, if `tentative`, those of this thread's transaction. */
static bool list_changes(uint64_t first, bool tentative, term_t list, term_t item) {
  if (changes_logged - first > KEPT_CHANGES) {
    for (size_t id = 0; id < end_count; id++)
      if (ends[id] > first && !add_change(list, item, (change){.id = id})) return false;
    first = changes_logged - RECENT_CHANGES;
  }
  for (int thread = PL_thread_self(); first < changes_logged; first++) {
    change made = kept[first % KEPT_CHANGES];
    bool wanted = (made.thread == thread) == tentative && (made.progress == TENTATIVE) == tentative;
    if (wanted && !add_change(list, item, made)) return false;
  }
  return PL_unify_nil(list);
}

/* unheard_changes(-Changes, -End): each is made(Id, Clause), coming(Id, Clause) or all(Id). */
static foreign_t unheard_changes(term_t changes, term_t end) {
  term_t list = PL_copy_term_ref(changes), item = PL_new_term_ref();
  pthread_mutex_lock(&lock);
  bool listed = list && item && PL_unify_uint64(end, changes_logged) &&
                list_changes(current_space()->log.heard, false, list, item);
  pthread_mutex_unlock(&lock);
  return listed;
}

/* heard_changes(+End, +Doubts) */
static foreign_t heard_changes(term_t end, term_t doubts) {
  log_place *place = &current_space()->log;
  uint64_t before = place->heard;
  if (!PL_get_uint64_ex(end, &place->heard)) return false;
  place->in_doubt = !PL_get_nil(doubts);
  place->heard_others |= place->transactions > 0 && place->heard != before;
  return true;
}

static void log_committed(log_place *place) {
  uint64_t first = place->logged_before, end = changes_logged;
  int thread = PL_thread_self();
  if (end - first > KEPT_CHANGES / 2) {
    for (size_t id = 0; id < end_count; id++)
      if (ends[id] > first) append((change){.id = id, .thread = thread}, place);
    return;
  }
  for (; first < end; first++) {
    change made = kept[first % KEPT_CHANGES];
    if (made.thread != thread || made.progress != TENTATIVE) continue;
    made.progress = MADE;
    append(made, place);
  }
}

/* tentative_changes(+Start, -Changes): this thread's, as for unheard_changes/2. */
static foreign_t tentative_changes(term_t start_term, term_t changes) {
  term_t list = PL_copy_term_ref(changes), item = PL_new_term_ref();
  uint64_t start;
  if (!list || !item || !PL_get_uint64_ex(start_term, &start)) return false;
  pthread_mutex_lock(&lock);
  bool listed = list_changes(start, true, list, item);
  pthread_mutex_unlock(&lock);
  return listed;
}

/* enter_transaction(+Bulk, -Outer, -Start): Outer counts those around it. */
static foreign_t enter_transaction(term_t bulk_term, term_t outer, term_t start) {
  thread_space *space;
  int bulk;
  if (!get_space(&space) || !PL_get_bool_ex(bulk_term, &bulk) ||
      !PL_unify_uint64(outer, space->log.transactions) || !PL_unify_uint64(start, changes_logged))
    return false;
  log_place *place = &space->log;
  place->bulk_transactions += bulk;
  if (place->transactions++ > 0) return true;
  space->updates.lags = space->updates.waiting;
  place->logged_before = changes_logged;
  place->heard_before = place->heard;
  follow_transactions(space);
  return true;
}

/* leave_transaction(+Bulk, +Outer, +Committed): does nothing the second time. */
static foreign_t leave_transaction(term_t bulk_term, term_t outer, term_t committed_term) {
  log_place *place = &current_space()->log;
  int bulk, committed;
  if (!PL_get_bool_ex(bulk_term, &bulk) || !PL_get_bool_ex(committed_term, &committed))
    return false;
  if (PL_unify_uint64(outer, place->transactions)) return true;
  place->bulk_transactions -= bulk;
  place->merged = --place->transactions > 0 && (place->merged || committed);
  if (place->transactions > 0) return true;
  pthread_mutex_lock(&lock);
  /* What other threads did meanwhile could not be seen inside, so it is heard again. */
  if (place->heard_others) place->heard = place->heard_before;
  place->heard_others = false;
  if (committed) log_committed(place);
  pthread_mutex_unlock(&lock);
  follow_transactions(current_space());
  return true;
}

/* in_bulk_transaction */
static foreign_t in_bulk_transaction(void) { return current_space()->log.bulk_transactions > 0; }

/* rollback_is_exact: SWI-Prolog forgets an assert if an inner transaction commits its retract. */
static foreign_t rollback_is_exact(void) {
  thread_space *space = current_space();
  return space && space->log.transactions > 0 && !space->log.merged;
}

void install_change_log(void) {
  static const PL_extension predicates[] = {
      {"log_change", 3, log_change, PL_FA_NOTRACE},
      {"unheard_changes", 2, unheard_changes, PL_FA_NOTRACE},
      {"heard_changes", 2, heard_changes, PL_FA_NOTRACE},
      {"tentative_changes", 2, tentative_changes, PL_FA_NOTRACE},
      {"enter_transaction", 3, enter_transaction, PL_FA_NOTRACE},
      {"leave_transaction", 3, leave_transaction, PL_FA_NOTRACE},
      {"in_bulk_transaction", 0, in_bulk_transaction, PL_FA_NOTRACE},
      {"rollback_is_exact", 0, rollback_is_exact, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  retract_action = PL_new_atom("retract");
  PL_register_extensions_in_module("stst", predicates);
}
