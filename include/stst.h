/**
 * stst: a table space for Prolog engines, after Cruz and Rocha, "Single Time-Stamped Tries for
 * Retroactive Call Subsumption" (2011).
 *
 * THE MODEL
 *
 * A space holds one table entry per tabled predicate. Each distinct call has a subgoal frame,
 * and each frame an answer return list, which only grows. A call has one of three roles:
 *
 *   generator  runs the predicate's clauses and inserts the answers that they find;
 *   consumer   reads answers while a generator, its producer, is still finding them;
 *   loader     reads answers that are complete.
 *
 * Every caller, a generator's too, reads through a cursor, and gets each answer once. The mode
 * of a table entry decides which calls share a producer:
 *
 *   variant      identical calls, up to the names of variables;
 *   subsumptive  a call and an earlier, more general one;
 *   retroactive  a call and a more general one, earlier or later. A later one converts the
 *                running generator into its consumer, which runs no further clause.
 *
 * The last two are sound only where an instance of a call has the instances of its answers.
 * docs/guarantees.md has examples.
 *
 * Terms cross as arrays of tokens in prefix order. A call is its arguments, one after another,
 * without the predicate's name. An answer is the bindings of the call's variables, in the order
 * of their numbers; a ground call's answer has no tokens. Within one call or one answer,
 * variables are numbered 0, 1, 2, ... in order of first occurrence.
 *
 *   p(f(X), 7, X, Y)    functor f/1, variable 0, integer 7, variable 0, variable 1
 *   X = a, Y = g(_)     atom a, functor g/1, variable 0
 *
 * TWO LAYERS
 *
 * An engine with its own completion algorithm uses the table space alone: stst_subgoal_search,
 * stst_convert, stst_complete, stst_abandon and stst_restart. Any other engine leaves those five
 * to the scheduler, and evaluates a tabled goal so:
 *
 *   stst_call
 *   if the role is STST_GENERATOR, repeat stst_next_task:
 *     STST_RUN_CLAUSES  solve a fresh copy of the goal, from stst_get_subgoal: for each clause,
 *                       while stst_running, stst_insert_answer each solution
 *     STST_RESUME       for each answer of task.consumer: run the continuation in task.word
 *     STST_DROP         free the continuation in task.word
 *     STST_COMPLETED, STST_RETURN   leave the loop
 *   read the call's cursor with stst_next_answer, continuing with each answer, until
 *     STST_DONE         fail
 *     STST_WAIT         stst_suspend the continuation, up to its generator's insertion; fail
 *
 * When a cut or an exception leaves a loop early, call stst_cut. A caller that cannot wait, such
 * as findall/3, uses stst_demand_complete in place of stst_suspend. An engine that cannot keep a
 * continuation at all uses stst_run_again.
 *
 * That is local scheduling. The query's own continuation never waits, so the loop of STST_QUERY
 * is needed only to collect each STST_DROP after a cut. For batched scheduling, also read the
 * cursor before each task and after each new answer, and run the loop of STST_QUERY when the
 * query has failed. A table that a moded one may call must be scheduled locally.
 *
 * FURTHER FEATURES
 *
 * A host sees the token kinds and statuses of each only once it has made the call named here.
 *
 *   references      stst_configure_table   a ground compound term crosses as one token
 *   argument modes  stst_configure_table   a subgoal keeps only its best answers
 *   negation        stst_call_negated      well-founded, with conditional and undefined answers
 *   abolishing      stst_abolish_subgoals  while cursors are in use, and by pattern
 *   saved tables    stst_save_tables, stst_open_file
 *
 * CONVENTIONS
 *
 * Errors. A negative status is an error: stst_message names its cause, every stored answer
 * stays readable, and the space stays usable. Any call that takes a space may give
 * STST_ERROR_ARGUMENT, STST_ERROR_REENTERED and STST_ERROR_INTERNAL; any that takes a handle,
 * STST_ERROR_HANDLE and STST_ERROR_STALE; any that takes tokens, STST_ERROR_TERM and
 * STST_ERROR_LIMIT; any but stst_abandon, stst_cut and stst_drop_consumer, STST_ERROR_MEMORY.
 * Each call lists its others. A call that gives an error writes no result, unless it says so.
 *
 * Ownership. The library copies what it is given and keeps no pointer to it. Only a space and a
 * shared compiled table need releasing. Handles (tables, frames, cursors, generators) are checked
 * values below 2^60, so they fit a tagged integer; 0 is never one. A pointer may be NULL only
 * where the call says so, or where it is an array of length 0.
 *
 * Structs with a `size` field may grow. Zero them, and set `size` to their sizeof.
 *
 * Threads. Spaces share nothing. One thread at a time may use a space, unless it was opened
 * STST_SERIALIZED. That makes each call atomic; a space still has only one scheduler, so only
 * one thread at a time may evaluate through it.
 *
 * Hooks run inside the call that causes them. They must return normally (no longjmp, no
 * exception), and any call that they make on the same space gives STST_ERROR_REENTERED.
 */

#ifndef STST_H
#define STST_H

/* Written by cbindgen from src/ffi; `make header` renews it. */

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define STST_VERSION_MAJOR 0
#define STST_VERSION_MINOR 2
#define STST_VERSION_PATCH 0

/** The version of this header, to compare with stst_version(). */
#define STST_VERSION (STST_VERSION_MAJOR * 1000000 + STST_VERSION_MINOR * 1000 + STST_VERSION_PATCH)

// Success. From stst_insert_answer: the answer is new.
#define STST_OK 0

// The frame already has this answer or, unless its table is variant, a more general one.
#define STST_REPEATED 1

// The generator was converted, completed or abandoned meanwhile. Fail; nothing is lost.
#define STST_PRUNED 2

// No unread answer now, but the frame is not complete.
#define STST_WAIT 3

// No unread answer, and the frame is complete.
#define STST_DONE 4

// From stst_insert_answer, under STST_MODE_LATTICE: nothing was stored, because the host must
// first join the answer with the present one. See stst_present_answer.
#define STST_JOIN 5

// From reading: an answer, followed by one STST_DELAY token on which it rests.
#define STST_CONDITIONAL 6

// A null pointer, an unknown constant, or a struct with a wrong size.
#define STST_ERROR_ARGUMENT -1

// A handle that is null, of the wrong kind, or from another space.
#define STST_ERROR_HANDLE -2

// A handle to something that is gone.
#define STST_ERROR_STALE -3

// Tokens that are not the expected number of well-formed terms, or terms that do not suit the call.
#define STST_ERROR_TERM -4

// An output array that is too small. The call says how much it needs and changes nothing.
#define STST_ERROR_BUFFER -5

// A frame or table that is in the wrong state for the call.
#define STST_ERROR_STATE -6

// One of the STST_MAX_ limits would be passed.
#define STST_ERROR_LIMIT -7

// The space's memory limit was reached, or the system has no memory.
#define STST_ERROR_MEMORY -8

// A hook called into the space that was calling it.
#define STST_ERROR_REENTERED -9

// A negation or a condition depends on a subgoal that cannot be completed there.
#define STST_ERROR_INCOMPLETE -10

// The host's write callback reported a failure.
#define STST_ERROR_WRITE -11

// A fault in the library. The space refuses every later call but stst_close; please report it.
#define STST_ERROR_INTERNAL -12

// The system refused to open or write a file. The message has the path and the reason.
#define STST_ERROR_FILE -13

// A file that is not one of saved tables, or is truncated, damaged or of a later version.
#define STST_ERROR_FORMAT -14

// Another thread is still evaluating a shared subgoal. Handle signals, and make the call again.
#define STST_ERROR_BUSY -15

// A complete subgoal could not be shared, because of the pool's limit.
#define STST_ERROR_POOL_FULL -16

// Mode: a call reuses an identical call.
#define STST_VARIANT 1

// Mode: a call reuses an earlier, more general call.
#define STST_SUBSUMPTIVE 2

// Mode: a call reuses a more general call, earlier or later.
#define STST_RETROACTIVE 3

// Role: the call's clauses must be run.
#define STST_GENERATOR 1

// Role: a running generator produces the call's answers.
#define STST_CONSUMER 2

// Role: the call's answers are complete.
#define STST_LOADER 3

