/**
 * stst under YapTab's names: a header-only C99 layer over the table space of stst.h, for an engine
 * that has choice points and a completion algorithm of its own. docs/yaptab.md is the guide.
 *
 * Included plainly, it declares types, accessors and calls, and needs nothing from the engine.
 * One source file defines STST_YAPTAB_IMPLEMENTATION and includes it after the engine's headers.
 * That compiles the calls against the engine's term macros, so that cells are read and built
 * inline; THE ENGINE'S SIDE, below, lists what it uses. There is one table space, for one thread,
 * and cells are 64 bits wide.
 *
 * A substitution array is YapTab's: subs_ptr[0] is the number N of the call's variables,
 * subs_ptr[N] refers to the first of them and subs_ptr[1] to the last.
 *
 * No call returns an error. It raises one through STST_YAPTAB_ERROR, and the tables stay sound.
 * Names that start with stst_yt or STST_YT, and fields that have no accessor, are private.
 */

#ifndef STST_YAPTAB_H
#define STST_YAPTAB_H

#include "stst.h"

/* The engine's types. The defaults are YAP's; define others before every inclusion. */
#ifndef STST_YAPTAB_CELL
#define STST_YAPTAB_CELL uintptr_t
#endif
#ifndef STST_YAPTAB_ATOM
#define STST_YAPTAB_ATOM void *
#endif
#ifndef STST_YAPTAB_CODE
struct yami;
#define STST_YAPTAB_CODE struct yami *
#endif
#ifndef STST_YAPTAB_CHOICE_POINT
struct choicept;
#define STST_YAPTAB_CHOICE_POINT struct choicept *
#endif
#ifndef STST_YAPTAB_PREDICATE
struct pred_entry;
#define STST_YAPTAB_PREDICATE struct pred_entry *
#endif
#ifndef STST_YAPTAB_STREAM
struct io_stream;
#define STST_YAPTAB_STREAM struct io_stream *
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct table_entry *tab_ent_ptr;
typedef struct subgoal_frame *sg_fr_ptr;
typedef struct dependency_frame *dep_fr_ptr;

/**
 * An answer, or a place between answers. It is a value, not an address: never dereference it, and
 * drop it freely. An answer has one of its top four bits set, which lets a collector that scans
 * choice points tell it from a term. NULL has no answer after it.
 */
typedef struct answer_trie_node *ans_node_ptr;

/* ---- Table entries ---- */

struct table_entry {
  STST_YAPTAB_PREDICATE predicate;
  STST_YAPTAB_ATOM name;
  int arity;
  int flags;
  int mode;
  uint32_t checks;
  int repeats; /* an answer has been repeated, so it pays to remember answers */
  stst_table handle;
  uint64_t changes; /* grows whenever a waiting consumer may have gained an answer */
  sg_fr_ptr frames;
  sg_fr_ptr loader; /* stands for every complete subgoal, whose own frame would be a cache miss */
  tab_ent_ptr next;
};

#define TabEnt_pe(X) ((X)->predicate)
#define TabEnt_atom(X) ((X)->name)
#define TabEnt_arity(X) ((X)->arity)
#define TabEnt_next(X) ((X)->next)
/** The engine's own option bits: as declared, and in force. */
#define TabEnt_flags(X) ((X)->flags)
#define TabEnt_mode(X) ((X)->mode)
#define TabEnt_is_variant(X) ((X)->checks == STST_VARIANT)
#define TabEnt_is_subsumptive(X) ((X)->checks == STST_SUBSUMPTIVE)
#define TabEnt_is_retroactive(X) ((X)->checks == STST_RETROACTIVE)
/** The entry in stst.h, for its statistics. set_table_checks changes it. */
#define TabEnt_handle(X) ((X)->handle)

/** Makes a variant table entry, and puts it first in GLOBAL_root_tab_ent. */
#define new_table_entry(TAB_ENT, PRED_ENTRY, ATOM, ARITY) \
  ((TAB_ENT) = stst_yt_new_table_entry(PRED_ENTRY, ATOM, ARITY))

/** Makes a table STST_VARIANT, STST_SUBSUMPTIVE or STST_RETROACTIVE. A change abolishes it. */
void set_table_checks(tab_ent_ptr tab_ent, uint32_t checks);

/**
 * Empties a table and frees its frames. Raises STST_ERROR_STATE, and changes nothing, while one of
 * its generators runs or one of its consumers has unread answers. A loader that is left behind
 * raises STST_ERROR_STALE when it goes on.
 */
void abolish_table(tab_ent_ptr tab_ent);

#define SHOW_MODE_STRUCTURE 0
#define SHOW_MODE_STATISTICS 1

/** Writes a table's subgoals and answers, or its counts. The layout is for people. */
void show_table(tab_ent_ptr tab_ent, int show_mode, STST_YAPTAB_STREAM out);

/** The space, for the calls of stst.h that change no frame. The first use opens it. */
stst_space *table_space(void);

/** Frees the space, every table entry and every frame, the root dependency frame included. */
void close_table_space(void);

/* ---- Subgoal frames ---- */

/** What subgoal_search tells the engine to do, in YapTab's order. */
typedef enum {
  incomplete, /* a generator: return the stored answers, then run the clauses */
  ready,      /* a generator: run the clauses */
  evaluating, /* a consumer of SgFr_producer */
  complete,   /* a loader, whose frame is good only until the table's next call */
  compiled    /* the same, on a compiled table */
} subgoal_state;

struct subgoal_frame {
  stst_frame handle;
  tab_ent_ptr tab_ent;
  STST_YAPTAB_CODE code;
  STST_YAPTAB_CHOICE_POINT gen_cp;
  subgoal_state state;
  unsigned char batched;
  unsigned char running;      /* its generator node is the one that finds the answers */
  unsigned char stacked;      /* it is in LOCAL_top_sg_fr */
  unsigned char most_general; /* completing it compiles the table */
  unsigned char abolished;    /* its table went while it was stacked */
  ans_node_ptr root;
  ans_node_ptr try_answer;
  ans_node_ptr converted_at; /* what try_answer was when the caller's dependency frame took over */
  uint64_t returned; /* answers after try_answer that a batched caller has had */
  uint64_t changes;  /* as the table's, but only for this subgoal of a variant table */
  uint64_t serial;   /* never reused, as an address is */
  uint64_t word;
  dep_fr_ptr caller;
  sg_fr_ptr producer;
  sg_fr_ptr subsumer; /* a later, more general call that it could be converted to */
  sg_fr_ptr next_subsumed;
  sg_fr_ptr next_in_table;
  sg_fr_ptr next;
};

#define SgFr_state(X) ((X)->state)
#define SgFr_tab_ent(X) ((X)->tab_ent)
#define SgFr_arity(X) ((X)->tab_ent->arity)
#define SgFr_next(X) ((X)->next)
/** The instruction that made the generator's call. */
#define SgFr_code(X) ((X)->code)
/** The generator's choice point. The engine sets it, and moves it with the stack. */
#define SgFr_gen_cp(X) ((X)->gen_cp)
/** A word for the engine's own use; 0 when a generator starts. */
#define SgFr_word(X) ((X)->word)
/** The place before the first answer. Unlike YapTab's, it is never itself the answer "yes". */
#define SgFr_answer_trie(X) ((X)->root)
#define SgFr_first_answer(X) TrNode_child((X)->root)
/** The last stored answer that the generator's caller has had. The engine advances it. */
#define SgFr_try_answer(X) ((X)->try_answer)
/**
 * Whether a new answer goes straight to the generator's caller. It does in a batched table until
 * the generator is converted, and always once a cut has removed the generator's own node. The
 * engine may clear it, for a caller that wants no more.
 */
