/**
 * stst under YapTab's names: a header-only C99 layer over the table space of stst.h, for an engine
 * that has choice points and a completion algorithm of its own. docs/yaptab.md is the guide.
 *
 * Included plainly, it declares types, accessors and calls, and needs nothing from the engine.
 * One source file defines STST_YAPTAB_IMPLEMENTATION and includes it after the engine's headers.
 * That compiles the calls against the engine's term macros, so that cells are read and built
 * inline; THE ENGINE'S SIDE, below, lists what it uses. There is one table space, for one thread,
 * and cells are 64 bits wide. The implementation is in the folder stst_yaptab, beside this file.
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

/*
 * These two change the declarations, so define them, if at all, before every inclusion:
 *
 *   STST_YAPTAB_6_3_3          new_table_entry and new_dependency_frame take the arguments that
 *                              they have in YAP 6.3.3, not 6.3.0
 *   STST_YAPTAB_MODE_DIRECTED  tables may have argument modes; it needs STST_YAPTAB_6_3_3
 */
#if defined(STST_YAPTAB_MODE_DIRECTED) && !defined(STST_YAPTAB_6_3_3)
#error "STST_YAPTAB_MODE_DIRECTED needs STST_YAPTAB_6_3_3"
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
  int incremental;
  stst_table handle;
  uint64_t changes; /* grows whenever a waiting consumer may have gained an answer */
  sg_fr_ptr frames;
  sg_fr_ptr loader; /* stands for every complete subgoal, whose own frame would be a cache miss */
  tab_ent_ptr next;
#ifdef STST_YAPTAB_MODE_DIRECTED
  int *mode_directed;
#endif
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
#define TabEnt_is_incremental(X) ((X)->incremental)
/** The entry in stst.h, whose word is this one's address. set_table_checks changes it. */
#define TabEnt_handle(X) ((X)->handle)

/**
 * Makes a variant table entry, and puts it first in GLOBAL_root_tab_ent. `MODE_ARRAY` is NULL, or
 * has one MODE_DIRECTED_SET(argument, mode) for each argument, and must last as long as the entry.
 * YapTab's modes have the numbers of STST_MODE_INDEX to STST_MODE_FIRST.
 */
#if defined(STST_YAPTAB_MODE_DIRECTED)
#define new_table_entry(TAB_ENT, PRED_ENTRY, ATOM, ARITY, MODE_ARRAY) \
  ((TAB_ENT) = stst_yt_new_moded_entry(PRED_ENTRY, ATOM, ARITY, MODE_ARRAY))
#define TabEnt_mode_directed(X) ((X)->mode_directed)
#elif defined(STST_YAPTAB_6_3_3)
#define new_table_entry(TAB_ENT, PRED_ENTRY, ATOM, ARITY, MODE_ARRAY) \
  ((TAB_ENT) = stst_yt_new_table_entry(PRED_ENTRY, ATOM, ARITY))
#else
#define new_table_entry(TAB_ENT, PRED_ENTRY, ATOM, ARITY) \
  ((TAB_ENT) = stst_yt_new_table_entry(PRED_ENTRY, ATOM, ARITY))
#endif

/**
 * Makes a table STST_VARIANT, STST_SUBSUMPTIVE or STST_RETROACTIVE. A change abolishes it at once,
 * as abolish_table does without STST_YAPTAB_SCAN_ROOTS.
 */
void set_table_checks(tab_ent_ptr tab_ent, uint32_t checks);

/**
 * Makes a table hand out copies in place of kept terms, or stop. A change abolishes it likewise.
 */
void set_table_copying(tab_ent_ptr tab_ent, int copies);

/** Whether a dereferenced term is a kept one, which the engine must not change. */
int is_kept_term(STST_YAPTAB_CELL term);

