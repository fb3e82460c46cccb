/* Saved tables. */

#ifndef FILES_H
#define FILES_H

#include <SWI-Prolog.h>

/* What the library may still be reading of the latest symbol that was spelled or interned. */
typedef struct speller {
  char *text, *blob;
  size_t text_capacity;
  atom_t atom;
} speller;

void close_speller(speller *speller);

void install_files(void);

#endif
