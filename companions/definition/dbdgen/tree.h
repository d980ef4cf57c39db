/* A DBD as a tree in the listing, and as data in the --json file. */
#ifndef DBDGEN_TREE_H
#define DBDGEN_TREE_H

#include "schema/dbd.h"
#include "step/step.h"

void print_tree(struct step *step, const struct dbd *dbd);

#endif
