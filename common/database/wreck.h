/* Opens what is left of a damaged database, to read it. */
#ifndef DATABASE_WRECK_H
#define DATABASE_WRECK_H

#include "database/division.h"
#include "store/hd/cursor.h"

/*
 * As division_open. Past that it does without RECON's consent, a journal, an index or a whole data
 * set group, and takes a header on trust. `handler` hears of each such thing.
 */
struct database *wreck_open(const struct division *division, size_t part, damage_handler *handler,
                            void *context, struct error *err);

#endif
