/* Reads terms onto the heap. A syntax error ends the program. */
#ifndef PARSER_H
#define PARSER_H

#include "term.h"

/* Reads the lexer's next clause and sets `here` to its first line. False at the end of the text. */
bool read_clause(Cell *clause);

/* Reads one term, whose full stop is optional. */
Cell read_goal(char *text);

#endif