/**
 * Empties a table and frees its frames. Raises STST_ERROR_STATE, and changes nothing, while one of
 * its generators runs or one of its consumers has unread answers. A loader that is left behind
 * raises STST_ERROR_STALE when it goes on.
 *
 * With STST_YAPTAB_SCAN_ROOTS none of that is an error: those nodes go on with the old answers, and
 * new calls compute afresh. A later abolish frees what they have finished with.
 */
void abolish_table(tab_ent_ptr tab_ent);

/** Abolishes every table, or after an error none. */
void abolish_all_tables(void);

/**
 * Abolishes the subgoals that unify with a call, of which `arguments` has the table's arity. In a
 * subsuming table those include the more general ones. It needs STST_YAPTAB_SCAN_ROOTS.
 */
void abolish_subgoals(tab_ent_ptr tab_ent, const STST_YAPTAB_CELL *arguments);

/** For STST_YAPTAB_SCAN_ROOTS: these cells may point to kept terms, or hold an ans_node_ptr. */
void hold_terms(const STST_YAPTAB_CELL *cells, size_t count);
void hold_answers(const STST_YAPTAB_CELL *cells, size_t count);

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
  compiled,   /* the same, on a compiled table */
  outdated    /* only of an incremental table: see load_call */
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
  unsigned char named;        /* the library's frame has it as its word */
  unsigned char left_producer;
  unsigned char held_back; /* it has answers that its consumers have not been told of */
  uint32_t offers; /* the frames that have it as their subsumer */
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
#define SgFr_handle(X) ((X)->handle)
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
#ifdef STST_YAPTAB_MODE_DIRECTED
/** The table's modes, or NULL. Unlike YapTab's, they are by argument and not by variable. */
#define SgFr_mode_directed(X) ((X)->tab_ent->mode_directed)
#endif

/**
 * Finds or makes the frame of the call in XREGS[1..arity], and pushes its substitution array below
 * `*Yaddr`, which then points at the array. If the state is `ready` or `incomplete`, the engine
 * must call init_subgoal_frame.
 */
sg_fr_ptr subgoal_search(STST_YAPTAB_CODE preg, STST_YAPTAB_CELL **Yaddr);

/** Makes a generator's frame `evaluating`, and pushes it on LOCAL_top_sg_fr. */
void init_subgoal_frame(sg_fr_ptr sg_fr);

/** Whether two frames in LOCAL_top_sg_fr have variant calls, even if one has been abolished. */
int is_same_call(sg_fr_ptr left, sg_fr_ptr right);

/** Completes one generator. It stays in LOCAL_top_sg_fr. */
void mark_as_completed(sg_fr_ptr sg_fr);

/**
 * With STST_YAPTAB_BEST_FIRST, a leader whose consumers have nothing to read must call this before
 * it completes, and look at them again if that gives true.
 */
int pass_on_answers(sg_fr_ptr leader);

/** Completes and pops the component whose leader is `sg_fr`, at B, with its dependency frames. */
void private_completion(sg_fr_ptr sg_fr);

/**
 * Pops the dependency frames and abandons the generators at `PRUNE_CP` or younger, for a cut or an
 * exception. Their answers stay, for the next call.
 */
#define abolish_incomplete_subgoals(PRUNE_CP) (LOCAL_top_sg_fr ? stst_yt_prune(PRUNE_CP) : (void)0)

/** Abandons one generator, which stays in LOCAL_top_sg_fr. No consumer may still need it. */
void abandon_subgoal(sg_fr_ptr sg_fr);

/* ---- Answers ---- */

/**
 * Stores the bindings in a generator's substitution array, and links the answer if it is new. The
 * result is only for IS_ANSWER_LEAF_NODE. After a cut has removed the generator's own node, every
 * answer is new, and only that of a ground call is stored.
 */
ans_node_ptr answer_search(sg_fr_ptr sg_fr, STST_YAPTAB_CELL *subs_ptr);

#ifdef STST_YAPTAB_MODE_DIRECTED
/**
 * answer_search applies the modes itself, and calls an answer new if it is better. Readers skip the
 * superseded ones. Until the subgoal is complete, read it only through DepFr_next_answer or
 * SgFr_try_answer, and load each answer before storing another.
 */
