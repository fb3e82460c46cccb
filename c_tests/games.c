/* win(X) :- move(X,Y), tnot(win(Y)).  over a million positions, on a small stack, judged by
 * retrograde analysis. */

#include <stdlib.h>

#include "host.h"
#include "process.h"

enum { MOST_MOVES = 3 };
typedef enum { DRAWN, WON, LOST } outcome;

typedef struct position {
  uint32_t moves[MOST_MOVES], count;
  outcome outcome;
} position;

typedef struct game {
  position *positions;
  uint32_t size, mode;
  stst_table win;
} game;

static void *zeroed(size_t count, size_t size) {
  void *block = calloc(count, size);
  CHECK(block);
  return block;
}

static void add_move(game *game, uint32_t from, uint32_t to) {
  game->positions[from].moves[game->positions[from].count++] = to;
}

/* Works backwards from the positions that have no move. */
static void analyse(game *game) {
  /* The moves into each position are linked. A move's number is 1 + from * MOST_MOVES + nth. */
  uint32_t size = game->size, queued = 0, *queue = zeroed(size, sizeof *queue);
  uint32_t *first = zeroed(size, sizeof *first), *open = zeroed(size, sizeof *open);
  uint32_t *next = zeroed(1 + (size_t)size * MOST_MOVES, sizeof *next);
  for (uint32_t from = 0; from < size; from++) {
    position *at = &game->positions[from];
    for (uint32_t nth = 0, move = 1 + from * MOST_MOVES; nth < at->count; nth++, move++) {
      next[move] = first[at->moves[nth]];
      first[at->moves[nth]] = move;
    }
    if ((open[from] = at->count) == 0) at->outcome = LOST, queue[queued++] = from;
  }
  for (uint32_t done = 0; done < queued; done++) {
    bool lost = game->positions[queue[done]].outcome == LOST;
    for (uint32_t move = first[queue[done]]; move; move = next[move]) {
      uint32_t from = (move - 1) / MOST_MOVES;
      if (game->positions[from].outcome != DRAWN || (!lost && --open[from] > 0)) continue;
      game->positions[from].outcome = lost ? WON : LOST;
      queue[queued++] = from;
    }
  }
  free(queue), free(first), free(open), free(next);
}

/* The rest of the clause: inserts into `frame` if the negation goes on. */
static stst_status go_on(stst_cursor *negation, stst_frame frame) {
  stst_token delay;
  size_t length;
  stst_status status = stst_next_answer(space, negation, &delay, 1, &length);
  CHECK(status >= 0);
  if (status == STST_OK || status == STST_CONDITIONAL) {
    CHECK(stst_insert_answer(space, frame, &delay, length) >= 0);
  }
  return status;
}

/* A generator's loop, and the clause that is running in it. */
typedef struct loop {
  stst_generator generator, owner;
  stst_frame frame;
  /* The negation whose generator has the next loop, or 0. */
  stst_cursor negation;
  const uint32_t *move, *end;
} loop;

/* Says whether the loop goes on. */
static bool take_task(const game *game, loop *top) {
  stst_task task;
  OK(stst_next_task(space, top->generator, &task));
  if (task.kind == STST_RESUME) go_on(&task.consumer, task.word);
  if (task.kind == STST_RUN_CLAUSES) {
    stst_token goal;
    size_t length;
    OK(stst_get_subgoal(space, task.frame, &goal, 1, &length));
    const position *at = &game->positions[goal.value];
    *top = (loop){top->generator, task.generator, task.frame, 0, at->moves, at->moves + at->count};
  }
  return task.kind != STST_COMPLETED && task.kind != STST_RETURN;
}

static void evaluate(const game *game, loop *loops, stst_generator generator) {
  size_t depth = 0;
  for (loops[depth++] = (loop){.generator = generator}; depth > 0;) {
    loop *top = &loops[depth - 1];
    if (top->negation) {
      if (go_on(&top->negation, top->frame) == STST_WAIT) {
        CHECK(stst_suspend(space, top->owner, top->negation, top->frame, NULL) >= 0);
      }
      top->negation = 0;
    } else if (top->move != top->end && stst_running(space, top->owner) == STST_OK) {
      stst_call_info info;
      OK(stst_call_negated(space, game->win, (stst_token[]){stst_integer(*top->move++)}, 1, &info));
      top->negation = info.cursor;
      if (info.role == STST_GENERATOR) loops[depth++] = (loop){.generator = info.generator};
    } else if (!take_task(game, top)) {
      depth--;
    }
  }
}

static void *play(void *argument) {
  game *game = argument;
  loop *loops = zeroed(game->size, sizeof *loops);
  open_space(default_options());
  game->win = new_table("win", 1, game->mode);
  for (uint32_t at = 0; at < game->size; at++) {
    static const stst_status reading[] = {STST_CONDITIONAL, STST_OK, STST_DONE};
    stst_token token = stst_integer(at);
    stst_call_info info;
    size_t length;
    OK(stst_call(space, game->win, &token, 1, &info));
    if (info.role == STST_GENERATOR) evaluate(game, loops, info.generator);
    CHECK_EQUAL(stst_next_answer(space, &info.cursor, &token, 1, &length),
                reading[game->positions[at].outcome]);
  }
  close_space();
  free(loops);
  return NULL;
}

static game new_game(uint32_t mode) {
  uint32_t size = small ? 1000 : 1000000;
  return (game){.positions = zeroed(size, sizeof(position)), .size = size, .mode = mode};
}

static game new_chain(uint32_t mode) {
  game chain = new_game(mode);
  for (uint32_t at = 1; at < chain.size; at++) add_move(&chain, at - 1, at);
  return chain;
}

/* Gives the share of drawn positions, in percent. */
static size_t check_game(game game) {
  size_t drawn = 0;
  analyse(&game);
  on_a_small_stack(play, &game);
  for (uint32_t at = 0; at < game.size; at++) drawn += game.positions[at].outcome == DRAWN;
  free(game.positions);
  return 100 * drawn / game.size;
}

static void a_chain_is_decided(void) { CHECK_EQUAL(check_game(new_chain(STST_SUBSUMPTIVE)), 0); }

static void a_ring_is_drawn(void) {
  game ring = new_chain(STST_RETROACTIVE);
  add_move(&ring, ring.size - 1, 0);
  CHECK_EQUAL(check_game(ring), 100);
}

/* The way out is tried last, when the whole ring is one component. */
static void a_ring_with_a_way_out_is_decided(void) {
  game ring = new_chain(STST_VARIANT);
  ring.positions[ring.size - 2].moves[0] = 0;
  add_move(&ring, 0, ring.size - 1);
  CHECK_EQUAL(check_game(ring), 0);
}

static void a_random_game_has_all_three_outcomes(void) {
  game random = new_game(STST_VARIANT);
  uint64_t state = 1;
  for (uint32_t at = 0; at < random.size; at++) {
    while (at % 20 > 0 && random.positions[at].count < 2 + at % 2) {
      state = state * 6364136223846793005u + 1442695040888963407u;
      add_move(&random, at, (uint32_t)(state >> 33) % random.size);
    }
  }
  size_t drawn = check_game(random);
  CHECK(drawn > 10 && drawn < 90);
}

const test game_tests[] = {
    TEST(a_chain_is_decided),
    TEST(a_ring_is_drawn),
    TEST(a_ring_with_a_way_out_is_decided),
    TEST(a_random_game_has_all_three_outcomes),
    {0},
};
