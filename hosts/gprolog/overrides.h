/* Keeps Ctrl-C waiting while the space is in the middle of a change. */

#ifndef OVERRIDES_H
#define OVERRIDES_H

#include <signal.h>
#include <stdbool.h>

extern volatile sig_atomic_t interrupts_held, interrupt_waits;

/* Ctrl-C is being answered, or ended in an abort that evaluation.pl has yet to hear of. */
extern bool interrupted;

static inline void hold_interrupts(void) { interrupts_held = 1; }

/* It does not return if the user aborts. */
static inline void allow_interrupts(void) {
  interrupts_held = 0;
  if (interrupt_waits) raise(SIGINT);
}

#endif