// Frame state: a generator whose clauses are running.
#define STST_EVALUATING 1

// Frame state: subsumed by, or converted to, a producer that is evaluating.
#define STST_CONSUMING 2

// Frame state: abandoned, or its producer was. Nobody seeks its answers until it is restarted.
#define STST_INCOMPLETE 3

// Frame state: all answers have been found.
#define STST_COMPLETE 4

// Frame state: complete, and released because its table was compiled. Its cursors still work.
#define STST_COMPILED 5

// Task: run the clauses of `frame`, on behalf of `generator`.
#define STST_RUN_CLAUSES 1

// Task: read `consumer` like a cursor, and run the continuation in `word` with each answer.
#define STST_RESUME 2

// Task: the continuation in `word` will not be resumed again. Free it.
#define STST_DROP 3

// Task: the generator and all those started since are complete. Its loop ends.
#define STST_COMPLETED 4

// Task: an older generator leads this component and will finish it. This loop ends.
#define STST_RETURN 5

// Format: indented text.
#define STST_TEXT 1

// Format: a Graphviz digraph.
#define STST_DOT 2

// Option flag: take a lock in every call, so that any thread may make it.
#define STST_SERIALIZED 1

// Table flag: hand out each ground compound term as one STST_REFERENCE token. Such tables of a
// space share their terms, and hold each key once between them.
#define STST_REFERENCES 1

// Table flag: a call that a complete subgoal subsumes may be a loader without a frame, which
// leaves no record. A cursor may become STST_END, and loaders may share their cursors.
#define STST_FRAMELESS_LOADERS 2

// Table flag: join each argument with the mode min or max on its own, as SWI-Prolog does.
#define STST_MODES_APART 4

// Table flag: stst_call_negated takes a call with variables, as "it has no answer".
#define STST_OPEN_NEGATION 8

// Table flag: a retroactive table makes its STST only once two calls could share an answer. While
// they differ only in ground arguments and have ground answers, each keeps its own, at the cost of
// a variant table. Only timestamps, insertion cases and pictures show the difference.
#define STST_LAZY_STST 16

// Table flag: a table with argument modes takes conditional answers. None supersedes a true one.
// For each index a complete subgoal has its true answer, and an undefined one if the undefined
// answers would change that. Give stst_present_answer and stst_insert_joined the delays too.
#define STST_CONDITIONAL_MODES 512

// Argument mode: answers that differ here are kept apart.
#define STST_MODE_INDEX 1

// Argument mode: keep the least.
#define STST_MODE_MIN 2

// Argument mode: keep the greatest.
#define STST_MODE_MAX 3

// Argument mode: keep every value that comes with the best min and max arguments.
#define STST_MODE_ALL 4

// Argument mode: add up integers or floats.
#define STST_MODE_SUM 5

// Argument mode: keep the latest.
#define STST_MODE_LAST 6

// Argument mode: keep the earliest.
#define STST_MODE_FIRST 7

// Argument mode: the host makes one value of two. It serves for partial orders too.
#define STST_MODE_LATTICE 8

// Abolishing flag: in a variant table, only the subgoal that is the pattern's variant.
#define STST_EXACT_SUBGOAL 1

// Abolishing flag: let a subgoal that is evaluating run on, for the callers that it has.
#define STST_WHILE_EVALUATING 2

// Abolishing flag: a subgoal that is evaluating goes when the scheduler's outermost loop ends.
#define STST_WHEN_COMPLETE 8

// Abolishing flag: a subgoal that is evaluating stays.
#define STST_ONLY_COMPLETE 16

// Abolishing flag: complete subgoals whose undefined answers rest on one that goes, go too.
#define STST_WITH_DEPENDANTS 32

// In place of a generator: the query, which is outside every tabled clause.
#define STST_QUERY 1

// In place of a table entry, where a call allows it: every table of the space.
#define STST_ALL_TABLES 2

// Event: a call became a generator.
#define STST_EVENT_GENERATOR 1

// Event: a call, or a restarted frame, became a consumer of `producer`.
#define STST_EVENT_CONSUMER 2

// Event: a call, or a restarted frame, became a loader.
#define STST_EVENT_LOADER 3

// Event: a generator was converted, and now takes its answers from `producer`.
#define STST_EVENT_CONVERT 4

// Event: an incomplete frame became a generator.
#define STST_EVENT_RESTART 5

// Event: a generator was completed.
#define STST_EVENT_COMPLETE 6

// Event: a generator was abandoned.
#define STST_EVENT_ABANDON 7

// Room for any message, with its NUL.
#define STST_MESSAGE_SIZE 512

// From stst_collection_due: call stst_collect.
#define STST_DUE 9

// From stst_call_from: another subgoal must be evaluated first. Then repeat the call.
#define STST_REFRESH 7

// Monotonic tables have work waiting, for the loop of stst_next_update.
#define STST_UPDATE 8

// Table flag: its subgoals follow changes to the dynamic predicates that they rest on.
#define STST_INCREMENTAL 32

// Table flag: as STST_INCREMENTAL, and single facts that come and go are passed on from answer to
// answer, without evaluating again.
#define STST_MONOTONIC 64

// Table flag: the entry stands for a dynamic predicate. It must be variant, without argument modes.
// Its subgoals are the calls that tables have made of it, and have no answers.
#define STST_DYNAMIC 128

// Calling flag: as stst_call_negated.
#define STST_NEGATED 1

// Calling flag: as stst_subgoal_search, for an engine with its own completion algorithm.
#define STST_UNSCHEDULED 2

// Change: the predicate has one fact more. Equal facts count twice.
#define STST_ADDED 1

// Change: it has one fact less.
#define STST_REMOVED 2

// Change: anything else, such as a rule, or all that unifies with a pattern.
#define STST_CHANGED 3

// Direction: what a subgoal has read.
#define STST_READS 1

// Direction: what has read it.
#define STST_READERS 2

// In place of a generator or a reader: the clause that the latest stst_next_update has started.
#define STST_UPDATE_RUN 4

// For stst_abolish_pool: only the subgoals of tables with STST_INCREMENTAL.
#define STST_ONLY_INCREMENTAL 1

// Token kind: `value` is the variable's number.
#define STST_VARIABLE 1

// Token kind: `value` is a key. Keys are any numbers that the host chooses, such as addresses;
// atoms, functors and table entries share them.
#define STST_ATOM 2

// Token kind: `value` is an int64_t.
#define STST_INTEGER 3

// Token kind: `value` is the bits of a double. Floats are equal when their bits are.
#define STST_FLOAT 4

// Token kind: `value` is the key of the name and `size` the arity, which may be 0. The
// arguments follow.
#define STST_FUNCTOR 5

// Token kind: `value` is the address of `size` bytes, for a bigint, a string or the like; let
// the first byte say which. The library copies them. Those that it hands out are read-only,
// unaligned, and last until their table is abolished.
#define STST_BLOB 6

// Token kind: `value` is a reference, which stands for a whole ground compound term. Only a table
// with STST_REFERENCES hands one out, and any table of its space takes it back.
#define STST_REFERENCE 7

// Token kind: `value` is a delayed literal, on which a conditional answer rests. Such tokens
// come after an answer's bindings, and only once a host has called stst_call_negated.
#define STST_DELAY 8

// The most tokens in one call or one answer. A host that stops flattening here refuses cyclic
// and exponentially shared terms quickly. A reference is one token, except where its term has to
// be spelled out: for a table without STST_REFERENCES, and to be shown.
#define STST_MAX_TOKENS 16777216

// The most bytes in one blob.
#define STST_MAX_BLOB 1073741824

// The most distinct constants in one table, and the most distinct compound terms.
#define STST_MAX_TERMS 536870911

// The most answers in one answer trie.
#define STST_MAX_ANSWERS 1073741823

// The most table entries in a space. An abolished table that is still being read counts as one.
#define STST_MAX_TABLES 1048575

// The most subgoals in a space, and the most suspended consumers. A table takes room for 32 at a time,
// and so does a subgoal whose cursors read more than 1024 answers, for each 32768.
#define STST_MAX_SUBGOALS 134217727

// The largest arity of a tabled predicate.
#define STST_MAX_ARITY 65535

// Spelling: an atom, or the name of a functor, in UTF-8.
#define STST_SPELL_NAME 1

