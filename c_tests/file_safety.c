/* Saved tables when things go wrong, and at large sizes. */

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "file_host.h"

enum { BLOCK = 4096 };

/* The pairs of numbers below `side`. */
static stst_table square(int64_t side) {
  stst_table table = new_table("square", 2, STST_RETROACTIVE);
  stst_frame frame = search(table, "X,Y").frame;
  for (int64_t i = 0; i < side * side; i++) OK(insert_pair(frame, i % side, i / side));
  OK(stst_complete(space, frame));
  return table;
}

/* Adds up the answers of a call, and gives the first error. */
static stst_status sum_of(stst_table table, const char *arguments, uint64_t *sum) {
  terms goal = parse(arguments);
  stst_call_info info;
  stst_status status = stst_call(space, table, goal.tokens, goal.length, &info);
  while (status == STST_OK) {
    CHECK_EQUAL(info.role, STST_LOADER);
    status = stst_next_answer(space, &info.cursor, goal.tokens, 4, &goal.length);
    for (size_t i = 0; status == STST_OK && i < goal.length; i++) *sum += goal.tokens[i].value + 1;
  }
  return status == STST_DONE ? STST_OK : status;
}

static stst_status read_square(const char *path, const char *arguments, uint64_t *sum) {
  stst_file_info info;
  open_space(default_options());
  stst_table table = new_table("square", 2, STST_RETROACTIVE);
  stst_status status = try_open(path, &info);
  if (status == STST_OK) status = stst_attach_table(space, table, info.file, 0);
  *sum = 0;
  return status == STST_OK ? sum_of(table, arguments, sum) : status;
}

static void each_fault_of_a_file_is_named(void) {
  stst_file_info info;
  size_t length;
  square(3);
  save(path_of("good"));
  unsigned char *bytes = read_file(path_of("good"), &length);
  REFUSED(try_open(path_of("missing"), &info), STST_ERROR_FILE, "missing: cannot open: No such");
  REFUSED(try_open(path_of(""), &info), STST_ERROR_FILE, "not a regular file");
  CHECK(mkfifo(path_of("pipe"), 0600) == 0);
  REFUSED(try_open(path_of("pipe"), &info), STST_ERROR_FILE, "not a regular file");

  const char *bad = path_of("bad");
  write_file(bad, ":- table p/1.\n", 14);
  REFUSED(try_open(bad, &info), STST_ERROR_FORMAT, "bad: not a file of saved tables");
  for (size_t shorter = 0; shorter < length; shorter++) {
    write_file(bad, bytes, shorter);
    REFUSED(try_open(bad, &info), STST_ERROR_FORMAT, "truncated");
  }
  bytes[length] = 0;
  write_file(bad, bytes, length + 1);
  REFUSED(try_open(bad, &info), STST_ERROR_FORMAT, "damaged: it goes on");
  bytes[8] = 2;
  write_file(bad, bytes, length);
  REFUSED(try_open(bad, &info), STST_ERROR_FORMAT, "a later version, 2");
  free(bytes);
}

static void a_flipped_bit_is_never_a_wrong_answer(void) {
  size_t length;
  uint64_t sum;
  square(70);
  save(path_of("good"));
  unsigned char *bytes = read_file(path_of("good"), &length);
  CHECK(length > 3 * BLOCK);
  const char *bad = path_of("bad");
  for (size_t at = 0; at < length; at += small ? 499 : at < 40 || at > length - 40 ? 1 : 29) {
    bytes[at] ^= 1 << at % 8;
    write_file(bad, bytes, length);
    bytes[at] ^= 1 << at % 8;
    CHECK_EQUAL(read_square(bad, "X,Y", &sum), STST_ERROR_FORMAT);
    stst_status status = read_square(bad, "33,Y", &sum);
    CHECK(status == STST_ERROR_FORMAT || (status == STST_OK && sum == 70 * 71 / 2));
  }
  free(bytes);
}

/* A block is checked when it is first read, so damage shows which blocks a call reads. */
static size_t blocks_needed(const char *path, const char *arguments) {
  size_t length, needed = 0;
  uint64_t sum;
  unsigned char *bytes = read_file(path, &length);
  open_space(default_options());
  FILE *file = fopen(path, "r+b");
  for (long at = BLOCK / 2; at < (long)length; at += BLOCK) {
    CHECK(fseek(file, at, SEEK_SET) == 0 && fputc(~bytes[at], file) != EOF && !fflush(file));
    needed += read_square(path, arguments, &sum) != STST_OK;
    open_space(default_options());
    CHECK(fseek(file, at, SEEK_SET) == 0 && fputc(bytes[at], file) != EOF && !fflush(file));
  }
  fclose(file);
  free(bytes);
  return needed;
}

