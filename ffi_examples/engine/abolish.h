/* Abolishing tables while callers still read them, and freeing what no caller needs. */
#ifndef ABOLISH_H
#define ABOLISH_H

void init_abolish(void);
void abolish_all_tables(void);

/* Call it when a query has ended. */
void collect_leftovers(void);

#endif