#define SgFr_is_batched(X) ((X)->batched)
/** The generator that an evaluating frame's answers come from, perhaps the frame itself. */
#define SgFr_producer(X) ((X)->producer)
/** The newest answer of the trie that the frame has considered; answers count from 1. */
#define SgFr_timestamp(X) stst_yt_timestamp(X)
/** Links the list of subsumed_subgoals. */
#define SgFr_next_subsumed(X) ((X)->next_subsumed)

/**
 * Finds or makes the frame of the call in XREGS[1..arity], and pushes its substitution array below
 * `*Yaddr`, which then points at the array. If the state is `ready` or `incomplete`, the engine
 * must call init_subgoal_frame.
 */
sg_fr_ptr subgoal_search(STST_YAPTAB_CODE preg, STST_YAPTAB_CELL **Yaddr);

/** Makes a generator's frame `evaluating`, and pushes it on LOCAL_top_sg_fr. */
void init_subgoal_frame(sg_fr_ptr sg_fr);

/** Completes one generator. It stays in LOCAL_top_sg_fr. */
void mark_as_completed(sg_fr_ptr sg_fr);

/** Completes and pops the component whose leader is `sg_fr`, at B, with its dependency frames. */
void private_completion(sg_fr_ptr sg_fr);

/**
 * Pops the dependency frames and abandons the generators at `PRUNE_CP` or younger, for a cut or an
 * exception. Their answers stay, for the next call.
 */
#define abolish_incomplete_subgoals(PRUNE_CP) (LOCAL_top_sg_fr ? stst_yt_prune(PRUNE_CP) : (void)0)

/* ---- Answers ---- */

/**
 * Stores the bindings in a generator's substitution array, and links the answer if it is new. The
 * result is only for IS_ANSWER_LEAF_NODE. After a cut has removed the generator's own node, every
 * answer is new, and only that of a ground call is stored.
 */
ans_node_ptr answer_search(sg_fr_ptr sg_fr, STST_YAPTAB_CELL *subs_ptr);

/** True if answer_search found a repeat, or the generator was converted: the engine fails. */
#define IS_ANSWER_LEAF_NODE(NODE) ((NODE) == NULL)

/** The answer after `NODE`, or NULL if there is none yet. */
#define TrNode_child(NODE) stst_yt_child(NODE)

/** Builds an answer on the heap, and binds the variables of a substitution array to it. */
void load_answer(ans_node_ptr ans_node, STST_YAPTAB_CELL *subs_ptr);

/* ---- Dependency frames ---- */

struct dependency_frame {
  const uint64_t *changes;
  uint64_t seen; /* what *changes was when there was last nothing to read */
  STST_YAPTAB_CHOICE_POINT cons_cp;
  dep_fr_ptr next;
  STST_YAPTAB_CHOICE_POINT leader_cp;
  STST_YAPTAB_CHOICE_POINT backchain_cp;
  ans_node_ptr last_answer;
  sg_fr_ptr sg_fr;
};

#define DepFr_cons_cp(X) ((X)->cons_cp)
#define DepFr_leader_cp(X) ((X)->leader_cp)
#define DepFr_backchain_cp(X) ((X)->backchain_cp)
#define DepFr_next(X) ((X)->next)
#define DepFr_sg_fr(X) ((X)->sg_fr)
/** The place after the last answer consumed. Set it to NULL for a consumer that wants no more. */
#define DepFr_last_answer(X) ((X)->last_answer)
/** Consumes and gives the next answer, or NULL. Polling an idle consumer makes no call. */
#define DepFr_next_answer(X) ((X)->seen == *(X)->changes ? NULL : stst_yt_consume(X))

/**
 * Makes the dependency frame of a consumer, or the root one if `SG_FR` is NULL. With the
 * generator's choice point as `CONS_CP` it is the frame of the generator's caller, which every
 * local and every retroactive generator needs. The two or-parallel arguments are not evaluated.
 */
#define new_dependency_frame(DEP_FR, DEP_ON_STACK, TOP_OR_FR, LEADER_CP, CONS_CP, SG_FR, NEXT) \
  ((DEP_FR) = stst_yt_new_dependency_frame(LEADER_CP, CONS_CP, SG_FR, NEXT))

/* ---- Retroactive tables ---- */

/** The running generators that `producer` could take over, linked by SgFr_next_subsumed. */
sg_fr_ptr subsumed_subgoals(sg_fr_ptr producer);

/**
 * Converts a running generator at once, and gives 0 if stst_convert would refuse. Its caller then
 * reads through its dependency frame. A cut may still remove `producer`, so an engine that calls
 * this must be ready for RESOLVE_FIRST_CLAUSE, even at a node that has no clause left.
 */
int convert_subgoal(sg_fr_ptr sg_fr, sg_fr_ptr producer);

typedef enum {
  RESOLVE_NEXT_CLAUSE,  /* still a generator */
  RESOLVE_FIRST_CLAUSE, /* lost its producer, and is a generator again */
  RESOLVE_CONSUMER,     /* run no clause: SgFr_producer is finding the answers */
  RESOLVE_LOADER        /* run no clause: the answers are complete */
} node_resolution;

/**
 * Says what a generator's node is when the engine backtracks into it, after converting it to any
 * more general call made since. By then that call is complete, or waits for a leader that this
 * node waits for too, so no cut can part them.
 */
node_resolution retroactive_resolution(sg_fr_ptr sg_fr);

/* What the macros above call. */
tab_ent_ptr stst_yt_new_table_entry(STST_YAPTAB_PREDICATE predicate, STST_YAPTAB_ATOM name,
                                    int arity);
dep_fr_ptr stst_yt_new_dependency_frame(STST_YAPTAB_CHOICE_POINT leader_cp,
                                        STST_YAPTAB_CHOICE_POINT cons_cp, sg_fr_ptr sg_fr,
                                        dep_fr_ptr next);
ans_node_ptr stst_yt_child(ans_node_ptr node);
ans_node_ptr stst_yt_consume(dep_fr_ptr dep_fr);
uint64_t stst_yt_timestamp(sg_fr_ptr sg_fr);
void stst_yt_prune(STST_YAPTAB_CHOICE_POINT prune_cp);

/** The key of the list constructor. An atom's key is its cell, and a functor's its Functor. */
#define STST_YAPTAB_PAIR_KEY 0

#ifdef __cplusplus
}
#endif

#endif /* STST_YAPTAB_H */

