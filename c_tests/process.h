/* The address space of this process, in bytes. */

#ifndef PROCESS_H
#define PROCESS_H

#include <stddef.h>
#include <sys/resource.h>

size_t address_space(void);

/* As `ulimit -v`. Gives the limit that it replaces. */
rlim_t limit_address_space(rlim_t bytes);

#endif
