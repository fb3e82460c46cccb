/* Abolishing tables while callers still read them, and freeing what no caller needs. */
#ifndef ABOLISH_H
#define ABOLISH_H

void init_abolish(void);
void abolish_all_tables(void);

/* Frees what is abolished, outdated or past the budget, if the library says that it is time. */
void collect_if_due(void);

/* Call it when a query has ended. */
void collect_leftovers(void);

#endif