/*
 * THE ENGINE'S SIDE
 *
 * These must exist, as macros or otherwise, with YAP's meanings:
 *
 *   reading   Deref IsVarTerm IsAtomTerm IsIntTerm IntOfTerm IsPairTerm RepPair RepAppl
 *             FunctorOfTerm ArityOfFunctor IsExtensionFunctor IsFloatTerm FloatOfTerm
 *             IsLongIntTerm LongIntOfTerm; an unbound variable is a cell that holds its address
 *   building  H AbsPair AbsAppl MkAtomTerm MkIntegerTerm MkFloatTerm Bind
 *   control   XREGS B EQUAL_OR_YOUNGER_CP adjust_freeze_registers IsMode_Local
 *             LOCAL_top_sg_fr LOCAL_top_dep_fr GLOBAL_root_tab_ent
 *
 * These must be macros:
 *
 *   STST_YAPTAB_TAB_ENT(code)             the table entry of a tabling instruction
 *   STST_YAPTAB_FREE_CELLS(top)           how many cells are free between the heap and the local
 *                                         stack, which is in use at least down to `top`
 *   STST_YAPTAB_ERROR(status, message)    raises an error, and does not return
 *   STST_YAPTAB_WRITE(out, text, length)  writes to a stream; true if it could
 *
 * These may be:
 *
 *   STST_YAPTAB_OPTIONS(options)          sets hooks in a stst_options *, before the space opens
 *   STST_YAPTAB_INIT_MODE(tab_ent)        sets a new entry's TabEnt_flags and TabEnt_mode
 *   STST_YAPTAB_GROW(subs_ptr, cells)     frees that many cells, and gives where the substitution
 *                                         array now is, or NULL if it cannot
 */

#if defined(STST_YAPTAB_IMPLEMENTATION) && !defined(STST_YAPTAB_IMPLEMENTED)
#define STST_YAPTAB_IMPLEMENTED

#if !defined(STST_YAPTAB_TAB_ENT) || !defined(STST_YAPTAB_FREE_CELLS) || \
    !defined(STST_YAPTAB_ERROR) || !defined(STST_YAPTAB_WRITE)
#error "STST_YAPTAB_IMPLEMENTATION needs the macros under THE ENGINE'S SIDE in stst_yaptab.h"
#elif UINTPTR_MAX != UINT64_MAX
#error "stst_yaptab.h needs 64-bit pointers"
#else

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef STST_YAPTAB_OPTIONS
#define STST_YAPTAB_OPTIONS(options) ((void)0)
#endif
#ifndef STST_YAPTAB_INIT_MODE
#define STST_YAPTAB_INIT_MODE(tab_ent) ((void)0)
#endif
#ifndef STST_YAPTAB_GROW
#define STST_YAPTAB_GROW(subs_ptr, cells) NULL
#endif

/* ---- State, errors and memory ---- */

/* Keeps a rare path, and the registers that it saves, out of a common one. */
#ifdef __GNUC__
#define STST_YT_APART static __attribute__((noinline))
#else
#define STST_YT_APART static
#endif

typedef STST_YAPTAB_CELL stst_yt_cell;

enum {
  STST_YT_INDEX_SHIFT = 60,  /* a node is a cursor, and above it a count of answers past that */
  STST_YT_BATCH_TOKENS = 15, /* so a batch has at most 15 answers */
  STST_YT_BATCH_BITS = 8,
  STST_YT_RECENT_BITS = 12,
  STST_YT_KEPT_TOKENS = 65536 /* larger buffers are freed after an error */
};

/* Arguments of a compound term that are still to be read or built. */
typedef struct {
  stst_yt_cell *next;
  uint32_t left;
  uint32_t depth;
} stst_yt_arguments;

/* Answers read ahead: those from `cursor` to `end`. */
typedef struct {
  stst_cursor cursor;
  stst_cursor end;
  size_t count;
  size_t length; /* above STST_YT_BATCH_TOKENS: one answer, to be read again when it is loaded */
  int atomic;    /* every token is an atom or a short integer, and `cells` has it */
  stst_yt_cell cells[STST_YT_BATCH_TOKENS];
  stst_token tokens[STST_YT_BATCH_TOKENS];
} stst_yt_batch;

/* Answers that a frame is known to have: 64 neighbouring last cells after one first cell. */
typedef struct {
  uint64_t serial;
  stst_yt_cell first;
  stst_yt_cell block;
  uint64_t bits;
} stst_yt_recent;

static struct {
  stst_space *space;
  size_t capacity; /* of each of the next three arrays */
  stst_token *tokens;
  stst_yt_cell **variables;
  stst_yt_arguments *pending;
  stst_cursor long_answer; /* the batch whose one long answer `tokens` holds, or 0 */
  dep_fr_ptr spare_dep_frs;
  uint64_t serials;
  stst_yt_batch batches[1 << STST_YT_BATCH_BITS];
  stst_yt_recent recent[1 << STST_YT_RECENT_BITS];
} stst_yt;

static inline size_t stst_yt_hash(uint64_t key, int bits) {
  return key * UINT64_C(0x9e3779b97f4a7c15) >> (64 - bits);
}

static void stst_yt_free_buffers(void) {
  free(stst_yt.tokens);
  free(stst_yt.variables);
  free(stst_yt.pending);
  stst_yt.tokens = NULL;
  stst_yt.variables = NULL;
  stst_yt.pending = NULL;
  stst_yt.capacity = 0;
  stst_yt.long_answer = 0;
}

/* Without a message it is the library's. */
STST_YT_APART void stst_yt_raise(stst_status status, const char *message) {
  char text[STST_MESSAGE_SIZE];
  if (!message) message = stst_message(stst_yt.space, text, sizeof text);
  if (stst_yt.capacity > STST_YT_KEPT_TOKENS) stst_yt_free_buffers();
  STST_YAPTAB_ERROR(status, message);
  abort();
}

static inline stst_status stst_yt_check(stst_status status) {
  if (status < 0) stst_yt_raise(status, NULL);
  return status;
}

static void *stst_yt_resize(void *block, size_t bytes) {
  block = realloc(block, bytes);
  if (!block) stst_yt_raise(STST_ERROR_MEMORY, "no memory for tabling");
  return block;
}

/* A term of N tokens has at most N variables and N open compound terms, so one size serves. */
static void stst_yt_reserve(size_t tokens) {
  size_t capacity = stst_yt.capacity ? stst_yt.capacity : 64;
  if (tokens <= stst_yt.capacity) return;
  if (tokens > STST_MAX_TOKENS) stst_yt_raise(STST_ERROR_LIMIT, "a term is too large to table");
  while (capacity < tokens) capacity *= 2;
  stst_yt.tokens = (stst_token *)stst_yt_resize(stst_yt.tokens, capacity * sizeof(stst_token));
  stst_yt.variables =
      (stst_yt_cell **)stst_yt_resize(stst_yt.variables, capacity * sizeof(stst_yt_cell *));
  stst_yt.pending =
      (stst_yt_arguments *)stst_yt_resize(stst_yt.pending, capacity * sizeof(stst_yt_arguments));
  stst_yt.capacity = capacity;
}

stst_space *table_space(void) {
  if (!stst_yt.space) {
    stst_options options;
    stst_status status;
    memset(&options, 0, sizeof options);
    options.size = sizeof options;
    STST_YAPTAB_OPTIONS(&options);
    status = stst_open(&options, &stst_yt.space);
    if (status < 0) stst_yt_raise(status, stst_status_text(status));
  }
  return stst_yt.space;
}

/* ---- Cells to tokens ---- */

/* A term on its way into stst_yt.tokens. */
typedef struct {
  size_t length;
  size_t variables; /* occurrences at first, distinct ones once they are numbered */
} stst_yt_flat;

static inline int stst_yt_is_atomic(stst_yt_cell term) {
  return !IsVarTerm(term) && (IsIntTerm(term) || IsAtomTerm(term));
}

static inline stst_token stst_yt_atomic_token(stst_yt_cell term) {
  return IsIntTerm(term) ? stst_integer(IntOfTerm(term)) : stst_atom(term);
}