#define mode_directed_answer_search answer_search
#define IS_ANSWER_INVALID_NODE(NODE) 0
#endif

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
 * The leader of a new consumer whose producer is at `GEN_CP`. It steps over whole components, where
 * YapTab's find_leader_node visits each frame. No frame's leader may change once it is made.
 */
#define DepFr_find_leader(GEN_CP) stst_yt_find_leader(GEN_CP)

/**
 * Makes the dependency frame of a consumer, or the root one if `SG_FR` is NULL. With the
 * generator's choice point as `CONS_CP` it is the frame of the generator's caller, which every
 * local and every retroactive generator needs. The arguments for or-parallelism and threads are not
 * evaluated.
 */
#ifdef STST_YAPTAB_6_3_3
#define new_dependency_frame(DEP_FR, DEP_ON_STACK, TOP_OR_FR, LEADER_CP, CONS_CP, SG_FR, \
                             IS_EXTERNAL, NEXT)                                          \
  ((DEP_FR) = stst_yt_new_dependency_frame(LEADER_CP, CONS_CP, SG_FR, NEXT))
#else
#define new_dependency_frame(DEP_FR, DEP_ON_STACK, TOP_OR_FR, LEADER_CP, CONS_CP, SG_FR, NEXT) \
  ((DEP_FR) = stst_yt_new_dependency_frame(LEADER_CP, CONS_CP, SG_FR, NEXT))
#endif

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

/* ---- Incremental tables, with STST_YAPTAB_READER ---- */

/**
 * Makes a table follow the dynamic predicates and incremental tables that its clauses call. That
 * abolishes it as set_table_checks does. Its generators are local, whatever TabEnt_mode says.
 */
void set_table_incremental(tab_ent_ptr tab_ent);

/**
 * If subgoal_search gives the state `outdated`, it has pushed nothing, and the frame is that of
 * another subgoal, perhaps of another table. The engine must call that subgoal, with no reader,
 * fail through its answers, and then make its own call again. This binds a substitution array, of
 * one variable for each argument, to the subgoal whose SgFr_handle is given.
 */
void load_call(stst_frame handle, STST_YAPTAB_CELL *subs_ptr);

/** Makes the entry of a dynamic predicate, for the three calls below. It is in no list. */
tab_ent_ptr new_dynamic_entry(STST_YAPTAB_PREDICATE predicate, STST_YAPTAB_ATOM name, int arity);

/** Notes a call of a dynamic predicate, made by a clause of `reader`, which may be NULL. */
void read_facts(tab_ent_ptr entry, sg_fr_ptr reader, const STST_YAPTAB_CELL *arguments);

/**
 * What change_facts must know of a clause's head. It holds no atom; the engine frees it with
 * free(). NULL stands for any head.
 */
typedef struct clause_head *head_ptr;
head_ptr keep_head(tab_ent_ptr entry, const STST_YAPTAB_CELL *arguments);

/**
 * Notes that a clause comes or goes, or for a NULL entry that anything may have changed. Gives 0 if
 * a running generator has read it. The tables are then right whether or not the change is made.
 */
int change_facts(tab_ent_ptr entry, head_ptr head);

/* ---- Saved tables, with STST_YAPTAB_FILE_OPTIONS; stst.h describes the structs ---- */

/**
 * Saves the complete subgoals of `tables`, or for NULL of all, and gives the number of incomplete
 * ones left out. An entry's stst_table is its TabEnt_handle. `fingerprint` may be NULL.
 */
uint64_t save_tables(const char *path, const stst_named_table *tables, size_t count,
                     const char *fingerprint);

/** Opens a file, whose tables are numbered from 0. Attached tables read on after it is closed. */
stst_file_info open_table_file(const char *path);
stst_saved_table saved_table(stst_file file, uint32_t index);
void close_table_file(stst_file file);