// Spelling: the empty list or, as a compound of arity 2, a list cell. It has no text.
#define STST_SPELL_LIST 2

// Spelling: a string, in UTF-8.
#define STST_SPELL_STRING 3

// Spelling: an integer outside int64_t, as an optional '-' and lower-case hexadecimal digits,
// the first of which is not 0.
#define STST_SPELL_BIG_INTEGER 4

// Spelling: a numerator, '/' and a denominator above 1, in lowest terms and in hexadecimal too.
#define STST_SPELL_RATIONAL 5

// Spelling: any bytes, for a constant or functor that only one kind of host has. Start them
// with its name, as in "python:None".
#define STST_SPELL_OTHER 6

// A cursor that has no answer left. In a table with STST_FRAMELESS_LOADERS or argument modes,
// reading a complete call's last answer usually leaves this, so the host need not ask again.
#define STST_END 3

// The complete subgoals that the spaces of several threads share. Any thread may make the calls that
// take one. Those without a space leave no message; stst_status_text describes their errors.
typedef struct stst_pool stst_pool;

// A table space and its scheduler.
typedef struct stst_space stst_space;

// A reference to a compiled table, which belongs to no space.
typedef struct stst_compiled stst_compiled;

// What a call returns: STST_OK, another outcome above 0, or an error below 0.
typedef int32_t stst_status;

// A subgoal frame. Abolishing its table makes it stale.
typedef uint64_t stst_frame;

// What the trace hook hears. It and its strings last until the hook returns. Later releases may
// add kinds, and fields at the end.
typedef struct stst_event {
  uint32_t size;
  // One of the STST_EVENT_ constants.
  uint32_t kind;
  // The frame that it is about; 0 for a call that has none.
  stst_frame frame;
  // The producer's frame, or 0.
  stst_frame producer;
  // The subgoal as text, such as "r(1,A)". A long one is cut short.
  const char *subgoal_text;
  // The producer's subgoal as text, or "".
  const char *producer_text;
} stst_event;

// One symbol of a term.
typedef struct stst_token {
  // One of the token kinds: STST_VARIABLE, STST_ATOM and so on.
  uint32_t kind;
  // A functor's arity or a blob's length; 0 for the other kinds.
  uint32_t size;
  uint64_t value;
} stst_token;

// How to open a space. Every field but `size` may be zero.
typedef struct stst_options {
  uint32_t size;
  // 0 or STST_SERIALIZED.
  uint32_t flags;
  // The first argument of every hook.
  void *context;
  // A table now holds this atom or functor key, so the host must not reuse it. Holds are
  // counted: several tables may hold one key, and each hold gets its own release.
  void (*hold_key)(void *context, uint64_t key);
  // Ends one hold. A shared compiled table ends its holds when its last user lets go, on that
  // user's thread, perhaps after the space has closed.
  void (*release_key)(void *context, uint64_t key);
  // A frame whose word is not 0 was released: its table was compiled, abolished or closed.
  void (*release_frame)(void *context, uint64_t word);
  // Names a key for messages, traces and stst_show_table: writes at most `capacity` bytes of
  // UTF-8 and returns the name's full length, as snprintf does. A NUL is optional. A name that
  // does not fit is asked for again. Without this hook keys are shown as numbers.
  size_t (*name_key)(void *context, uint64_t key, char *name, size_t capacity);
  // Reports calls, conversions, restarts, completions and abandoned generators.
  void (*trace)(void *context, const struct stst_event *event);
  // stst_collect has freed a term that the host was given a reference to. Its index may be used
  // again from now on.
  void (*release_reference)(void *context, uint64_t reference);
  // The host's order of terms, for the modes min and max. It gets the first two symbols, in
  // prefix order, in which two terms differ, unless both are integers, and returns a number
  // below, at or above 0. Without this hook only numbers can be compared.
  int32_t (*compare)(void *context, const struct stst_token *left, const struct stst_token *right);
} stst_options;

// A table entry. It lasts as long as its space.
typedef uint64_t stst_table;

// Sizes now, and counts since the tables were last abolished.
typedef struct stst_statistics {
  uint32_t size;
  // The number of table entries counted.
  uint32_t tables;
  // Subgoal frames. A compiled table has none.
  uint64_t subgoals;
  // Of those, the generators that are evaluating.
  uint64_t evaluating;
  // Answers stored, over all answer tries.
  uint64_t answers;
  // Memory held, the allocator's overhead included. For all tables, also the scheduler's, that of
  // the terms that tables with references share, and that of what was abolished but not collected.
  uint64_t bytes;
  // Generators turned into consumers.
  uint64_t conversions;
  // Generators started again after they, or their producer, were abandoned.
  uint64_t restarts;
  // Insertions by the paper's cases 1 to 4: in order; the one answer not yet considered; an
  // answer from the frame's past, as every repeat is; and after others inserted.
  uint64_t insertion_cases[4];
  // The largest size of any pending answer index.
  uint64_t peak_pending;
  // How many of the tables are compiled.
  uint64_t compiled;
  // Subgoals, or whole subsuming tables, that a change made run again. Abolishing keeps this count
  // and the next.
  uint64_t reevaluations;
  // How often a monotonic table could not pass a change on, and ran clauses again.
  uint64_t fallbacks;
  // Subgoals that the memory budget has dropped, since it was set.
  uint64_t evictions;
  // Of those, the ones that were computed again. Only the more recent are remembered for this.
  uint64_t recomputations;
} stst_statistics;

// A position in a frame's answers. Copy it or forget it freely; abolishing makes it stale.
typedef uint64_t stst_cursor;

// One run of a subgoal's clauses under the scheduler.
typedef uint64_t stst_generator;

// What a call turned out to be. This struct never grows.
typedef struct stst_call_info {
  // STST_GENERATOR, STST_CONSUMER or STST_LOADER.
  uint32_t role;
  // The number of the call's variables, and so of terms in each answer.
  uint32_t variables;
  // The call's frame; 0 if its table is compiled, and for a loader that has none.
  stst_frame frame;
  // The generator that finds the answers, perhaps `frame` itself; 0 for a loader.
  stst_frame producer;
  // The position before the first answer. A generator may start with stored answers.
  stst_cursor cursor;
  // From stst_call, for a generator: what to pass to stst_next_task. Otherwise 0.
  stst_generator generator;
  // How many evaluating generators this new one subsumes. stst_call has converted them.
  uint64_t subsumed;
} stst_call_info;

// A dependency frame: a suspended consumer, until it is dropped. It is read like a cursor, but
// the scheduler keeps its position, so copies share it.
typedef stst_cursor stst_consumer;

// What the engine must do next. Fields that a kind does not mention are 0. This struct never
// grows, and a later kind of task comes only to an engine that asks for it.
typedef struct stst_task {
  // STST_RUN_CLAUSES, STST_RESUME, STST_DROP, STST_COMPLETED or STST_RETURN.
  uint32_t kind;
  // Running or resuming: the number of variables of `frame`.
  uint32_t variables;
  // Running: the subgoal to solve and insert into. Resuming: the subgoal whose answers are
  // read; the continuation itself must know the frame that it inserts into.
  stst_frame frame;
  // Running or resuming: the owner of the code that is about to run.
  stst_generator generator;
  // Resuming or dropping: the dependency frame, as stst_suspend gave it.
  stst_consumer consumer;
  // Running: the word of the table entry. Resuming or dropping: the word of stst_suspend.
  uint64_t word;
} stst_task;

// A frame as it is now.
typedef struct stst_frame_info {
  uint32_t size;
  // STST_EVALUATING, STST_CONSUMING, STST_INCOMPLETE, STST_COMPLETE or STST_COMPILED.
  uint32_t state;
  stst_table table;
  // The frame itself while evaluating, its producer while consuming, otherwise 0.
  stst_frame producer;
  // The position before the first answer.
  stst_cursor cursor;
  // The number of the subgoal's variables.
  uint32_t variables;
  // 0.
  uint32_t reserved;
  // The newest answer of the trie that the frame has considered; answers count from 1.
  uint64_t timestamp;
  // The length of the answer return list. A consumer's grows when it is read.
  uint64_t answers;
  // The size of the pending answer index: matching answers that others stored first.
  uint64_t pending;
  // 1 if a change may have made its answers wrong, so that the next call will check; else 0.
  uint64_t stale;
} stst_frame_info;