/* Writes the tokens of any term. A variable's token holds its address for now. */
STST_YT_APART void stst_yt_flatten_term(stst_yt_flat *flat, stst_yt_cell term) {
  /* Brent's method: an endless descent meets its ancestor at some depth 2^k again. */
  stst_yt_cell ancestors[32];
  uint32_t depth = 0, level = 0;
  size_t open = 0;
  for (;;) {
    stst_yt_cell *arguments = NULL;
    stst_token token;
    if (flat->length == stst_yt.capacity) stst_yt_reserve(flat->length + 1);
    if (IsVarTerm(term)) {
      token = stst_make_token(STST_VARIABLE, 0, term);
      flat->variables++;
    } else if (stst_yt_is_atomic(term)) {
      token = stst_yt_atomic_token(term);
    } else if (IsPairTerm(term)) {
      token = stst_functor(STST_YAPTAB_PAIR_KEY, 2);
      arguments = RepPair(term);
    } else if (!IsExtensionFunctor(FunctorOfTerm(term))) {
      token = stst_functor((uintptr_t)FunctorOfTerm(term),
                           (uint32_t)ArityOfFunctor(FunctorOfTerm(term)));
      arguments = RepAppl(term) + 1;
    } else if (IsFloatTerm(term)) {
      token = stst_float(FloatOfTerm(term));
    } else {
      if (!IsLongIntTerm(term)) stst_yt_raise(STST_ERROR_TERM, "this term cannot be tabled");
      token = stst_integer(LongIntOfTerm(term));
    }
    stst_yt.tokens[flat->length++] = token;

    if (token.size > 0) {
      if (depth > 0) {
        while (depth >> level == 0) level--;
        if (ancestors[level] == term) stst_yt_raise(STST_ERROR_TERM, "cannot table a cyclic term");
      }
      depth++;
      if ((depth & (depth - 1)) == 0) {
        level = depth == 1 ? 0 : level + 1;
        ancestors[level] = term;
      }
      stst_yt.pending[open].next = arguments;
      stst_yt.pending[open].left = token.size;
      stst_yt.pending[open++].depth = depth;
    }
    if (open == 0) return;
    depth = stst_yt.pending[open - 1].depth;
    term = *stst_yt.pending[open - 1].next++;
    term = Deref(term);
    if (--stst_yt.pending[open - 1].left == 0) open--;
  }
}

/* Each variable holds its number for a moment, in which nothing can fail. */
static void stst_yt_number_variables(stst_yt_flat *flat) {
  size_t i, count = 0;
  for (i = 0; i < flat->length; i++) {
    stst_token *token = &stst_yt.tokens[i];
    if (token->kind == STST_VARIABLE) {
      stst_yt_cell *variable = (stst_yt_cell *)(uintptr_t)token->value;
      if (*variable == (stst_yt_cell)variable) {
        stst_yt.variables[count] = variable;
        *variable = count++;
      }
      token->value = *variable;
    }
  }
  for (i = 0; i < count; i++) *stst_yt.variables[i] = (stst_yt_cell)stst_yt.variables[i];
  flat->variables = count;
}

/* Flattens `count` terms, `step` cells apart. Their variables go to stst_yt.variables. */
static inline stst_yt_flat stst_yt_flatten(const stst_yt_cell *cells, size_t count, int step) {
  stst_yt_flat flat = {0, 0};
  stst_yt.long_answer = 0;
  for (; count > 0; count--, cells += step) {
    stst_yt_cell term = Deref(*cells);
    if (stst_yt_is_atomic(term) && flat.length < stst_yt.capacity) {
      stst_yt.tokens[flat.length++] = stst_yt_atomic_token(term);
    } else {
      stst_yt_flatten_term(&flat, term);
    }
  }
  if (flat.variables > 0) stst_yt_number_variables(&flat);
  return flat;
}

/* ---- Tokens to cells ---- */

/* Builds the term at `*tokens`, and moves past it. The heap and the buffers have room. */
static stst_yt_cell stst_yt_build_term(const stst_token **tokens, size_t *variables) {
  stst_yt_cell term = 0, *cell = &term;
  size_t open = 0;
  for (;;) {
    stst_token token = *(*tokens)++;
    if (token.kind == STST_ATOM) {
      *cell = (stst_yt_cell)token.value;
    } else if (token.kind == STST_INTEGER) {
      *cell = MkIntegerTerm(stst_integer_value(token));
    } else if (token.kind == STST_FLOAT) {
      *cell = MkFloatTerm(stst_float_value(token));
    } else if (token.kind == STST_VARIABLE) {
      if (token.value == *variables) {
        stst_yt_cell *home = cell == &term ? H++ : cell;
        *home = (stst_yt_cell)home;
        stst_yt.variables[(*variables)++] = home;
      }
      *cell = (stst_yt_cell)stst_yt.variables[token.value];
    } else {
      if (token.value == STST_YAPTAB_PAIR_KEY) {
        *cell = AbsPair(H);
      } else {
        *cell = AbsAppl(H);
        *H++ = (stst_yt_cell)token.value;
      }
      stst_yt.pending[open].next = H;
      stst_yt.pending[open].left = token.size;
      open += token.size > 0;
      H += token.size;
    }
    if (open == 0) return term;
    cell = stst_yt.pending[open - 1].next++;
    if (--stst_yt.pending[open - 1].left == 0) open--;
  }
}

static const stst_token *stst_yt_skip_terms(const stst_token *token, size_t terms) {
  for (; terms > 0; terms--, token++) terms += token->size;
  return token;
}

/* ---- Reading answers ---- */

static inline ans_node_ptr stst_yt_node(stst_cursor cursor, size_t index) {
  return (ans_node_ptr)(uintptr_t)(cursor | (uint64_t)index << STST_YT_INDEX_SHIFT);
}

static inline stst_cursor stst_yt_cursor(ans_node_ptr node) {
  return (uintptr_t)node & (((uint64_t)1 << STST_YT_INDEX_SHIFT) - 1);
}

static inline size_t stst_yt_index(ans_node_ptr node) {
  return (uintptr_t)node >> STST_YT_INDEX_SHIFT;
}

/* Reads the answer at `cursor` into stst_yt.tokens, and gives the cursor after it. */
static stst_cursor stst_yt_read_long_answer(stst_cursor cursor, size_t length) {
  stst_cursor end = cursor;
  stst_yt.long_answer = 0;
  stst_yt_reserve(length);
  stst_yt_check(stst_next_answer(stst_yt.space, &end, stst_yt.tokens, length, &length));
  stst_yt.long_answer = cursor;
  return end;
}

/* Makes the cells of a batch, if none of them takes heap. */
static inline int stst_yt_make_cells(stst_yt_batch *batch, size_t length) {
  size_t i;
  for (i = 0; i < length; i++) {
    stst_token token = batch->tokens[i];
    if (token.kind == STST_INTEGER && stst_integer_value(token) == (int32_t)token.value) {
      batch->cells[i] = MkIntegerTerm((int32_t)token.value);
    } else if (token.kind == STST_ATOM) {
      batch->cells[i] = (stst_yt_cell)token.value;
    } else {
      return 0;
    }
  }
  return 1;
}

static stst_yt_batch *stst_yt_read_batch(stst_yt_batch *batch, stst_cursor cursor) {
  stst_cursor end = cursor;
  size_t length, count;
  stst_status status =
      stst_next_answers(stst_yt.space, &end, batch->tokens, STST_YT_BATCH_TOKENS, &length, &count);
  if (status > 0) return NULL;
  batch->cursor = batch->count = 0;
  if (status == STST_ERROR_BUFFER) {
    end = stst_yt_read_long_answer(cursor, length);
    count = 1;
  } else {
    stst_yt_check(status);
  }
  batch->cursor = cursor;
  batch->end = end;
  batch->count = count;
  batch->length = length;
  batch->atomic = status == STST_OK && stst_yt_make_cells(batch, length);
  return batch;
}

