/* Tables this program over a cyclic graph, and asks for path(1,Y):
 *
 *   path(X,Y) :- edge(X,Y).
 *   path(X,Y) :- path(Z,W), edge(X,Z), Y = W.
 *
 * The second clause makes a more general call, which converts path(1,Y) into its consumer. */
#include <stdio.h>
#include <stdlib.h>
#include <stst.h>

enum { EDGES = 4 };
static const int edges[EDGES][2] = {{1, 2}, {2, 3}, {3, 2}, {4, 1}};
static stst_space *space;
static stst_table path;

static stst_status check(stst_status status) {
  char text[STST_MESSAGE_SIZE];
  if (status >= 0) return status;
  fprintf(stderr, "%s\n", space ? stst_message(space, text, sizeof text) : "cannot open a space");
  exit(1);
}

/* Unifies a subgoal with path(x,y). Its answer is the bindings of its variables. */
static void found(stst_frame frame, int64_t x, int64_t y) {
  stst_token goal[2], fact[2] = {stst_integer(x), stst_integer(y)}, answer[2];
  size_t length, bound = 0;
  check(stst_get_subgoal(space, frame, goal, 2, &length));
  for (int i = 0; i < 2; i++) {
    if (goal[i].kind == STST_VARIABLE) answer[bound++] = fact[i];
    else if (goal[i].value != fact[i].value) return;
  }
  check(stst_insert_answer(space, frame, answer, bound));
}

/* The rest of the second clause, run for each unread answer of path(Z,W). */
static stst_status resume(stst_frame owner, stst_cursor *cursor) {
  stst_token zw[2];
  size_t length;
  stst_status status;
  while ((status = check(stst_next_answer(space, cursor, zw, 2, &length))) == STST_OK) {
    int64_t z = stst_integer_value(zw[0]), w = stst_integer_value(zw[1]);
    for (int i = 0; i < EDGES; i++) {
      if (edges[i][1] == z) found(owner, edges[i][0], w);
    }
  }
  return status;
}

static stst_cursor call_path(stst_token x, stst_token y);

static void run_clauses(stst_frame frame, stst_generator generator) {
  for (int i = 0; i < EDGES; i++) found(frame, edges[i][0], edges[i][1]);
  stst_cursor cursor = call_path(stst_variable(0), stst_variable(1));
  /* This continuation needs only its owner's frame, so that is the word that it leaves. */
  if (resume(frame, &cursor) == STST_WAIT) {
    check(stst_suspend(space, generator, cursor, frame, NULL));
  }
}

/* A tabled call. A generator does what the scheduler says, until its loop ends. */
static stst_cursor call_path(stst_token x, stst_token y) {
  stst_token goal[2] = {x, y};
  stst_call_info call;
  check(stst_call(space, path, goal, 2, &call));
  while (call.role == STST_GENERATOR) {
    stst_task task;
    check(stst_next_task(space, call.generator, &task));
    if (task.kind == STST_RUN_CLAUSES) run_clauses(task.frame, task.generator);
    if (task.kind == STST_RESUME) resume(task.word, &task.consumer);
    if (task.kind == STST_COMPLETED || task.kind == STST_RETURN) break;
  }
  return call.cursor;
}

static size_t name_key(void *names, uint64_t key, char *name, size_t capacity) {
  return (size_t)snprintf(name, capacity, "%s", ((const char **)names)[key]);
}

static void trace(void *context, const stst_event *event) {
  (void)context;
  if (event->kind != STST_EVENT_CONVERT) return;
  printf("%s is now a consumer of %s\n", event->subgoal_text, event->producer_text);
}

int main(void) {
  const char *names[] = {"path"};
  stst_options options = {
      .size = sizeof options, .context = names, .name_key = name_key, .trace = trace};
  check(stst_open(&options, &space));
  check(stst_new_table_entry(space, 0, 2, STST_RETROACTIVE, &path));

  stst_cursor cursor = call_path(stst_integer(1), stst_variable(0));
  stst_token y;
  size_t length;
  while (check(stst_next_answer(space, &cursor, &y, 1, &length)) == STST_OK) {
    printf("path(1,%d)\n", (int)stst_integer_value(y));
  }
  return stst_close(space);
}