static void a_look_up_reads_few_blocks(void) {
  enum { SIDE = 600 };
  stst_table table = square(SIDE);
  for (int i = 0; i < 20; i++) count_answers(search(table, i % 2 ? "X,7" : "X,8").cursor);
  const char *path = path_of("saved");
  save(path);
  size_t blocks = size_of_file(path) / BLOCK;
  CHECK(blocks > 500 && size_of_file(path) <= 16 * SIDE * SIDE);
  CHECK(blocks_needed(path, "333,Y") < 20);
  CHECK(blocks_needed(path, "333,444") < 20);
}

static void an_index_is_saved_and_saved_again(void) {
  stst_table table = square(40);
  save(path_of("plain"));
  table = load(path_of("plain"), 0, 0);
  stst_named_table only = {table, NULL, NULL};
  stst_file_options options = file_options();
  for (int i = 0; i < 20; i++) CHECK_EQUAL(count_answers(call(table, "X,7").cursor), 40);
  OK(stst_save_tables(space, path_of("indexed"), &only, 1, &options, NULL));
  CHECK(size_of_file(path_of("indexed")) > size_of_file(path_of("plain")) + 2 * 40 * 40);

  only.table = load(path_of("indexed"), 0, 0);
  uint64_t before = statistics(only.table).bytes;
  for (int i = 0; i < 20; i++) CHECK_EQUAL(count_answers(call(only.table, "X,7").cursor), 40);
  CHECK(statistics(only.table).bytes < before + 4 * 40 * 40);
  OK(stst_save_tables(space, path_of("again"), &only, 1, &options, NULL));
  CHECK_EQUAL(size_of_file(path_of("again")), size_of_file(path_of("indexed")));
}

static void calls_keep_no_record_and_are_served_at_the_memory_limit(void) {
  int64_t side = small ? 20 : 200;
  square(side);
  save(path_of("saved"));
  open_space(default_options());
  stst_table table = load(path_of("saved"), 0, 0);
  OK(stst_set_memory_limit(space, 1));
  uint64_t bytes = 0;
  for (int64_t i = 0; i < side * side; i++) {
    stst_token goal[] = {stst_integer(i % side), stst_integer(i / side * 2)};
    if (i % side == 0) goal[0] = stst_variable(0);
    stst_call_info info;
    OK(stst_call(space, table, goal, 2, &info));
    CHECK_EQUAL(count_answers(info.cursor), i / side * 2 >= side ? 0 : i % side ? 1 : side);
    if (i == side) bytes = statistics(STST_ALL_TABLES).bytes;
  }
  CHECK_EQUAL(statistics(STST_ALL_TABLES).bytes, bytes);
}

static void atoms_are_made_only_when_they_are_read(void) {
  stst_table p = new_table("p", 2, STST_RETROACTIVE);
  stst_frame frame = search(p, "X,Y").frame;
  for (int i = 0; i < 1000; i++) {
    text answer = {0};
    append(&answer, "a%d,b%d", i, i);
    OK(insert(frame, answer.bytes));
  }
  OK(stst_complete(space, frame));
  save(path_of("saved"));
  p = load(path_of("saved"), 0, 0);
  for (int i = 0; i < 2; i++) CHECK_TEXT(loaded(p, "a500,X"), "b500; done");
  CHECK_EQUAL(interned, 1);
}

static void a_full_disk_leaves_the_old_file(void) {
  square(3);
  const char *path = path_of("saved");
  save(path);
  square(100);
  struct rlimit before, limit;
  CHECK(getrlimit(RLIMIT_FSIZE, &before) == 0);
  limit = (struct rlimit){2 * BLOCK, before.rlim_max};
  signal(SIGXFSZ, SIG_IGN);
  stst_file_options options = file_options();
  CHECK(setrlimit(RLIMIT_FSIZE, &limit) == 0);
  stst_status status = stst_save_tables(space, path, NULL, 0, &options, NULL);
  CHECK(setrlimit(RLIMIT_FSIZE, &before) == 0);
  REFUSED(status, STST_ERROR_FILE, "cannot write: File too large");
  CHECK_TEXT(loaded(load(path, 0, 0), "1,X"), "0; 1; 2; done");
  CHECK_EQUAL(files_in_directory(), 1);
  REFUSED(stst_save_tables(space, path_of("no/such"), NULL, 0, &options, NULL), STST_ERROR_FILE,
          "No such file");
  REFUSED(stst_save_tables(space, path_of(""), NULL, 0, &options, NULL), STST_ERROR_FILE,
          "not a regular file");
}