static inline stst_yt_batch *stst_yt_slot(stst_cursor cursor) {
  return &stst_yt.batches[stst_yt_hash(cursor, STST_YT_BATCH_BITS)];
}

/* Whether the answer that comes `count` after `node` is in the node's batch, and that is here. */
static inline int stst_yt_at_hand(ans_node_ptr node, size_t count) {
  const stst_yt_batch *batch = stst_yt_slot(stst_yt_cursor(node));
  return batch->cursor == stst_yt_cursor(node) && stst_yt_index(node) + count <= batch->count;
}

/* The answer that comes `count` after `node`, with its batch at hand; or NULL. */
STST_YT_APART ans_node_ptr stst_yt_advance(ans_node_ptr node, size_t count) {
  stst_cursor cursor = stst_yt_cursor(node);
  size_t index = stst_yt_index(node) + count;
  while (cursor) {
    stst_yt_batch *batch = stst_yt_slot(cursor);
    if (batch->cursor != cursor && !stst_yt_read_batch(batch, cursor)) break;
    if (index <= batch->count) return stst_yt_node(cursor, index);
    index -= batch->count;
    cursor = batch->end;
  }
  return NULL;
}

ans_node_ptr stst_yt_child(ans_node_ptr node) {
  if (!stst_yt_at_hand(node, 1)) return stst_yt_advance(node, 1);
  return stst_yt_node((uintptr_t)node + ((uint64_t)1 << STST_YT_INDEX_SHIFT), 0);
}

ans_node_ptr stst_yt_consume(dep_fr_ptr dep_fr) {
  ans_node_ptr node = stst_yt_child(dep_fr->last_answer);
  const stst_yt_batch *batch = stst_yt_slot(stst_yt_cursor(node));
  if (!node) {
    dep_fr->seen = *dep_fr->changes;
    return NULL;
  }
  /* Past the batch, so that a waiting consumer never has to read it again. */
  dep_fr->last_answer = stst_yt_index(node) == batch->count ? stst_yt_node(batch->end, 0) : node;
  return node;
}

/* Loads any answer. */
STST_YT_APART void stst_yt_load_terms(ans_node_ptr node, stst_yt_cell *subs_ptr) {
  size_t left = subs_ptr[0], variables = 0, cells;
  const stst_yt_batch *batch;
  const stst_token *token;
  node = stst_yt_index(node) ? stst_yt_advance(node, 0) : NULL;
  if (!node) stst_yt_raise(STST_ERROR_ARGUMENT, "load_answer was not given an answer");
  batch = stst_yt_slot(stst_yt_cursor(node));
  stst_yt_reserve(batch->length);
  if (batch->length <= STST_YT_BATCH_TOKENS) {
    token = stst_yt_skip_terms(batch->tokens, (stst_yt_index(node) - 1) * left);
  } else {
    if (stst_yt.long_answer != batch->cursor) {
      stst_yt_read_long_answer(batch->cursor, batch->length);
    }
    token = stst_yt.tokens;
  }
  cells = 4 * batch->length; /* a boxed number, and the cell that refers to it */
  if (STST_YAPTAB_FREE_CELLS(subs_ptr) < (ptrdiff_t)cells) {
    subs_ptr = STST_YAPTAB_GROW(subs_ptr, cells);
    if (!subs_ptr) stst_yt_raise(STST_ERROR_MEMORY, "no room on the heap for a tabled answer");
  }
  for (; left > 0; left--) {
    stst_yt_cell *variable = (stst_yt_cell *)subs_ptr[left];
    stst_yt_cell term = stst_yt_build_term(&token, &variables);
    Bind(variable, term);
  }
}

void load_answer(ans_node_ptr ans_node, STST_YAPTAB_CELL *subs_ptr) {
  const stst_yt_batch *batch = stst_yt_slot(stst_yt_cursor(ans_node));
  size_t index = stst_yt_index(ans_node), left = subs_ptr[0];
  const stst_yt_cell *cell;
  if (index == 0 || !stst_yt_at_hand(ans_node, 0) || !batch->atomic) {
    stst_yt_load_terms(ans_node, subs_ptr);
    return;
  }
  for (cell = batch->cells + (index - 1) * left; left > 0; left--) {
    stst_yt_cell *variable = (stst_yt_cell *)subs_ptr[left];
    stst_yt_cell term = *cell++;
    Bind(variable, term);
  }
}

/* ---- Dependency frames ---- */

static void stst_yt_reserve_dependency_frame(void) {
  if (!stst_yt.spare_dep_frs) {
    stst_yt.spare_dep_frs = (dep_fr_ptr)stst_yt_resize(NULL, sizeof(struct dependency_frame));
    stst_yt.spare_dep_frs->next = NULL;
  }
}

static void stst_yt_free_dependency_frames(dep_fr_ptr *list) {
  while (*list) {
    dep_fr_ptr dep_fr = *list;
    *list = dep_fr->next;
    free(dep_fr);
  }
}

static inline uint64_t *stst_yt_changes(sg_fr_ptr sg_fr) {
  return TabEnt_is_variant(sg_fr->tab_ent) ? &sg_fr->changes : &sg_fr->tab_ent->changes;
}

/* Leaves a dependency frame with nothing to read, for good. */
static void stst_yt_detach(dep_fr_ptr dep_fr) {
  dep_fr->sg_fr = NULL;
  dep_fr->last_answer = NULL;
  dep_fr->seen = 0;
  dep_fr->changes = &dep_fr->seen;
}

dep_fr_ptr stst_yt_new_dependency_frame(STST_YAPTAB_CHOICE_POINT leader_cp,
                                        STST_YAPTAB_CHOICE_POINT cons_cp, sg_fr_ptr sg_fr,
                                        dep_fr_ptr next) {
  dep_fr_ptr dep_fr;
  stst_yt_reserve_dependency_frame();
  dep_fr = stst_yt.spare_dep_frs;
  stst_yt.spare_dep_frs = dep_fr->next;
  dep_fr->cons_cp = cons_cp;
  dep_fr->leader_cp = leader_cp;
  dep_fr->backchain_cp = NULL;
  dep_fr->next = next;
  if (!sg_fr) {
    stst_yt_detach(dep_fr);
    return dep_fr;
  }
  dep_fr->sg_fr = sg_fr;
  dep_fr->last_answer = sg_fr->root;
  dep_fr->changes = stst_yt_changes(sg_fr);
  dep_fr->seen = *dep_fr->changes - 1;
  if (sg_fr->running && cons_cp == sg_fr->gen_cp) {
    sg_fr->caller = dep_fr;
    if (sg_fr->batched) dep_fr->last_answer = NULL;
  }
  return dep_fr;
}

static void stst_yt_pop_dependency_frames(STST_YAPTAB_CHOICE_POINT oldest_cp) {
  while (LOCAL_top_dep_fr->next && EQUAL_OR_YOUNGER_CP(LOCAL_top_dep_fr->cons_cp, oldest_cp)) {
    dep_fr_ptr dep_fr = LOCAL_top_dep_fr;
    LOCAL_top_dep_fr = dep_fr->next;
    dep_fr->next = stst_yt.spare_dep_frs;
    stst_yt.spare_dep_frs = dep_fr;
  }
}

