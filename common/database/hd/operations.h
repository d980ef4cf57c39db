/* What other organizations borrow from this one. Private to database/. */
#ifndef HD_OPERATIONS_H
#define HD_OPERATIONS_H
#include "database/walk.h"

/* Follows the pointers from each root, in hierarchic order. */
extern const struct walk_operations HD_WALK;
extern const struct load_operations HD_LOAD;

#endif
