/* Control constructs: disjunctions, conditions, negation, cuts and call/N. */
#ifndef CONTROL_H
#define CONTROL_H

void init_control(void);

#endif
