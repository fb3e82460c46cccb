/* Writes terms to standard output, with operators. Cyclic and huge terms are errors. */
#ifndef WRITER_H
#define WRITER_H

#include "term.h"

void write_term(Cell term, bool quoted);
void write_newline(void);

/* Ends the line, unless it is empty. */
void finish_line(void);

/* Writes a term on a line of its own, quoted, with variables named A, B, ... */
void write_solution(Cell term, bool is_undefined);

#endif