/* ---- Subgoal frames ---- */

static sg_fr_ptr stst_yt_frame_of(stst_frame handle) {
  uint64_t word = 0;
  stst_yt_check(stst_get_word(stst_yt.space, handle, &word));
  return (sg_fr_ptr)(uintptr_t)word;
}

/* A generator that the engine never hears of must not stay evaluating. */
static void stst_yt_refuse(const stst_call_info *call, stst_status status, const char *message) {
  char text[STST_MESSAGE_SIZE];
  if (!message) message = stst_message(stst_yt.space, text, sizeof text);
  if (call->role == STST_GENERATOR) stst_abandon(stst_yt.space, call->frame);
  stst_yt_raise(status, message);
}

static sg_fr_ptr stst_yt_new_frame(tab_ent_ptr tab_ent, const stst_call_info *call) {
  sg_fr_ptr sg_fr = (sg_fr_ptr)calloc(1, sizeof *sg_fr);
  stst_status status = STST_OK;
  if (!sg_fr) stst_yt_refuse(call, STST_ERROR_MEMORY, "no memory for tabling");
  sg_fr->tab_ent = tab_ent;
  sg_fr->serial = ++stst_yt.serials;
  sg_fr->next_in_table = tab_ent->frames;
  tab_ent->frames = sg_fr;
  if (call->role == STST_LOADER) {
    tab_ent->loader = sg_fr;
  } else {
    status = stst_set_word(stst_yt.space, call->frame, (uintptr_t)sg_fr);
  }
  if (status < 0) stst_yt_refuse(call, status, NULL);
  return sg_fr;
}

static void stst_yt_start_generator(sg_fr_ptr sg_fr, const stst_call_info *call) {
  stst_status stored = stst_peek_answer(stst_yt.space, call->cursor);
  if (stored < 0) stst_yt_refuse(call, stored, NULL);
  sg_fr->batched = !IsMode_Local(TabEnt_mode(sg_fr->tab_ent));
  /* A local generator's caller reads the stored answers with all the others. */
  sg_fr->state = sg_fr->batched && stored == STST_OK ? incomplete : ready;
  sg_fr->try_answer = sg_fr->root;
  sg_fr->converted_at = NULL;
  sg_fr->returned = 0;
  sg_fr->word = 0;
  sg_fr->producer = sg_fr;
  sg_fr->subsumer = NULL;
}

static stst_status stst_yt_list_subsumed(sg_fr_ptr producer, sg_fr_ptr *list) {
  stst_frame *handles;
  size_t count = 0;
  stst_status status = stst_subsumed_subgoals(stst_yt.space, producer->handle, NULL, 0, &count);
  *list = NULL;
  if (status != STST_ERROR_BUFFER) return status;
  handles = (stst_frame *)malloc(count * sizeof *handles);
  if (!handles) return STST_ERROR_MEMORY;
  status = stst_subsumed_subgoals(stst_yt.space, producer->handle, handles, count, &count);
  while (status == STST_OK && count > 0) {
    sg_fr_ptr sg_fr = stst_yt_frame_of(handles[--count]);
    sg_fr->next_subsumed = *list;
    *list = sg_fr;
  }
  free(handles);
  return status;
}

/* Converting is never required, so a failure to list costs only time. */
static void stst_yt_offer_conversion(sg_fr_ptr producer) {
  sg_fr_ptr sg_fr;
  stst_yt_list_subsumed(producer, &sg_fr);
  for (; sg_fr; sg_fr = sg_fr->next_subsumed) {
    if (!sg_fr->subsumer || sg_fr->subsumer->state != complete) sg_fr->subsumer = producer;
  }
}

sg_fr_ptr subgoal_search(STST_YAPTAB_CODE preg, STST_YAPTAB_CELL **Yaddr) {
  tab_ent_ptr tab_ent = STST_YAPTAB_TAB_ENT(preg);
  stst_yt_flat flat = stst_yt_flatten(XREGS + 1, (size_t)tab_ent->arity, 1);
  stst_yt_cell *subs_ptr = *Yaddr;
  stst_call_info call;
  sg_fr_ptr sg_fr;
  size_t i;

  if (STST_YAPTAB_FREE_CELLS(subs_ptr) <= (ptrdiff_t)flat.variables) {
    stst_yt_raise(STST_ERROR_MEMORY, "no room on the stack for the variables of a tabled call");
  }
  for (i = 0; i < flat.variables; i++) *--subs_ptr = (stst_yt_cell)stst_yt.variables[i];
  *--subs_ptr = flat.variables;
  /* Now, so that nothing fails while the engine has a node half made. */
  stst_yt_reserve_dependency_frame();

  stst_yt_check(
      stst_subgoal_search(stst_yt.space, tab_ent->handle, stst_yt.tokens, flat.length, &call));
  sg_fr = call.role == STST_LOADER ? tab_ent->loader : stst_yt_frame_of(call.frame);
  /* A converted node that lost its producer keeps its own frame. */
  if (!sg_fr || (sg_fr->stacked && call.role == STST_GENERATOR)) {
    sg_fr = stst_yt_new_frame(tab_ent, &call);
  }
  sg_fr->handle = call.frame;
  sg_fr->root = stst_yt_node(call.cursor, 0);
  if (call.role == STST_LOADER) {
    sg_fr->state = call.frame ? complete : compiled;
  } else if (call.role == STST_CONSUMER) {
    sg_fr->state = evaluating;
    sg_fr->producer = call.producer == call.frame ? sg_fr : stst_yt_frame_of(call.producer);
  } else {
    stst_yt_start_generator(sg_fr, &call);
    sg_fr->code = preg;
    sg_fr->most_general = flat.variables == flat.length;
    if (call.subsumed > 0) stst_yt_offer_conversion(sg_fr);
  }
  *Yaddr = subs_ptr;
  return sg_fr;
}

void init_subgoal_frame(sg_fr_ptr sg_fr) {
  sg_fr->state = evaluating;
  sg_fr->running = sg_fr->stacked = 1;
  sg_fr->next = LOCAL_top_sg_fr;
  LOCAL_top_sg_fr = sg_fr;
}

static void stst_yt_pop_frame(void) {
  sg_fr_ptr sg_fr = LOCAL_top_sg_fr;
  LOCAL_top_sg_fr = sg_fr->next;
  sg_fr->running = sg_fr->stacked = 0;
  sg_fr->caller = NULL;
  if (sg_fr->abolished) free(sg_fr);
}

/* After a conversion a batched caller reads on from where its generator stopped. */
static void stst_yt_converted(sg_fr_ptr sg_fr) {
  if (sg_fr->batched) {
    if (sg_fr->returned > 0) {
      sg_fr->try_answer = stst_yt_advance(sg_fr->try_answer, sg_fr->returned);
    }
    sg_fr->converted_at = sg_fr->try_answer;
    if (sg_fr->caller) sg_fr->caller->last_answer = sg_fr->try_answer;
  }
  sg_fr->running = sg_fr->batched = 0;
  sg_fr->tab_ent->changes++;
}

