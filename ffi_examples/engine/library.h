/* The predicates that are written in Prolog: lists, grammar rules and a few conveniences. */
#ifndef LIBRARY_H
#define LIBRARY_H

void load_library(void);

#endif
