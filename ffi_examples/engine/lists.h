/* Between Prolog lists and C arrays. */
#ifndef LISTS_H
#define LISTS_H

#include "term.h"

/* `elements` must not point into the heap. */
Cell make_list(const Cell *elements, size_t count);

Cell list_of_arguments(Cell term);

/* The array lasts until the next call. Anything but a list is an error, which names `who`. */
Cells *elements_of(Cell list, const char *who);

#endif
