/* A host that saves and loads, in a directory of the test's own.
 *
 * The atom [] and the functor ./2 are its lists, and the atom `stream` cannot be saved. A blob is
 * one byte, its STST_SPELL_ kind, and then its text. */

#ifndef FILE_HOST_H
#define FILE_HOST_H

#include "host.h"

/* How many times the `intern` hook was called. */
extern size_t interned;

stst_file_options file_options(void);

/* A name in the test's directory, which goes when the test ends. Four are valid at a time. */
const char *path_of(const char *name);
size_t files_in_directory(void);
size_t size_of_file(const char *path);
/* The caller frees the bytes. */
unsigned char *read_file(const char *path, size_t *length);
/* Makes a new file, so that a mapping of the old one is not changed in place. */
void write_file(const char *path, const void *bytes, size_t length);

/* Makes a complete subgoal. Its answers are parted by semicolons; NULL is none. */
void fill(stst_table table, const char *arguments, const char *bindings);

/* Saves all tables, and gives the number of subgoals left out. */
uint64_t save(const char *path);
stst_status try_open(const char *path, stst_file_info *info);
stst_saved_table saved_table(stst_file file, uint32_t index);
/* Attaches a file's table to a new entry, of the saved mode if `mode` is 0. */
stst_table load(const char *path, uint32_t index, uint32_t mode);

/* The answers of a call that must be a loader, in the order of their text: "1; 2; done". An
 * undefined one ends with a question mark. The text lasts until the next call. */
const char *loaded(stst_table table, const char *arguments);

#endif