/* The limit on a file's size kills the saving process at the byte that the test chooses. */
static void a_kill_while_saving_leaves_the_old_file(void) {
  square(3);
  save(path_of("saved"));
  open_space(default_options());
  square(100);
  save(path_of("whole"));
  size_t length = size_of_file(path_of("whole"));
  const size_t moments[] = {0, 10, length / 2, length - 1};
  for (size_t i = 0; i < COUNT(moments); i++) {
    pid_t child = fork();
    if (child == 0) {
      setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
      setrlimit(RLIMIT_FSIZE, &(struct rlimit){moments[i], moments[i]});
      signal(SIGXFSZ, SIG_DFL);
      save(path_of("saved"));
      _exit(0);
    }
    int status;
    CHECK(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    stst_file_info info;
    OK(try_open(path_of("saved"), &info));
    CHECK_EQUAL(saved_table(info.file, 0).answers, 9);
  }
}

static void saving_replaces_a_file_under_its_readers(void) {
  square(3);
  save(path_of("saved"));
  CHECK(chmod(path_of("saved"), 0640) == 0 && symlink("saved", path_of("link")) == 0);
  stst_table old = load(path_of("link"), 0, 0);
  stst_named_table larger = {square(4), NULL, NULL};
  stst_file_options options = file_options();
  OK(stst_save_tables(space, path_of("link"), &larger, 1, &options, NULL));
  CHECK_TEXT(loaded(old, "1,X"), "0; 1; 2; done");
  CHECK_TEXT(loaded(load(path_of("saved"), 0, 0), "1,X"), "0; 1; 2; 3; done");
  struct stat status;
  CHECK(stat(path_of("saved"), &status) == 0 && (status.st_mode & 0777) == 0640);
}

static struct stat status_of(const char *name) {
  struct stat status;
  CHECK(lstat(path_of(name), &status) == 0);
  return status;
}

static void saving_follows_links_to_a_file_that_is_not_there_yet(void) {
  square(3);
  CHECK(symlink("second", path_of("first")) == 0 && symlink(path_of("saved"), path_of("second")) == 0);
  save(path_of("first"));
  CHECK(S_ISLNK(status_of("first").st_mode) && S_ISLNK(status_of("second").st_mode));

  stst_file_options options = file_options();
  CHECK(symlink("loop", path_of("loop")) == 0 && symlink("no/such", path_of("astray")) == 0);
  REFUSED(stst_save_tables(space, path_of("loop"), NULL, 0, &options, NULL), STST_ERROR_FILE,
          "cannot follow the link");
  REFUSED(stst_save_tables(space, path_of("astray"), NULL, 0, &options, NULL), STST_ERROR_FILE,
          "No such file");
  CHECK(S_ISLNK(status_of("loop").st_mode) && S_ISLNK(status_of("astray").st_mode));
  CHECK_TEXT(loaded(load(path_of("saved"), 0, 0), "1,X"), "0; 1; 2; done");
}

static mode_t mode_before_fchmod;

/* Stands in for the C library's, to see the permissions that a file was created with. */
int fchmod(int descriptor, mode_t mode) {
  struct stat status;
  CHECK(fstat(descriptor, &status) == 0);
  mode_before_fchmod = status.st_mode & 0777;
  char name[32];
  snprintf(name, sizeof name, "/proc/self/fd/%d", descriptor);
  return chmod(name, mode);
}

static void a_replacement_is_never_wider_than_the_old_file(void) {
  umask(0);
  square(3);
  save(path_of("saved"));
  CHECK_EQUAL(status_of("saved").st_mode & 0777, 0666);
  CHECK(chmod(path_of("saved"), 0640) == 0);
  save(path_of("saved"));
  CHECK_EQUAL(mode_before_fchmod, 0600);
  CHECK_EQUAL(status_of("saved").st_mode & 0777, 0640);
}

/* Only the superuser can set these cases up. */
static void a_replacement_keeps_the_owner_and_group_where_it_may(void) {
  enum { OWNER = 4001, GROUP = 4002, STRANGER = 4003 };
  square(3);
  save(path_of("saved"));
  if (chown(path_of("saved"), OWNER, GROUP) != 0) return;
  CHECK(chmod(path_of("saved"), 0664) == 0 && chmod(path_of(""), 0777) == 0);
  const struct {
    unsigned user, group, new_owner, new_group, new_mode;
  } savers[] = {
      {0, 0, OWNER, GROUP, 0664},
      {STRANGER, GROUP, STRANGER, GROUP, 0664},
      {STRANGER, STRANGER, STRANGER, STRANGER, 0644},
  };
  for (size_t i = 0; i < COUNT(savers); i++) {
    CHECK(setegid(savers[i].group) == 0 && seteuid(savers[i].user) == 0);
    save(path_of("saved"));
    CHECK(seteuid(0) == 0);
    CHECK_EQUAL(status_of("saved").st_uid, savers[i].new_owner);
    CHECK_EQUAL(status_of("saved").st_gid, savers[i].new_group);
    CHECK_EQUAL(status_of("saved").st_mode & 0777, savers[i].new_mode);
  }
}

static stst_table with_references(uint32_t mode) {
  stst_table table = new_table("p", 2, mode);
  OK(stst_configure_table(space, table, STST_REFERENCES, NULL));
  return table;
}

/* p(0, leaf), and p(N, f(T, T)) for p(N - 1, T): spelled out, the last would have no end. */
static void shared_and_deep_terms_are_saved_once(void) {
  int64_t depth = small ? 200 : 200000;
  stst_table p = with_references(STST_VARIANT);
  stst_token term = stst_atom(key_of("leaf")), tokens[3];
  stst_call_info info;
  size_t length;
  for (int64_t i = 1; i <= depth; i++) {
    OK(stst_subgoal_search(space, p, (stst_token[]){stst_integer(i), stst_variable(0)}, 2, &info));
    OK(stst_insert_answer(space, info.frame, (stst_token[]){stst_functor(key_of("f"), 2), term, term}, 3));
    OK(stst_complete(space, info.frame));
    OK(stst_next_answer(space, &info.cursor, &term, 1, &length));
  }
  OK(stst_subgoal_search(space, p, (stst_token[]){term, stst_variable(0)}, 2, &info));
  OK(insert(info.frame, "found"));
  OK(stst_complete(space, info.frame));
  save(path_of("saved"));
  CHECK(size_of_file(path_of("saved")) < 64 * (size_t)depth);

  open_space(default_options());
  stst_file_info file;
  OK(try_open(path_of("saved"), &file));
  p = with_references(STST_SUBSUMPTIVE);
  OK(stst_attach_table(space, p, file.file, 0));
  OK(stst_call(space, p, (stst_token[]){stst_integer(depth), stst_variable(0)}, 2, &info));
  OK(stst_next_answer(space, &info.cursor, &term, 1, &length));
  OK(stst_open_reference(space, term.value, tokens, 3, &length));
  CHECK(tokens[1].kind == STST_REFERENCE && tokens[1].value == tokens[2].value);
  OK(stst_call(space, p, (stst_token[]){term, stst_variable(0)}, 2, &info));
  CHECK_TEXT(answers(info.cursor), "found; done");
  save(path_of("again"));

  if (small) return;
  stst_cursor cursor = call(load(path_of("again"), 0, 0), "100,X").cursor;
  REFUSED(stst_next_answer(space, &cursor, tokens, 3, &length), STST_ERROR_LIMIT, "STST_MAX_TOKENS");
}

const test file_safety_tests[] = {
    TEST(each_fault_of_a_file_is_named),
    TEST(a_flipped_bit_is_never_a_wrong_answer),
    FULL_SIZE_TEST(a_look_up_reads_few_blocks),
    TEST(an_index_is_saved_and_saved_again),
    TEST(calls_keep_no_record_and_are_served_at_the_memory_limit),
    TEST(atoms_are_made_only_when_they_are_read),
    TEST(a_full_disk_leaves_the_old_file),
    FULL_SIZE_TEST(a_kill_while_saving_leaves_the_old_file),
    TEST(saving_replaces_a_file_under_its_readers),
    TEST(saving_follows_links_to_a_file_that_is_not_there_yet),
    TEST(a_replacement_is_never_wider_than_the_old_file),
    TEST(a_replacement_keeps_the_owner_and_group_where_it_may),
    TEST(shared_and_deep_terms_are_saved_once),
    {0},
};
