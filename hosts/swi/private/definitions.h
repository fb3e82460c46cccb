/* Repairs to SWI-Prolog's own record of a predicate. Without them it frees what is still in use,
 * where a wrapper or a listener meets a thread-local predicate. */

#ifndef DEFINITIONS_H
#define DEFINITIONS_H

void install_definitions(void);

#endif
