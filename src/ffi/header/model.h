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
