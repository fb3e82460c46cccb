/* Without STST_YAPTAB_6_3_3 the macros take YAP 6.3.0's arguments. This only has to compile. */

#include "stst_yaptab.h"

void start(tab_ent_ptr *tab_ent, dep_fr_ptr *root, void *name, struct choicept *node) {
  new_table_entry(*tab_ent, NULL, name, 2);
  new_dependency_frame(*root, 0, NULL, NULL, node, NULL, NULL);
}