// One literal of a residual program. This struct never grows.
typedef struct stst_literal {
  // 0 for the literal that was asked about. Otherwise the number of its clause, from 1.
  uint32_t clause;
  // 1 for the negation of the subgoal, and 0 for an answer of it.
  uint32_t negated;
  // The subgoal, which stst_get_subgoal gives.
  stst_frame frame;
  // A cursor at the answer; 0 for a negation.
  stst_cursor answer;
  // The literal as a delay, to ask about in turn.
  uint64_t delay;
} stst_literal;

// A step of the loop of stst_next_update. Fields that a kind does not mention are 0. This struct
// never grows.
typedef struct stst_update {
  // STST_RUN_CLAUSES, STST_RESUME, STST_DROP or STST_COMPLETED.
  uint32_t kind;
  // Running or resuming: 1 if the goal's answers are being found from nothing, and so are no news.
  uint32_t first;
  // Running or resuming: the predicate whose clause it is.
  stst_table table;
  // Running: the word of that entry. Resuming or dropping: the word of stst_await.
  uint64_t word;
} stst_update;

// One table's sizes now, and its counts since it was last abolished.
typedef struct stst_report_row {
  uint32_t size;
  uint32_t arity;
  stst_table table;
  // The key of its name, and the host's word of it.
  uint64_t name;
  uint64_t word;
  // For a shared table, these two are the pool's if it has more. A file's are not counted.
  uint64_t subgoals;
  uint64_t answers;
  // Answers that were found again, and refused.
  uint64_t repeated;
  // Calls that ran no clause of their own.
  uint64_t hits;
  // With its share of the terms that tables with references have in common, and what a pool has.
  uint64_t bytes;
  uint64_t reevaluations;
  uint64_t evictions;
  // Words parted by ", ", and a NUL: variant, subsumptive, retroactive or dynamic, and then any
  // of moded, incremental, monotonic, shared, compiled and saved.
  char kind[80];
  // A sentence for the user, or "".
  char advice[256];
} stst_report_row;

// A table to save, and what the file is to call it. This struct never grows.
typedef struct stst_named_table {
  stst_table table;
  // UTF-8. NULL or "" for the host's default module.
  const char *module;
  // UTF-8. If NULL, `spell` is asked about the entry's name, as an atom.
  const char *name;
} stst_named_table;

// A constant or a functor as every host writes it in a file. This struct never grows.
typedef struct stst_spelling {
  // One of the STST_SPELL_ constants.
  uint32_t kind;
  // 1 for a functor, which has an arity; 0 for a constant.
  uint32_t compound;
  uint64_t arity;
  // `length` bytes, which need not end with a NUL.
  const char *text;
  size_t length;
} stst_spelling;

// How a host saves and opens files. The library copies it.
typedef struct stst_file_options {
  uint32_t size;
  // 0.
  uint32_t flags;
  // The first argument of both hooks. It must last while the file is open or attached.
  void *context;
  // Spells an atom, functor or blob token. `spelling` comes as an STST_SPELL_NAME with the right
  // arity: set its text, which must last until either hook is called again, and any other kind.
  // Returns 0, or another value for what only this process can understand, such as a stream;
  // the text, if set, then names it in the message.
  int32_t (*spell)(void *context, const struct stst_token *token, struct stst_spelling *spelling);
  // Makes the token of a spelling, when a read first needs it; saving does not. The library
  // holds the key or copies the blob before it calls this hook again. Returns 0, or another
  // value if the host has no such thing. A token that `spell` spells otherwise is refused too.
  int32_t (*intern)(void *context, const struct stst_spelling *spelling, struct stst_token *token);
  // The kind of host, such as "swi-prolog", or NULL.
  const char *host;
  // Any text that changes when the program does, or NULL.
  const char *fingerprint;
} stst_file_options;

// A file of saved tables, from stst_open_file until stst_close_file.
typedef uint64_t stst_file;

// A file that was opened. Its texts last until it is closed.
typedef struct stst_file_info {
  uint32_t size;
  // How many tables it holds.
  uint32_t tables;
  stst_file file;
  // As they were given for saving, or "".
  const char *host;
  const char *fingerprint;
  // 1 if the same kind of host saved it, both have a fingerprint, and those differ; else 0.
  uint32_t other_program;
  // The version of its format.
  uint32_t version;
} stst_file_info;

// A table in a file. What it points to lasts until the file is closed.
typedef struct stst_saved_table {
  uint32_t size;
  uint32_t arity;
  // UTF-8. The module is "" for the default one.
  const char *module;
  const char *name;
  // STST_VARIANT, STST_SUBSUMPTIVE or STST_RETROACTIVE.
  uint32_t mode;
  // For stst_configure_table: STST_MODES_APART or 0, and NULL or a mode for each argument.
  uint32_t flags;
  const uint32_t *argument_modes;
  uint64_t subgoals;
  // Over all its subgoals, and how many of those are undefined.
  uint64_t answers;
  uint64_t undefined;
} stst_saved_table;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the library, in the form of STST_VERSION.
uint32_t stst_version(void);

// A fixed description of a status, for when there is no space to ask. Never NULL.
const char *stst_status_text(stst_status status);

// Opens an empty space, which stst_close must release. `options` may be NULL.
// Errors: STST_ERROR_ARGUMENT and STST_ERROR_MEMORY, which stst_status_text describes.
stst_status stst_open(const struct stst_options *options, struct stst_space **space);

// Releases a space and all that it holds, in any state. No other thread may be using it, and
// the pointer is then invalid. NULL is ignored. Continuations that are still suspended are not
// reported: to hear of them, first stst_cut STST_QUERY and run its loop.
// Errors: only STST_ERROR_REENTERED, which leaves the space open.
stst_status stst_close(struct stst_space *space);

// Describes the space's latest error, from whichever thread. Writes at most `capacity` bytes,
// with a final NUL, and returns `text`; STST_MESSAGE_SIZE is always enough. A hook may call it.
const char *stst_message(struct stst_space *space, char *text, size_t capacity);

// Limits the `bytes` of stst_get_statistics; 0 means no limit, as at first. Calls and answers
// that would pass it give STST_ERROR_MEMORY. Reading stored answers is never refused, and may
// pass the limit by the indexes and return lists that it builds.
stst_status stst_set_memory_limit(struct stst_space *space, uint64_t bytes);

// Sets a soft bound on the `bytes` of stst_get_statistics; 0 means none, as at first. Past it a
// collection is due, and stst_collect drops the complete subgoals that it is not given, the least
// used first. A later call computes them again. It drops enough to come down to 70% of the budget.
stst_status stst_set_memory_budget(struct stst_space *space, uint64_t bytes);

// Fills in the statistics of a table or of STST_ALL_TABLES, in time that grows only with the
// number of tables.
stst_status stst_get_statistics(struct stst_space *space,
                                stst_table table,
                                struct stst_statistics *statistics);

// Counts the nodes, roots included, that the answer tries of a table or of STST_ALL_TABLES
// would have with one node per token, as in the paper. It walks the tries.
stst_status stst_count_trie_nodes(struct stst_space *space, stst_table table, uint64_t *nodes);

// Makes a table entry for a predicate. `name` is a key, held until the space closes, and only
// shown: the host remembers which entry is whose. `mode` is STST_VARIANT, STST_SUBSUMPTIVE or
// STST_RETROACTIVE. Errors: STST_ERROR_LIMIT.
stst_status stst_new_table_entry(struct stst_space *space,
                                 uint64_t name,
                                 uint32_t arity,
                                 uint32_t mode,
                                 stst_table *table);

// Sets a table's flags and argument modes, which outlast abolishing. `flags` are any of the table
// flags, such as STST_REFERENCES and STST_INCREMENTAL.
// `argument_modes` is NULL, or has a STST_MODE_ constant for each argument.
//
// With modes, a subgoal keeps one answer for each value of its index arguments. As in YapTab, the
// min and max arguments are compared in turn, and a better answer replaces the whole of a worse
// one; between equals, `all` keeps both, and sum, last, first and lattice make one value of two.
// A variable of a call has the mode of the argument that it stands in. A reader skips what was
// superseded, whose keys and blobs may go at the next insertion. Under the scheduler only
// consumers inside the recursion see an answer before its subgoal is complete. A subgoal with
// sum, last or lattice is restarted empty. In the subsuming modes, a call whose moded arguments
// are free and are min, max or lattice loads from a complete, more general subgoal that has only
// ground answers; any other is its own generator.
// Errors: STST_ERROR_STATE if the table is not empty.
stst_status stst_configure_table(struct stst_space *space,
                                 stst_table table,
                                 uint32_t flags,
                                 const uint32_t *argument_modes);

