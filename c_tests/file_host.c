#include "file_host.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

size_t interned;

static int32_t spell(void *context, const stst_token *token, stst_spelling *spelling) {
  (void)context;
  static char name[sizeof token->value + 1];
  if (token->kind == STST_BLOB) {
    const char *bytes = stst_blob_bytes(*token);
    spelling->kind = (uint32_t)bytes[0];
    spelling->text = bytes + 1;
    spelling->length = token->size - 1;
    return spelling->kind == 0;
  }
  memcpy(name, &token->value, sizeof token->value);
  if (spelling->compound ? strcmp(name, ".") == 0 && spelling->arity == 2 : !strcmp(name, "[]")) {
    spelling->kind = STST_SPELL_LIST;
    return 0;
  }
  if (strcmp(name, "stream") == 0) return 1;
  spelling->text = name;
  spelling->length = strlen(name);
  return 0;
}

static int32_t intern(void *context, const stst_spelling *spelling, stst_token *token) {
  (void)context;
  static char bytes[256];
  uint64_t key = 0;
  interned++;
  if (spelling->kind == STST_SPELL_LIST) {
    key = key_of(spelling->compound ? "." : "[]");
  } else if (spelling->kind == STST_SPELL_NAME && spelling->length <= sizeof key) {
    memcpy(&key, spelling->text, spelling->length);
  } else if (spelling->kind == STST_SPELL_NAME || spelling->length >= sizeof bytes) {
    return 1;
  } else {
    bytes[0] = (char)spelling->kind;
    memcpy(bytes + 1, spelling->text, spelling->length);
    *token = stst_blob(bytes, spelling->length + 1);
    return 0;
  }
  *token = spelling->compound ? stst_functor(key, (uint32_t)spelling->arity) : stst_atom(key);
  return 0;
}

stst_file_options file_options(void) {
  return (stst_file_options){.size = sizeof(stst_file_options),
                             .spell = spell,
                             .intern = intern,
                             .host = "c-tests",
                             .fingerprint = "one"};
}

static char directory[256];

static size_t visit_files(bool removing) {
  size_t count = 0;
  DIR *listing = opendir(directory);
  CHECK(listing);
  for (struct dirent *entry; (entry = readdir(listing));) {
    if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) continue;
    count++;
    if (removing) remove(path_of(entry->d_name));
  }
  closedir(listing);
  return count;
}

static void remove_directory(void) {
  visit_files(true);
  rmdir(directory);
}

const char *path_of(const char *name) {
  static char paths[4][sizeof directory + 257];
  static size_t next;
  if (!*directory) {
    const char *base = getenv("TMPDIR");
    snprintf(directory, sizeof directory, "%s/stst-XXXXXX", base ? base : "/tmp");
    CHECK(mkdtemp(directory));
    atexit(remove_directory);
  }
  char *path = paths[next++ % COUNT(paths)];
  snprintf(path, sizeof *paths, "%s/%s", directory, name);
  return path;
}

size_t files_in_directory(void) { return visit_files(false); }

size_t size_of_file(const char *path) {
  struct stat status;
  CHECK(stat(path, &status) == 0);
  return (size_t)status.st_size;
}

unsigned char *read_file(const char *path, size_t *length) {
  *length = size_of_file(path);
  unsigned char *bytes = malloc(*length + 1);
  FILE *file = fopen(path, "rb");
  CHECK(bytes && file && fread(bytes, 1, *length, file) == *length);
  fclose(file);
  return bytes;
}

void write_file(const char *path, const void *bytes, size_t length) {
  remove(path);
  FILE *file = fopen(path, "wb");
  CHECK(file && fwrite(bytes, 1, length, file) == length && fclose(file) == 0);
}

void fill(stst_table table, const char *arguments, const char *bindings) {
  stst_call_info info = search(table, arguments);
  CHECK_EQUAL(info.role, STST_GENERATOR);
  for (const char *rest = bindings; rest; rest = strchr(rest, ';') ? strchr(rest, ';') + 1 : NULL) {
    text answer = {0};
    append(&answer, "%.*s", (int)strcspn(rest, ";"), rest);
    CHECK(insert(info.frame, answer.bytes) >= 0);
  }
  if (frame_info(info.frame).state == STST_EVALUATING) OK(stst_complete(space, info.frame));
}

uint64_t save(const char *path) {
  stst_file_options options = file_options();
  uint64_t left_out;
  OK(stst_save_tables(space, path, NULL, 0, &options, &left_out));
  return left_out;
}

stst_status try_open(const char *path, stst_file_info *info) {
  stst_file_options options = file_options();
  *info = (stst_file_info){.size = sizeof *info};
  return stst_open_file(space, path, &options, info);
}

stst_saved_table saved_table(stst_file file, uint32_t index) {
  stst_saved_table saved = {.size = sizeof saved};
  OK(stst_get_saved_table(space, file, index, &saved));
  return saved;
}

stst_table load(const char *path, uint32_t index, uint32_t mode) {
  stst_file_info info;
  OK(try_open(path, &info));
  stst_saved_table saved = saved_table(info.file, index);
  stst_table table = new_table(saved.name, saved.arity, mode ? mode : saved.mode);
  OK(stst_configure_table(space, table, saved.flags, saved.argument_modes));
  OK(stst_attach_table(space, table, info.file, index));
  OK(stst_close_file(space, info.file));
  return table;
}

static int by_text(const void *left, const void *right) {
  return strcmp(((const text *)left)->bytes, ((const text *)right)->bytes);
}

const char *loaded(stst_table table, const char *arguments) {
  static text lines[32], out;
  stst_call_info info = call(table, arguments);
  CHECK_EQUAL(info.role, STST_LOADER);
  size_t count = 0;
  for (terms answer;; count++) {
    stst_status status =
        stst_next_answer(space, &info.cursor, answer.tokens, COUNT(answer.tokens), &answer.length);
    if (status == STST_DONE) break;
    bool undefined = status == STST_CONDITIONAL;
    if (!undefined) OK(status);
    CHECK(count < COUNT(lines));
    lines[count].length = 0;
    append_terms(&lines[count], answer.tokens, answer.length - undefined);
    append(&lines[count], "%s%s", info.variables ? "" : "yes", undefined ? "?" : "");
  }
  qsort(lines, count, sizeof *lines, by_text);
  out.length = 0;
  for (size_t i = 0; i < count; i++) append(&out, "%s; ", lines[i].bytes);
  append(&out, "done");
  return out.bytes;
}
