/* Control constructs and built-in predicates. */
#ifndef BUILTINS_H
#define BUILTINS_H

void init_builtins(void);

#endif