// Sets the host's word of a table entry or a frame. It starts as 0.
// Errors: STST_ERROR_STATE for a frame that was released.
stst_status stst_set_word(struct stst_space *space, uint64_t handle, uint64_t word);

// Gets the host's word of a table entry or a frame; 0 for a frame that was released.
stst_status stst_get_word(struct stst_space *space, uint64_t handle, uint64_t *word);

// Empties a table, or STST_ALL_TABLES, and frees the memory. Entries stay valid; their frames
// and cursors go stale. Errors: STST_ERROR_STATE, and nothing is abolished, if one of the tables
// has an evaluating generator, or a generator or consumer that the scheduler has not finished.
stst_status stst_abolish_table(struct stst_space *space, stst_table table);

// Writes a table, or STST_ALL_TABLES, as STST_TEXT or STST_DOT: the subgoal trie, each frame
// with its state, timestamp, producer and pending answers, and the time-stamped tries. `write`
// gets the text in pieces, and returns 0 to go on. The layout is for people and may change.
// Errors: STST_ERROR_WRITE; STST_ERROR_LIMIT for a term that is too long to spell out.
stst_status stst_show_table(struct stst_space *space,
                            stst_table table,
                            uint32_t format,
                            int32_t (*write)(void *context, const char *text, size_t length),
                            void *context);

// Gives a reference to a compiled table, which stst_release_compiled must release. A retroactive
// table is compiled once its most general subgoal, all distinct variables, is complete. The
// reference is to a compact copy, which outlives abolishing and closing, and which any thread may
// use. It holds all its terms, and they come back from it spelled out, never as references.
// Errors: STST_ERROR_STATE if the table is not compiled.
stst_status stst_share_table(struct stst_space *space,
                             stst_table table,
                             struct stst_compiled **compiled);

// Makes an empty retroactive table answer every call from a compiled one, until it is abolished.
// It takes its own reference, and copies the answers only if one has a variable, or to show them
// or count their nodes. Threads query one compiled table at once by each adopting it into a space.
// Keys must mean the same as in the space that made it.
// Errors: STST_ERROR_STATE if the table is not empty, not retroactive, or of another arity.
stst_status stst_adopt_table(struct stst_space *space,
                             stst_table table,
                             struct stst_compiled *compiled);

// Releases a reference from stst_share_table. NULL is ignored.
void stst_release_compiled(struct stst_compiled *compiled);

// Makes a tabled call under the scheduler: as stst_subgoal_search, but a generator converts the
// generators that it subsumes, and the engine must then run its loop of stst_next_task.
stst_status stst_call(struct stst_space *space,
                      stst_table table,
                      const struct stst_token *tokens,
                      size_t length,
                      struct stst_call_info *call);

// Says what to do next in the loop of a generator from stst_call, or of STST_QUERY. Ask again
// when the task is exhausted, until STST_COMPLETED or STST_RETURN. The first STST_RUN_CLAUSES is
// for the generator itself. Later ones restart subgoals that lost their producer, or follow
// stst_run_again: they bring their own task.generator, and stst_get_subgoal gives the goal.
// Loops nest. Asking in an outer one cuts those inside it that have not ended.
// Errors: STST_ERROR_STALE if the loop has ended. After another error, ask again or stst_cut.
stst_status stst_next_task(struct stst_space *space,
                           stst_generator generator,
                           struct stst_task *task);

// Gives STST_OK while a generator's clauses should run, and STST_PRUNED once it was converted,
// completed or cut. Ask before each clause.
stst_status stst_running(struct stst_space *space, stst_generator generator);

// Suspends a consumer at a cursor, usually one that gave STST_WAIT; any unread answers are simply
// due. `generator` is its owner: the task.generator whose answer the continuation goes on to
// insert, or STST_QUERY. `word` is the host's name for the continuation; STST_RESUME hands it
// back any number of times, then STST_DROP once.
// `*consumer` gets the dependency frame, unless `consumer` is NULL. Gives STST_PRUNED if the
// owner no longer runs; then, as after an error, the word was not taken.
// Errors: STST_ERROR_STATE if the producer was not started by the scheduler.
stst_status stst_suspend(struct stst_space *space,
                         stst_generator generator,
                         stst_cursor cursor,
                         uint64_t word,
                         stst_consumer *consumer);

// In place of stst_suspend, for an engine that cannot keep a continuation. Call it before reading
// a call's cursor, with the caller's owner. Unless the call is complete, `*cursor` becomes an
// stst_consumer. Read that, and simply fail at STST_WAIT: if another answer comes, a loop gives
// STST_RUN_CLAUSES for `generator` again. A reader that stops before STST_WAIT, as after a cut,
// causes no such run. No STST_RESUME or STST_DROP comes. This needs local scheduling.
// Gives STST_PRUNED, and sets `*cursor` to STST_END, if the owner no longer runs.
// Errors, for a call that is not complete: STST_ERROR_STATE if the owner is STST_QUERY, or has the
// argument mode sum or last, which would count answers twice.
stst_status stst_run_again(struct stst_space *space, stst_generator generator, stst_cursor *cursor);

// In place of stst_suspend, for a caller that cannot wait: a negation, a condition, findall/3.
// `frame` is the call's, whose cursor gave STST_WAIT, and `generator` the caller's owner.
// If `call->role` is STST_GENERATOR, run the loop of `call->generator` to its end, and give the
// caller no answer meanwhile. That evaluates the frame apart from every generator that is running
// outside: it consumes from none, and takes over from identical ones, which are pruned. Then read
// on with the old cursor. If that gives STST_WAIT again, the call truly depends on the clause
// that made it. Gives STST_PRUNED if the owner no longer runs.
// Errors: STST_ERROR_INCOMPLETE, which names the subgoal, if that dependency is known at once.
stst_status stst_demand_complete(struct stst_space *space,
                                 stst_generator generator,
                                 stst_frame frame,
                                 struct stst_call_info *call);

// Ends a consumer that a cut or an exception removed. It is not resumed again, and its STST_DROP
// comes with a later task. Dropping it twice does no harm.
stst_status stst_drop_consumer(struct stst_space *space, stst_consumer consumer);

// Ends a generator's loop early, for a cut or an exception. It and all generators started since
// are abandoned, and the consumers that they own are dropped. Other consumers lose nothing: an
// outer loop restarts what they need. STST_QUERY ends every loop and drops every consumer.
// Pass the generator that was passed to stst_next_task, not a task.generator: one that has no
// loop, or whose loop has ended, is left alone.
stst_status stst_cut(struct stst_space *space, stst_generator generator);

// Notes the present moment, below 2^60, before a negated goal or a condition is tried.
stst_status stst_mark(struct stst_space *space, uint64_t *mark);

// Asks whether a goal that `generator` (or STST_QUERY) tried since `mark` has really failed, or
// is only suspended. STST_OK: it has failed, so take the else branch. STST_PRUNED: the generator
// no longer runs, so take neither.
// Errors: STST_ERROR_INCOMPLETE, whose message names the subgoal that the goal waits for.
stst_status stst_require_complete(struct stst_space *space,
                                  stst_generator generator,
                                  uint64_t mark);

// Inserts an answer that a generator's clauses found. Gives STST_OK if it is new to the frame,
// STST_REPEATED if not, and STST_PRUNED if the frame is no longer evaluating. A ground call is
// complete at its first answer that has no delays. With argument modes, STST_OK means new or
// better, and STST_JOIN may come. The delays of the clause that found it follow the bindings.
// Errors: STST_ERROR_STATE if the frame never was a generator; STST_ERROR_LIMIT also if, in a
// retroactive table, the call with these bindings put in has more than STST_MAX_TOKENS.
stst_status stst_insert_answer(struct stst_space *space,
                               stst_frame frame,
                               const struct stst_token *tokens,
                               size_t length);