/**
 * Abolishes a table, and lets a saved one answer its calls until it is abolished again. Undefined
 * answers are refused: YapTab has no negation to use them with.
 */
void attach_table(tab_ent_ptr tab_ent, stst_file file, uint32_t index);

/* What the macros above call. */
tab_ent_ptr stst_yt_new_table_entry(STST_YAPTAB_PREDICATE predicate, STST_YAPTAB_ATOM name,
                                    int arity);
tab_ent_ptr stst_yt_new_moded_entry(STST_YAPTAB_PREDICATE predicate, STST_YAPTAB_ATOM name,
                                    int arity, int *mode_directed);
dep_fr_ptr stst_yt_new_dependency_frame(STST_YAPTAB_CHOICE_POINT leader_cp,
                                        STST_YAPTAB_CHOICE_POINT cons_cp, sg_fr_ptr sg_fr,
                                        dep_fr_ptr next);
STST_YAPTAB_CHOICE_POINT stst_yt_find_leader(STST_YAPTAB_CHOICE_POINT gen_cp);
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
 *   STST_YAPTAB_IS_ATTRIBUTED(variable)   true for an attributed variable, which no call may have
 *   STST_YAPTAB_IS_CUT_SHORT(sg_fr)       true for a generator that may have missed answers, as
 *                                         under a depth limit; completing then abandons it
 *
 * Each group below switches a feature on.
 *
 * Argument modes: STST_YAPTAB_MODE_DIRECTED, above, and YAP's MODE_DIRECTED_GET_ARG and
 * MODE_DIRECTED_GET_MODE. The array of modes has those of `index` first, and then `min` and `max`.
 *
 *   STST_YAPTAB_BEST_FIRST                optional: local tables with min or max pass on their best
 *                                         answers first; see pass_on_answers
 *
 * Big integers, strings and other terms with an extension functor, stored as bytes. Equal terms
 * must have equal bytes.
 *
 *   STST_YAPTAB_BLOB_ROOM(term)           the most bytes that it takes; 0 if it cannot be tabled
 *   STST_YAPTAB_WRITE_BLOB(term, bytes)   writes them, and gives their number
 *   STST_YAPTAB_BLOB_CELLS(length)        the most cells that so many bytes stand for
 *   STST_YAPTAB_READ_BLOB(bytes, length)  builds the term at H, or gives 0
 *
 * Saved tables.
 *
 *   STST_YAPTAB_FILE_OPTIONS(options)     sets the hooks and the host in a stst_file_options *
 *
 * No memory here for a complete subgoal, and none in the library for a call that one subsumes.
 * Tables get STST_LAZY_STST: SgFr_timestamp is the paper's only once a table has its STST.
 *
 *   STST_YAPTAB_TRANSIENT_FRAMES          the engine uses a frame that is not in LOCAL_top_sg_fr
 *                                         only until the next subgoal_search or abolish. So no
 *                                         clause may cut its own generator, and DepFr_sg_fr of a
 *                                         subsumed call tells only the table.
 *
 * Abolishing while callers still read, and stst_set_memory_budget. It needs
 * STST_YAPTAB_TRANSIENT_FRAMES. subgoal_search may scan too.
 *
 *   STST_YAPTAB_SCAN_ROOTS()              passes every cell that may hold a term to hold_terms, and
 *                                         the choice points to hold_answers. Stale cells do no
 *                                         harm.
 *   STST_YAPTAB_IN_CLAUSE_OF(tab_ent)     optional: true while a clause of that table, or for NULL
 *                                         of any, is running; abolishing it is then an error
 *
 * Calls under a negation, a condition or findall/3. It needs STST_YAPTAB_SCAN_ROOTS.
 *
 *   STST_YAPTAB_MUST_NOT_WAIT(producer, is_variant)
 *                                         true if the call that is being made must not suspend on
 *                                         that generator, whose call is its variant or more
 *                                         general. It then becomes a generator itself.
 *
 * Incremental tables. It needs STST_YAPTAB_SCAN_ROOTS.
 *
 *   STST_YAPTAB_READER()                  the generator whose clause is making a call, or NULL
 *
 * Kept terms: each ground compound term is built once, outside the stacks, and crosses as a pointer
 * from then on. subgoal_search may put one in XREGS. It needs STST_YAPTAB_SCAN_ROOTS. The engine's
 * collector and stack shifter must leave such terms alone, and H may point at one while it is
 * built.
 *
 *   STST_YAPTAB_KEPT_TERMS
 *   STST_YAPTAB_ON_HEAP(cells)            true only if the address is in the engine's heap
 *   STST_YAPTAB_REBIND(variable, term)    gives a bound variable an equal value, until the engine
 *                                         backtracks. It may do nothing, which costs only time.
 *   STST_YAPTAB_KEPT_GREW(count)          optional: the kept terms have doubled, perhaps as the
 *                                         heap's garbage holds them; true if it will collect that
 *   STST_YAPTAB_MAY_CHANGE_TERMS()        optional: true if the program may change terms in place.
 *                                         It then gets copies, unless that makes one evaluation
 *                                         store 2^26 tokens in terms of 4,096 or more.
 */

