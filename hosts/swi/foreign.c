/* The entry point of the foreign part of library(stst). */

#include "calls.h"
#include "changes.h"
#include "constraints.h"
#include "modes.h"
#include "sharing.h"
#include "private/definitions.h"

/* built_for(-Version): as the flag `version` has it. */
static foreign_t built_for(term_t version) { return PL_unify_integer(version, PLVERSION); }

/* reads_cells: whether terms take the short road of cells.h. */
static foreign_t reads_cells(void) { return cell_layout_known(); }

/* The foreign interface changes between releases, so the rest waits until stst.pl has compared
 * versions. */
static foreign_t install_rest(void) {
  install_terms();
  install_places();
  install_spaces();
  install_calls();
  install_answers();
  install_constraints();
  install_modes();
  install_abolishing();
  install_collecting();
  install_changes();
  install_definitions();
  install_inspection();
  install_files();
  install_sharing();
  install_report();
  return PL_register_foreign_in_module("stst", "reads_cells", 0, reads_cells, 0);
}

__attribute__((visibility("default"))) install_t install_stst4pl(void) {
  PL_register_foreign_in_module("stst", "built_for", 1, built_for, 0);
  PL_register_foreign_in_module("stst", "install_foreign", 0, install_rest, 0);
}
