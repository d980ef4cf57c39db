/* What the unload holds, for the reload or initialization that has to know whether it loses
 * commits. */
#ifndef DFSURGU0_ACCOUNT_H
#define DFSURGU0_ACCOUNT_H

#include "restart.h"

/* Comes once a part is open, before its segments. A partition is described in the unload itself. */
bool account_for_part(struct unload *unload, struct error *err);
/* Comes after the trailer, before the copies are published. */
bool account_for_whole(struct unload *unload, struct error *err);

#endif