// Inserts `count` answers, laid end to end, faster than one by one. Gives STST_OK if any was
// new, and otherwise as stst_insert_answer. After an error those before the faulty one are
// stored, and it does no harm to insert them again. They may have no delays, and need no join.
stst_status stst_insert_answers(struct stst_space *space,
                                stst_frame frame,
                                const struct stst_token *tokens,
                                size_t length,
                                size_t count);

// Reads the answer at `*cursor` into `*length` tokens and moves the cursor past it. Without one
// it gives STST_WAIT or STST_DONE, and a length of 0; STST_OK and a length of 0 is a ground
// call's answer. Given an stst_consumer, it moves the position that the scheduler keeps.
// An answer that is not known to be true gives STST_CONDITIONAL.
// Errors: STST_ERROR_BUFFER, with the number of tokens needed in `*length`; STST_ERROR_LIMIT if
// unifying the call with a stored answer gives more than STST_MAX_TOKENS. No answer is skipped,
// so that call cannot be read further.
stst_status stst_next_answer(struct stst_space *space,
                             stst_cursor *cursor,
                             struct stst_token *tokens,
                             size_t capacity,
                             size_t *length);

// As stst_next_answer, but reads some more answers if they are there and fit, end to end:
// `*count` of them, at least one for STST_OK, in `*length` tokens. A conditional answer comes alone.
stst_status stst_next_answers(struct stst_space *space,
                              stst_cursor *cursor,
                              struct stst_token *tokens,
                              size_t capacity,
                              size_t *length,
                              size_t *count);

// Says without reading whether there is an answer: STST_OK, STST_WAIT or STST_DONE.
stst_status stst_peek_answer(struct stst_space *space, stst_cursor cursor);

// For a call that ends its clause: reads a cursor or an stst_consumer, and inserts in `frame` what
// each answer makes of a pattern. The pattern is the call's variables in order, then the frame's
// bindings in terms of those and of any others, then the clause's delays. For p(X,f(Z)) :- q(Z,X),
// called as p(A,B), it is: variable 0, variable 1; variable 1, functor f/1, variable 0.
//
// It ends as reading does, with STST_WAIT or STST_DONE; with STST_PRUNED if the frame is no longer
// evaluating; with STST_OK after some thousand answers, to be called again; and with STST_JOIN
// before an answer that the host must read, join and insert itself. The cursor moves past what was
// inserted, also before an error. Errors: as stst_insert_answer.
stst_status stst_forward_answers(struct stst_space *space,
                                 stst_cursor *cursor,
                                 stst_frame frame,
                                 const struct stst_token *pattern,
                                 size_t length);

// Finds or makes the frame of a call, and says what the call is. A generator is evaluating from
// here on, until stst_complete, stst_abandon or stst_convert. In a retroactive table it starts
// with the stored answers that match it. An incomplete frame is restarted.
stst_status stst_subgoal_search(struct stst_space *space,
                                stst_table table,
                                const struct stst_token *tokens,
                                size_t length,
                                struct stst_call_info *call);

// Lists the evaluating generators that stst_convert would accept for this producer.
// Errors: STST_ERROR_BUFFER, with the number needed in `*count`.
stst_status stst_subsumed_subgoals(struct stst_space *space,
                                   stst_frame producer,
                                   stst_frame *frames,
                                   size_t capacity,
                                   size_t *count);

// Turns an evaluating generator into a consumer of a more general one, or into a loader if that
// is complete. Its pending answers join its return list, its consumers get the new producer, and
// all cursors stay as they are. The engine should run no more of its clauses, and must see that
// its caller reads the rest of its answers. Converting is never required.
// Errors: STST_ERROR_STATE unless both frames are of one retroactive table, `frame` is
// evaluating, and `producer` subsumes it and is evaluating or complete. A frame that once lost
// its producer takes only a complete one, or cuts could restart it for ever.
stst_status stst_convert(struct stst_space *space, stst_frame frame, stst_frame producer);

// Marks a generator complete, and with it the frames that consume from it. The most general
// subgoal of a retroactive table compiles the table, which converts every generator of it that
// is still evaluating. Gives STST_PRUNED, and does nothing, if the frame is no longer evaluating.
// Errors: STST_ERROR_STATE if it never was a generator.
stst_status stst_complete(struct stst_space *space, stst_frame frame);

// Stops a generator that a cut or an exception removed. Its answers stay. It and the frames that
// consume from it become incomplete: a node that still reads one needs stst_restart. Gives
// STST_PRUNED, and does nothing, if the frame is no longer evaluating.
// Errors: STST_ERROR_STATE if it never was a generator.
stst_status stst_abandon(struct stst_space *space, stst_frame frame);

// Gives an incomplete frame another producer, or makes it a generator, whose clauses the engine
// must run from the first. Cursors stay as they are. Of a frame in any other state it reports
// the role that another call would have.
stst_status stst_restart(struct stst_space *space, stst_frame frame, struct stst_call_info *call);

// As stst_restart, but a frame that consumes from a more general generator first leaves it, and
// no running generator becomes its producer. It is for a caller that cannot wait for the
// producer, such as a negation or findall/3.
stst_status stst_leave_producer(struct stst_space *space,
                                stst_frame frame,
                                struct stst_call_info *call);

// Lists a table's subgoals. Set `*frame` to 0, and each call replaces it by the next frame, until
// one gives STST_DONE. A compiled table has none.
stst_status stst_next_subgoal(struct stst_space *space, stst_table table, stst_frame *frame);

// Describes a frame, and changes nothing.
stst_status stst_get_frame_info(struct stst_space *space,
                                stst_frame frame,
                                struct stst_frame_info *info);

// Gives the arguments of a frame's subgoal, as they were called.
// Errors: STST_ERROR_BUFFER, with the number of tokens needed in `*length`.
stst_status stst_get_subgoal(struct stst_space *space,
                             stst_frame frame,
                             struct stst_token *tokens,
                             size_t capacity,
                             size_t *length);

// Lists the subgoals of a table that unify with a pattern, which is written as a call. `flags` is 0,
// or STST_EXACT_SUBGOAL for the pattern's variant alone, in any mode. It makes no subgoal, and takes
// the time of stst_abolish_subgoals' search. A compiled table has none.
// Errors: STST_ERROR_BUFFER, with the number needed in `*count`.
stst_status stst_find_subgoals(struct stst_space *space,
                               stst_table table,
                               const struct stst_token *pattern,
                               size_t length,
                               uint32_t flags,
                               stst_frame *frames,
                               size_t capacity,
                               size_t *count);

// As stst_next_answer, but also gives what a subgoal with argument modes has so far, while it is
// evaluating. It is for debuggers: an evaluation must not build on such an answer.
stst_status stst_inspect_answer(struct stst_space *space,
                                stst_cursor *cursor,
                                struct stst_token *tokens,
                                size_t capacity,
                                size_t *length);

// Opens a reference one level: gives its functor's token, and then one token for each argument,
// which is a reference if that is compound. Equal terms have equal references. One stays good,
// across abolishing, until a stst_collect neither is given it nor finds its term in a table.
// Errors: STST_ERROR_BUFFER, with the number of tokens needed in `*length`.
stst_status stst_open_reference(struct stst_space *space,
                                uint64_t reference,
                                struct stst_token *tokens,
                                size_t capacity,
                                size_t *length);

// Abolishes the subgoals that unify with a pattern, which is written as a call. If `pattern` is
// NULL it abolishes the whole table, or STST_ALL_TABLES. New calls compute afresh, while old
// frames and cursors work on until stst_collect frees them. `flags` are any of
// STST_EXACT_SUBGOAL and STST_WITH_DEPENDANTS, and at most one of STST_WHILE_EVALUATING,
// STST_WHEN_COMPLETE and STST_ONLY_COMPLETE. The last two visit the chosen subgoals of a table that
// is being evaluated. The first STST_WITH_DEPENDANTS that meets an undefined answer visits every
// subgoal, for an index that is then kept up.
//
// In the subsuming modes subgoals share answers. So the more general subgoals go too, as they
// unify with the pattern. The others stay, but later generators of a retroactive table do not start
// with their answers, nor convert them. A compiled table goes as a whole.
// Errors: STST_ERROR_STATE, and nothing is abolished, if one of the subgoals is evaluating.
stst_status stst_abolish_subgoals(struct stst_space *space,
                                  stst_table table,
                                  const struct stst_token *pattern,
                                  size_t length,
                                  uint32_t flags);