#if defined(STST_YAPTAB_IMPLEMENTATION) && !defined(STST_YAPTAB_IMPLEMENTED)
#define STST_YAPTAB_IMPLEMENTED

#if !defined(STST_YAPTAB_TAB_ENT) || !defined(STST_YAPTAB_FREE_CELLS) || \
    !defined(STST_YAPTAB_ERROR) || !defined(STST_YAPTAB_WRITE)
#error "STST_YAPTAB_IMPLEMENTATION needs the macros under THE ENGINE'S SIDE in stst_yaptab.h"
#elif defined(STST_YAPTAB_SCAN_ROOTS) && !defined(STST_YAPTAB_TRANSIENT_FRAMES)
#error "STST_YAPTAB_SCAN_ROOTS needs STST_YAPTAB_TRANSIENT_FRAMES"
#elif (defined(STST_YAPTAB_KEPT_TERMS) || defined(STST_YAPTAB_MUST_NOT_WAIT) || \
       defined(STST_YAPTAB_READER)) &&                                          \
    !defined(STST_YAPTAB_SCAN_ROOTS)
#error "STST_YAPTAB_KEPT_TERMS, _MUST_NOT_WAIT and _READER need STST_YAPTAB_SCAN_ROOTS"
#elif UINTPTR_MAX != UINT64_MAX
#error "stst_yaptab.h needs 64-bit pointers"
#else

/* Each part uses only those before it. */
#include "stst_yaptab/space.h"
#include "stst_yaptab/pool.h"
#include "stst_yaptab/buffers.h"
#include "stst_yaptab/constants.h"
#include "stst_yaptab/kept.h"
#include "stst_yaptab/copies.h"
#include "stst_yaptab/flatten.h"
#include "stst_yaptab/build.h"
#include "stst_yaptab/read.h"
#include "stst_yaptab/consumers.h"
#include "stst_yaptab/frames.h"
#include "stst_yaptab/known.h"
#include "stst_yaptab/order.h"
#include "stst_yaptab/completion.h"
#include "stst_yaptab/retroactive.h"
#include "stst_yaptab/sharing.h"
#include "stst_yaptab/collect.h"
#include "stst_yaptab/changes.h"
#include "stst_yaptab/abolish.h"
#include "stst_yaptab/tables.h"
#include "stst_yaptab/alone.h"
#include "stst_yaptab/calls.h"
#include "stst_yaptab/recent.h"
#include "stst_yaptab/sums.h"
#include "stst_yaptab/answers.h"
#include "stst_yaptab/files.h"
#include "stst_yaptab/show.h"

#endif /* the engine's side is defined */
#endif /* STST_YAPTAB_IMPLEMENTATION */
