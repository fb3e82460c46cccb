/* Saving complete tables to a file, and answering calls from one. */
#ifndef SAVED_H
#define SAVED_H

void save_tables(const char *path);

/* A predicate that has no clauses simply takes the file's answers. */
void load_tables(const char *path);

void list_tables(const char *path);

#endif
