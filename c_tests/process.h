/* The address space of this process, in bytes, and the size of its stacks. */

#ifndef PROCESS_H
#define PROCESS_H

#include <stddef.h>
#include <sys/resource.h>

size_t address_space(void);

/* As `ulimit -v`. Gives the limit that it replaces. */
rlim_t limit_address_space(rlim_t bytes);

/* Runs a job on a thread with a stack of 256 KiB. */
void on_a_small_stack(void *(*job)(void *), void *argument);

#endif
