/* Well-founded negation: tnot/1, and reading why an answer is undefined. The library decides every
 * truth value. The engine only carries delays, in tabling.c. */
#ifndef NEGATION_H
#define NEGATION_H

void init_negation(void);

#endif
