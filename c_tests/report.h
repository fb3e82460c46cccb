/* What the tests that run Graphviz need of the report's. */

#ifndef REPORT_H
#define REPORT_H

#include "host.h"

/* The text lasts until the next call. */
const char *report(uint32_t format);

/* Makes `count` tables that call each other as those of a large program do. The first get `names`. */
void call_among_tables(const char *const *names, size_t name_count, int count);

#endif