/* `leader` is that of the component that is being completed, or NULL. */
static void stst_yt_complete(sg_fr_ptr sg_fr, sg_fr_ptr leader) {
  sg_fr_ptr other;
  if (!sg_fr->running) return;
  if (stst_yt_check(stst_complete(stst_yt.space, sg_fr->handle)) == STST_PRUNED) {
    if (!leader) stst_yt_converted(sg_fr);
    return;
  }
  sg_fr->running = 0;
  sg_fr->state = complete;
  if (!sg_fr->most_general || !TabEnt_is_retroactive(sg_fr->tab_ent)) return;
  /* Compiling converted the others. The callers in the component have had every answer. */
  for (other = sg_fr->tab_ent->frames; other; other = other->next_in_table) {
    if (other->running && !(leader && EQUAL_OR_YOUNGER_CP(other->gen_cp, leader->gen_cp))) {
      stst_yt_converted(other);
      other->state = complete;
    }
  }
}

void mark_as_completed(sg_fr_ptr sg_fr) { stst_yt_complete(sg_fr, NULL); }

void private_completion(sg_fr_ptr sg_fr) {
  int last;
  do {
    last = LOCAL_top_sg_fr == sg_fr;
    stst_yt_complete(LOCAL_top_sg_fr, sg_fr);
    LOCAL_top_sg_fr->state = complete;
    stst_yt_pop_frame();
  } while (!last);
  stst_yt_pop_dependency_frames(B);
  adjust_freeze_registers();
}

void stst_yt_prune(STST_YAPTAB_CHOICE_POINT prune_cp) {
  dep_fr_ptr top_dep_fr = LOCAL_top_dep_fr;
  stst_yt_pop_dependency_frames(prune_cp);
  if (LOCAL_top_dep_fr != top_dep_fr) adjust_freeze_registers();
  while (LOCAL_top_sg_fr && EQUAL_OR_YOUNGER_CP(LOCAL_top_sg_fr->gen_cp, prune_cp)) {
    sg_fr_ptr sg_fr = LOCAL_top_sg_fr;
    if (sg_fr->running) stst_abandon(stst_yt.space, sg_fr->handle);
    if (sg_fr->state == evaluating) sg_fr->state = incomplete;
    sg_fr->batched = 1;
    stst_yt_pop_frame();
  }
}

/* ---- Storing answers ---- */

/* An answer from a clause whose cut removed its own generator. No node is left to read it from
 * the table, so it must go to the caller even if another call has stored it. */
STST_YT_APART ans_node_ptr stst_yt_answer_after_cut(sg_fr_ptr sg_fr, size_t variables) {
  stst_call_info call;
  if (variables == 0 && sg_fr->state == incomplete) {
    stst_yt_check(stst_restart(stst_yt.space, sg_fr->handle, &call));
    if (call.role == STST_GENERATOR) {
      stst_status status = stst_insert_answer(stst_yt.space, sg_fr->handle, NULL, 0);
      if (status < 0) stst_yt_refuse(&call, status, NULL);
      ++*stst_yt_changes(sg_fr);
    }
  }
  return sg_fr->root;
}

static inline ans_node_ptr stst_yt_insert(sg_fr_ptr sg_fr, const stst_token *tokens,
                                          size_t length) {
  stst_status status = stst_insert_answer(stst_yt.space, sg_fr->handle, tokens, length);
  if (status == STST_REPEATED) {
    sg_fr->tab_ent->repeats = 1;
    return NULL;
  }
  if (stst_yt_check(status) == STST_PRUNED) {
    stst_yt_converted(sg_fr);
    return NULL;
  }
  ++*stst_yt_changes(sg_fr);
  sg_fr->returned++;
  if (length == 0) {
    sg_fr->running = 0;
    sg_fr->state = complete;
  }
  return sg_fr->root;
}

STST_YT_APART ans_node_ptr stst_yt_insert_terms(sg_fr_ptr sg_fr, const stst_yt_cell *subs_ptr) {
  stst_yt_flat flat = stst_yt_flatten(subs_ptr + subs_ptr[0], subs_ptr[0], -1);
  return stst_yt_insert(sg_fr, stst_yt.tokens, flat.length);
}

/* The low three bits of a cell are taken for its tag, and the next six choose the bit. */
static inline stst_yt_recent stst_yt_recent_key(sg_fr_ptr sg_fr, stst_yt_cell first,
                                                stst_yt_cell last, size_t count) {
  stst_yt_recent key;
  key.serial = sg_fr->serial;
  key.first = count == 2 ? first : 0;
  key.block = last & ~(stst_yt_cell)(63 << 3);
  key.bits = (uint64_t)1 << (last >> 3 & 63);
  return key;
}

static inline stst_yt_recent *stst_yt_recent_slot(stst_yt_recent key) {
  return &stst_yt.recent[stst_yt_hash(key.serial << 40 ^ key.first << 17 ^ key.block >> 9,
                                      STST_YT_RECENT_BITS)];
}

static inline uint64_t stst_yt_recent_bits(stst_yt_recent key) {
  const stst_yt_recent *slot = stst_yt_recent_slot(key);
  int same = slot->serial == key.serial && slot->first == key.first && slot->block == key.block;
  return same ? slot->bits : 0;
}

/* Inserts an answer of one or two atomic cells; if one, it is both `first` and `last`. */
STST_YT_APART ans_node_ptr stst_yt_insert_cells(sg_fr_ptr sg_fr, stst_yt_cell first,
                                                stst_yt_cell last, size_t count) {
  stst_token tokens[2];
  ans_node_ptr result;
  tokens[0] = stst_yt_atomic_token(first);
  tokens[1] = stst_yt_atomic_token(last);
  result = stst_yt_insert(sg_fr, tokens, count);
  if (sg_fr->tab_ent->repeats && sg_fr->running) {
    stst_yt_recent key = stst_yt_recent_key(sg_fr, first, last, count);
    key.bits |= stst_yt_recent_bits(key);
    *stst_yt_recent_slot(key) = key;
  }
  return result;
}

ans_node_ptr answer_search(sg_fr_ptr sg_fr, STST_YAPTAB_CELL *subs_ptr) {
  size_t count = subs_ptr[0];
  stst_yt_cell first, last;
  if (!sg_fr->running) return sg_fr->stacked ? NULL : stst_yt_answer_after_cut(sg_fr, count);
  if (count != 1 && count != 2) return stst_yt_insert_terms(sg_fr, subs_ptr);
  last = Deref(subs_ptr[1]);
  first = count == 2 ? Deref(subs_ptr[2]) : last;
  if (!stst_yt_is_atomic(first) || !stst_yt_is_atomic(last)) {
    return stst_yt_insert_terms(sg_fr, subs_ptr);
  }
  /* A frame never loses an answer, so a recent one is refused without a call. */
  if (sg_fr->tab_ent->repeats) {
    stst_yt_recent key = stst_yt_recent_key(sg_fr, first, last, count);
    if (stst_yt_recent_bits(key) & key.bits) return NULL;
  }
  return stst_yt_insert_cells(sg_fr, first, last, count);
}

/* ---- Retroactive tables ---- */

uint64_t stst_yt_timestamp(sg_fr_ptr sg_fr) {
  stst_frame_info info;
  memset(&info, 0, sizeof info);
  info.size = sizeof info;
  if (sg_fr->handle) stst_yt_check(stst_get_frame_info(stst_yt.space, sg_fr->handle, &info));
  return info.timestamp;
}

sg_fr_ptr subsumed_subgoals(sg_fr_ptr producer) {
  sg_fr_ptr list = NULL;
  stst_status status = producer->handle ? stst_yt_list_subsumed(producer, &list) : STST_OK;
  if (status < 0) stst_yt_raise(status, stst_status_text(status));
  return list;
}