// Frees what stst_abolish_subgoals left, and the terms that nothing holds. `held` lists the
// cursors, frames, delays and references that the host still uses; any other value is ignored, so
// a host may scan its stacks conservatively. What the scheduler uses, or is evaluating, stays too.
// Terms are looked at only once enough have piled up to pay for it. Call it after abolishing.
stst_status stst_collect(struct stst_space *space, const uint64_t *held, size_t count);

// Gives STST_DUE if there is enough to free to pay for stst_collect, and otherwise STST_OK. It costs
// a few instructions. Ask after abolishing, after a change, and whenever a generator has ended.
stst_status stst_collection_due(struct stst_space *space);

// After STST_JOIN: gives the answer that the frame has for the index of `answer`. Gives STST_DONE,
// and a length of 0, if there is none, or the frame is no longer evaluating.
// Errors: STST_ERROR_BUFFER, with the number of tokens needed in `*present_length`.
stst_status stst_present_answer(struct stst_space *space,
                                stst_frame frame,
                                const struct stst_token *answer,
                                size_t length,
                                struct stst_token *present,
                                size_t capacity,
                                size_t *present_length);

// Says which join is whose. For each variable of a frame's call it gives the number, from 1, of
// the STST_MODE_LATTICE argument whose join applies to it, or 0 if the new value is to stay.
// Errors: STST_ERROR_BUFFER, with the number of variables in `*count`.
stst_status stst_get_joins(struct stst_space *space,
                           stst_frame frame,
                           uint32_t *arguments,
                           size_t capacity,
                           size_t *count);

// As stst_insert_answer, for an answer whose lattice arguments the host has replaced by their
// joins with those of the present answer. It never gives STST_JOIN.
stst_status stst_insert_joined(struct stst_space *space,
                               stst_frame frame,
                               const struct stst_token *answer,
                               size_t length);

// As stst_call, but `call->cursor` reads the call's negation, as that of a ground call would: it
// has one answer without bindings, or none. If it gives STST_WAIT, suspend as usual. In a loop
// through negation the answer is conditional.
//
// A host that negates keeps a list of delays for each running clause, empty at its start and
// saved with its continuations. It adds the STST_DELAY token of each conditional answer that it
// reads, and puts the list after the bindings of each answer that it inserts. When a component
// completes, each answer gets its well-founded value. A caller outside sees a conditional answer
// only after that, when it means undefined.
// Errors: STST_ERROR_TERM, which names the call, if it is not ground; see STST_OPEN_NEGATION.
stst_status stst_call_negated(struct stst_space *space,
                              stst_table table,
                              const struct stst_token *tokens,
                              size_t length,
                              struct stst_call_info *call);

// Describes a delay, in `literals[0]`, and then the clauses that its answer rests on: for a
// negation, those of the negated subgoal's answers. Literals that were abolished are left out.
// Errors: STST_ERROR_BUFFER, with the number needed in `*count`.
stst_status stst_get_residual(struct stst_space *space,
                              uint64_t delay,
                              struct stst_literal *literals,
                              size_t capacity,
                              size_t *count);

// Gives a residual program: what stst_get_residual gives, end to end, for each goal that some
// delays lead to. Each goal comes once, depth first, and starts at a literal whose `clause` is 0.
// Delays that were abolished, or are of a saved table, are left out. It takes time for the
// literals that it gives. Errors: STST_ERROR_BUFFER, with the number needed in `*count`.
stst_status stst_get_residual_program(struct stst_space *space,
                                      const uint64_t *delays,
                                      size_t delay_count,
                                      struct stst_literal *literals,
                                      size_t capacity,
                                      size_t *count);

// As stst_call, and records who calls. An incremental table takes no other call. `reader` is the
// frame or the generator whose clause is running, or STST_QUERY; one of a table that is not
// incremental records nothing. `flags` are any of STST_NEGATED and STST_UNSCHEDULED.
//
// A subgoal that a change has made stale is a generator again, with a new frame; old cursors read
// on. If that cannot be told yet, the call gives STST_REFRESH, and `call` is another subgoal's. Run
// the loop of its generator, whose first goal stst_get_subgoal gives; or, with STST_UNSCHEDULED, call
// the goal of its frame from STST_QUERY. Ignore the answers, and then repeat the call. Repeat it also
// if that subgoal raised an error: it is raised again, inside the clauses that may catch it.
// After STST_UPDATE, which writes no `call`, run the loop of stst_next_update and repeat the call.
stst_status stst_call_from(struct stst_space *space,
                           uint64_t reader,
                           stst_table table,
                           const struct stst_token *tokens,
                           size_t length,
                           uint32_t flags,
                           struct stst_call_info *call);

// Records a call of a dynamic predicate, before its clauses are tried. `reader` is as for
// stst_call_from. If `tokens` is NULL it is the most general call, which any change concerns.
// Errors: STST_ERROR_STATE if the entry is not STST_DYNAMIC.
stst_status stst_read_facts(struct stst_space *space,
                            uint64_t reader,
                            stst_table table,
                            const struct stst_token *tokens,
                            size_t length);

// Says that a clause of a dynamic predicate has come or gone. `head` is its arguments, or NULL for
// any; then `table` may be STST_ALL_TABLES. `change` is STST_ADDED, STST_REMOVED or STST_CHANGED.
// For the entry of an incremental table, the subgoals that unify with `head` become stale, as they
// do for their readers when they are abolished. It only marks, and never runs out of memory. It
// gives STST_UPDATE if monotonic tables have work waiting, which can also be left to the next call.
// Errors: STST_ERROR_STATE, which names it, if a running subgoal rests on the clause. The marks are
// made even then, so that the tables are right whether or not the host goes on with the change.
stst_status stst_change(struct stst_space *space,
                        stst_table table,
                        const struct stst_token *head,
                        size_t length,
                        uint32_t change);

// Lists the frames that an incremental subgoal has read, for STST_READS, or that have read a frame,
// for STST_READERS. Calls of dynamic predicates are among them. The subgoals of one recursion have
// all read each other. A read that a change has overtaken is left out.
// Errors: STST_ERROR_BUFFER, with the number needed in `*count`.
stst_status stst_get_dependencies(struct stst_space *space,
                                  stst_frame frame,
                                  uint32_t direction,
                                  stst_frame *frames,
                                  size_t capacity,
                                  size_t *count);

// Says what to do next for monotonic tables, after STST_UPDATE. Ask again when the step is
// exhausted, until STST_COMPLETED.
//
//   STST_RUN_CLAUSES  solve the goal in `tokens` with its clauses, a dynamic predicate's too, and
//                     stst_derive each solution
//   STST_RESUME       run the continuation with the one answer in `tokens`; it ends in stst_derive
//   STST_DROP         free the continuation. To hear of all, abolish every table and run the loop
//
// A step's clause uses stst_await for a monotonic table or dynamic predicate. For any other, and
// where its continuation cannot be kept, it uses stst_call_from or stst_read_facts, and is then run
// again when that changes. STST_UPDATE_RUN is its reader and its owner. stst_get_subgoal gives its
// goal, and stst_cut must be called with it if an exception leaves the loop. stst_suspend with it,
// for a recursion through another kind of table, gives STST_PRUNED: the step's table is incremental
// from then on, as it is after an answer with delays.
// Errors: STST_ERROR_BUFFER, with the number of tokens needed in `*length`. Ask again, or stst_cut.
stst_status stst_next_update(struct stst_space *space,
                             struct stst_update *update,
                             struct stst_token *tokens,
                             size_t capacity,
                             size_t *length);

// Adds an answer that the step's clause has found: a term for each variable of its goal. Gives
// STST_OK if it is new, STST_REPEATED if not, and STST_PRUNED if the step was given up. After
// STST_JOIN, go on as for stst_insert_answer, with STST_UPDATE_RUN as the frame.
// Errors: STST_ERROR_STATE outside the loop.
stst_status stst_derive(struct stst_space *space, const struct stst_token *tokens, size_t length);

