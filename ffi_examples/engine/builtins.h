/* Built-in predicates that test, compare, build and write terms. */
#ifndef BUILTINS_H
#define BUILTINS_H

void init_builtins(void);

#endif
