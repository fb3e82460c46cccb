/* Tells whether saved tables came from the clauses that are loaded now. */
#ifndef FINGERPRINT_H
#define FINGERPRINT_H

/* A hash, in hexadecimal, of the tabled predicates and of all that they may call. Layout,
 * comments, the names of variables and other predicates do not change it. */
const char *fingerprint(void);

#endif