int convert_subgoal(sg_fr_ptr sg_fr, sg_fr_ptr producer) {
  stst_status status;
  if (!sg_fr->running || !producer->handle) return 0;
  status = stst_convert(stst_yt.space, sg_fr->handle, producer->handle);
  if (status == STST_ERROR_STATE) return 0;
  stst_yt_check(status);
  stst_yt_converted(sg_fr);
  sg_fr->producer = producer;
  if (producer->state == complete) sg_fr->state = complete;
  return 1;
}

node_resolution retroactive_resolution(sg_fr_ptr sg_fr) {
  sg_fr_ptr subsumer = sg_fr->subsumer;
  stst_call_info call;
  sg_fr->subsumer = NULL;
  if (subsumer) convert_subgoal(sg_fr, subsumer);
  if (sg_fr->running) return RESOLVE_NEXT_CLAUSE;
  if (sg_fr->abolished) return RESOLVE_LOADER;

  /* The caller may have had more stored answers since the conversion. */
  if (sg_fr->converted_at && sg_fr->converted_at != sg_fr->try_answer && sg_fr->caller) {
    sg_fr->caller->last_answer = sg_fr->converted_at = sg_fr->try_answer;
  }
  stst_yt_check(stst_restart(stst_yt.space, sg_fr->handle, &call));
  sg_fr->tab_ent->changes++;
  sg_fr->state = call.role == STST_LOADER ? complete : evaluating;
  if (call.role == STST_LOADER) return RESOLVE_LOADER;
  if (call.role == STST_CONSUMER) {
    sg_fr->producer = stst_yt_frame_of(call.producer);
    return RESOLVE_CONSUMER;
  }
  sg_fr->running = 1;
  sg_fr->producer = sg_fr;
  stst_yt_check(stst_set_word(stst_yt.space, sg_fr->handle, (uintptr_t)sg_fr));
  return RESOLVE_FIRST_CLAUSE;
}

/* ---- Table entries ---- */

static stst_table stst_yt_new_handle(STST_YAPTAB_ATOM name, int arity, uint32_t checks) {
  stst_table handle = 0;
  stst_yt_check(
      stst_new_table_entry(table_space(), MkAtomTerm(name), (uint32_t)arity, checks, &handle));
  return handle;
}

tab_ent_ptr stst_yt_new_table_entry(STST_YAPTAB_PREDICATE predicate, STST_YAPTAB_ATOM name,
                                    int arity) {
  stst_table handle = stst_yt_new_handle(name, arity, STST_VARIANT);
  tab_ent_ptr tab_ent = (tab_ent_ptr)stst_yt_resize(NULL, sizeof *tab_ent);
  memset(tab_ent, 0, sizeof *tab_ent);
  tab_ent->predicate = predicate;
  tab_ent->name = name;
  tab_ent->arity = arity;
  tab_ent->checks = STST_VARIANT;
  tab_ent->handle = handle;
  STST_YAPTAB_INIT_MODE(tab_ent);
  tab_ent->next = GLOBAL_root_tab_ent;
  GLOBAL_root_tab_ent = tab_ent;
  return tab_ent;
}

void set_table_checks(tab_ent_ptr tab_ent, uint32_t checks) {
  stst_table handle;
  if (checks == tab_ent->checks) return;
  handle = stst_yt_new_handle(tab_ent->name, tab_ent->arity, checks);
  abolish_table(tab_ent);
  tab_ent->handle = handle;
  tab_ent->checks = checks;
}

/* A frame that completed early may still be stacked. It is freed when it is popped. */
static void stst_yt_free_frames(tab_ent_ptr tab_ent) {
  while (tab_ent->frames) {
    sg_fr_ptr sg_fr = tab_ent->frames;
    tab_ent->frames = sg_fr->next_in_table;
    sg_fr->subsumer = NULL;
    sg_fr->abolished = 1;
    if (!sg_fr->stacked) free(sg_fr);
  }
  tab_ent->loader = NULL;
}

static void stst_yt_forget_batches(void) {
  size_t i;
  for (i = 0; i < sizeof stst_yt.batches / sizeof *stst_yt.batches; i++) {
    stst_yt.batches[i].cursor = stst_yt.batches[i].count = 0;
  }
}

void abolish_table(tab_ent_ptr tab_ent) {
  dep_fr_ptr dep_fr;
  for (dep_fr = LOCAL_top_dep_fr; dep_fr; dep_fr = dep_fr->next) {
    if (dep_fr->sg_fr && dep_fr->sg_fr->tab_ent == tab_ent && TrNode_child(dep_fr->last_answer)) {
      stst_yt_raise(STST_ERROR_STATE, "cannot abolish a table whose answers are being consumed");
    }
  }
  stst_yt_check(stst_abolish_table(stst_yt.space, tab_ent->handle));
  for (dep_fr = LOCAL_top_dep_fr; dep_fr; dep_fr = dep_fr->next) {
    if (dep_fr->sg_fr && dep_fr->sg_fr->tab_ent == tab_ent) stst_yt_detach(dep_fr);
  }
  stst_yt_free_frames(tab_ent);
  stst_yt_free_dependency_frames(&stst_yt.spare_dep_frs);
  stst_yt_free_buffers();
  stst_yt_forget_batches();
}

static int32_t stst_yt_write(void *out, const char *text, size_t length) {
  return STST_YAPTAB_WRITE((STST_YAPTAB_STREAM)out, text, length) ? 0 : 1;
}

void show_table(tab_ent_ptr tab_ent, int show_mode, STST_YAPTAB_STREAM out) {
  stst_statistics counts;
  uint64_t nodes = 0;
  char text[512];
  if (show_mode == SHOW_MODE_STRUCTURE) {
    stst_yt_check(stst_show_table(stst_yt.space, tab_ent->handle, STST_TEXT, stst_yt_write, out));
    return;
  }
  memset(&counts, 0, sizeof counts);
  counts.size = sizeof counts;
  stst_yt_check(stst_get_statistics(stst_yt.space, tab_ent->handle, &counts));
  stst_yt_check(stst_count_trie_nodes(stst_yt.space, tab_ent->handle, &nodes));
  snprintf(text, sizeof text,
           "Subgoals: %" PRIu64 " (%" PRIu64 " evaluating)\nAnswers: %" PRIu64
           "\nAnswer trie nodes: %" PRIu64 "\nConversions: %" PRIu64 "\nBytes: %" PRIu64 "\n",
           counts.subgoals, counts.evaluating, counts.answers, nodes, counts.conversions,
           counts.bytes);
  if (stst_yt_write(out, text, strlen(text)) != 0) {
    stst_yt_raise(STST_ERROR_WRITE, "cannot write a table's statistics");
  }
}

void close_table_space(void) {
  while (LOCAL_top_sg_fr) stst_yt_pop_frame();
  stst_yt_free_dependency_frames(&LOCAL_top_dep_fr);
  stst_yt_free_dependency_frames(&stst_yt.spare_dep_frs);
  while (GLOBAL_root_tab_ent) {
    tab_ent_ptr tab_ent = GLOBAL_root_tab_ent;
    GLOBAL_root_tab_ent = tab_ent->next;
    stst_yt_free_frames(tab_ent);
    free(tab_ent);
  }
  stst_yt_free_buffers();
  stst_yt_forget_batches();
  stst_close(stst_yt.space);
  stst_yt.space = NULL;
}

#endif /* the engine's side is defined */
#endif /* STST_YAPTAB_IMPLEMENTATION */
