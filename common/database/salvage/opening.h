/* Opens what is left of a damaged database, to read it. */
#ifndef DATABASE_SALVAGE_OPENING_H
#define DATABASE_SALVAGE_OPENING_H

#include "database/parts.h"
#include "store/hd/cursor.h"

/*
 * As parts_open. If that fails for damage, it does without DBRC's consent, a journal, an index or a
 * whole data set group, and takes a header on trust. `handler` hears of each such thing.
 */
struct database *database_open_damaged(const struct part_list *parts, size_t part,
                                       damage_handler *handler, void *context, struct error *err);

#endif
