/* The predicates that are written in Prolog: lists, grammar rules, delays and others. */
#ifndef LIBRARY_H
#define LIBRARY_H

void load_library(void);

#endif
