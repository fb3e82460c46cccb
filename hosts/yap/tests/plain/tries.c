/* The port with every feature switched off, as an engine has it that defines only the macros that
 * it must. The suite runs on this too. */

#define STST_YAPTAB_IMPLEMENTED
#include "../../tab.tries.c"

#undef STST_YAPTAB_IS_ATTRIBUTED
#undef STST_YAPTAB_IS_CUT_SHORT
#undef STST_YAPTAB_BEST_FIRST
#undef STST_YAPTAB_BLOB_ROOM
#undef STST_YAPTAB_FILE_OPTIONS
#undef STST_YAPTAB_TRANSIENT_FRAMES
#undef STST_YAPTAB_SCAN_ROOTS
#undef STST_YAPTAB_MUST_NOT_WAIT
#undef STST_YAPTAB_READER
#undef STST_YAPTAB_IMPLEMENTED
#include "stst_yaptab.h"

/* The port's scan_roots names these, and is never called. */
void hold_terms(const CELL *cells, size_t count) { (void)cells, (void)count, abort(); }
void hold_answers(const CELL *cells, size_t count) { hold_terms(cells, count); }
