/* Directives, and the goals that initialization/1,2 leaves for later. */
#ifndef DIRECTIVES_H
#define DIRECTIVES_H

#include "term.h"

typedef enum { AFTER_LOADING, AS_MAIN } Moment;

void run_directive(Cell goal);

bool has_initialization(void);
void run_initialization(Moment moment);

#endif
