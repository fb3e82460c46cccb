/* Loads source text: its clauses, grammar rules and directives. */
#ifndef CONSULT_H
#define CONSULT_H

void consult(const char *path);

/* The text starts at `here`. */
void consult_text(const char *text);

#endif