// In a step, in place of a call: keeps the rest of the clause, to be resumed with every answer that
// the call has or will have. `word` is the host's name for that continuation. Then fail. Gives
// STST_PRUNED if the step was given up; then, as after an error, the word was not taken.
// Errors: STST_ERROR_STATE if the entry is not kept up this way: it is not STST_MONOTONIC and variant,
// has a mode other than min, max and lattice, was loaded, or has become incremental. Make the ordinary call then.
stst_status stst_await(struct stst_space *space,
                       stst_table table,
                       const struct stst_token *tokens,
                       size_t length,
                       uint64_t word);

// Opens an empty pool, which stst_close_pool must release. `options` may be NULL. Of its hooks only
// `hold_key` and `release_key` are used: on any thread, perhaps while the pool is locked, and until
// the pool and every space that has joined it are closed.
stst_status stst_open_pool(const struct stst_options *options, struct stst_pool **pool);

// Gives up the pointer. The pool goes with the last space that has joined it. NULL is ignored.
void stst_close_pool(struct stst_pool *pool);

// Makes an empty table share its subgoals with the tables of other spaces that have joined the pool
// with the same `key`, which is any number, and have the same arity, mode and argument modes. Keys
// of atoms and functors must mean the same in all. A NULL `pool` makes the table private again.
//
// A subgoal that any of them completes is a loader in all, perhaps without a frame. A call of one
// that another thread is evaluating waits, and gives STST_ERROR_BUSY every 20 ms: handle signals,
// and call again. Where waiting would deadlock, or the other is cut, closed or dead, the call is a
// generator. Abolishing the table, or some of it, does so for all; others see that from their next
// call outside a shared or incremental evaluation. Their copies go with stst_collect.
// Errors: STST_ERROR_STATE if the table is not empty, has joined, or is dynamic or monotonic; if
// the space has joined another pool; and, for NULL, if the table is being evaluated.
stst_status stst_join_pool(struct stst_space *space,
                           stst_table table,
                           struct stst_pool *pool,
                           uint64_t key);

// Abolishes every subgoal of a pool, for all spaces. Their cursors read on. `flags` is 0 or
// STST_ONLY_INCREMENTAL. A host that shares incremental tables must pass that after each change of
// a fact, once every space is sure to get its stst_change before its next call.
stst_status stst_abolish_pool(struct stst_pool *pool, uint32_t flags);

// Limits the `bytes` of stst_get_pool_statistics, to within one step of a buffer's growth; 0 means
// no limit, as at first. A subgoal that does not fit is complete in its own space only, and the
// stst_next_task or stst_complete that completes it gives STST_ERROR_POOL_FULL once.
stst_status stst_set_pool_limit(struct stst_pool *pool, uint64_t bytes);

// Fills in `tables`, `subgoals`, `answers` and `bytes` for what a pool has; the rest is 0.
stst_status stst_get_pool_statistics(struct stst_pool *pool, struct stst_statistics *statistics);

// Gives the row of a table, or those of STST_ALL_TABLES, largest first. Set the `size` of the first
// of `rows`. It takes time for the subgoals, and the memory limit does not refuse it.
// Errors: STST_ERROR_BUFFER, with the number of rows needed in `*count`.
stst_status stst_get_report(struct stst_space *space,
                            stst_table table,
                            struct stst_report_row *rows,
                            size_t capacity,
                            size_t *count);

// Writes the report of all tables, through `write` as for stst_show_table. STST_TEXT has their rows,
// largest first, and the advice. STST_DOT is a picture of which tables call which. The layout is
// for people and may change.
//
// `name` may be NULL. It gets a table's handle and word, and writes a name such as "lists:p/2" as
// `name_key` does, or returns 0 to leave that to `name_key`. A long name is cut short.
//
// A call's caller is the reader of stst_call_from. For stst_call it is the generator of the latest
// task, which is right under local scheduling. stst_subgoal_search draws no arrow.
// Errors: STST_ERROR_WRITE.
stst_status stst_report(struct stst_space *space,
                        uint32_t format,
                        size_t (*name)(void *context,
                                       stst_table table,
                                       uint64_t word,
                                       char *name,
                                       size_t capacity),
                        int32_t (*write)(void *context, const char *text, size_t length),
                        void *context);

// Saves the complete subgoals of `count` tables, or of all if `tables` is NULL, with their answers
// and indexes. An attached table keeps the subgoals of its file too. `*left_out` gets the number
// of incomplete subgoals, unless it is NULL. The file is replaced in one step, and only if all
// went well; whoever has the old one open reads on. docs/files.md says more.
// Errors: STST_ERROR_FILE; STST_ERROR_TERM, which names what `spell` refused or misspelled.
stst_status stst_save_tables(struct stst_space *space,
                             const char *path,
                             const struct stst_named_table *tables,
                             size_t count,
                             const struct stst_file_options *options,
                             uint64_t *left_out);

// Maps a file of saved tables, in time that does not depend on its size. Nothing may change the
// file in place until it is closed and its tables are detached.
// Errors: STST_ERROR_FILE and STST_ERROR_FORMAT.
stst_status stst_open_file(struct stst_space *space,
                           const char *path,
                           const struct stst_file_options *options,
                           struct stst_file_info *info);

// Describes one table of a file. They are numbered from 0. Errors: STST_ERROR_FORMAT.
stst_status stst_get_saved_table(struct stst_space *space,
                                 stst_file file,
                                 uint32_t index,
                                 struct stst_saved_table *saved);

// Makes an empty table answer from a saved one: the saved subgoals and, unless `table` is variant,
// the calls that they subsume. Those are loaders, usually without a frame. Other calls are as
// ever. Abolishing the table, or a pattern that unifies with a saved subgoal, empties and detaches
// it. Until then its calls and reads may also give STST_ERROR_FORMAT, and STST_ERROR_TERM for what
// `intern` refuses.
// Errors: STST_ERROR_STATE if the table is not empty, or has another arity or other argument
// modes; STST_ERROR_FORMAT.
stst_status stst_attach_table(struct stst_space *space,
                              stst_table table,
                              stst_file file,
                              uint32_t index);

// Ends a file's handle. Tables that are attached read on, and the last to be detached unmaps the
// file and releases its keys. stst_close closes every file.
stst_status stst_close_file(struct stst_space *space, stst_file file);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* STST_H */

#ifndef STST_TOKENS_H
#define STST_TOKENS_H

/* Making and reading tokens. These are inline; other languages fill the three fields directly. */

static inline stst_token stst_make_token(uint32_t kind, uint32_t size, uint64_t value) {
  stst_token token;
  token.kind = kind;
  token.size = size;
  token.value = value;
  return token;
}

static inline stst_token stst_variable(uint32_t number) {
  return stst_make_token(STST_VARIABLE, 0, number);
}

static inline stst_token stst_atom(uint64_t key) { return stst_make_token(STST_ATOM, 0, key); }

static inline stst_token stst_integer(int64_t value) {
  return stst_make_token(STST_INTEGER, 0, (uint64_t)value);
}

static inline stst_token stst_float(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return stst_make_token(STST_FLOAT, 0, bits);
}

static inline stst_token stst_functor(uint64_t key, uint32_t arity) {
  return stst_make_token(STST_FUNCTOR, arity, key);
}

static inline stst_token stst_blob(const void *bytes, uint32_t length) {
  return stst_make_token(STST_BLOB, length, (uint64_t)(uintptr_t)bytes);
}

static inline stst_token stst_reference(uint64_t reference) {
  return stst_make_token(STST_REFERENCE, 0, reference);
}

static inline stst_token stst_delay(uint64_t delay) { return stst_make_token(STST_DELAY, 0, delay); }

/* A small number, unique among a space's references, by which a host can find its copy of the term.
 * It is used again after the release_reference hook. */
static inline uint32_t stst_reference_index(uint64_t reference) {
  return (uint32_t)reference & STST_MAX_TERMS;
}

static inline int64_t stst_integer_value(stst_token token) { return (int64_t)token.value; }

static inline double stst_float_value(stst_token token) {
  double value;
  memcpy(&value, &token.value, sizeof value);
  return value;
}

static inline const void *stst_blob_bytes(stst_token token) {
  return (const void *)(uintptr_t)token.value;
}

#endif /* STST_TOKENS_H */
