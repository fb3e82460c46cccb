/* findall/3. Its choice point holds the solutions found so far. */
#ifndef FINDALL_H
#define FINDALL_H

#include "machine.h"

void init_findall(void);

/* The goal has no more solutions. */
bool finish_findall(Choice *choice);

void free_bag(Bag *bag);

#endif
