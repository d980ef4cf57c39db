/* Keeps a database's secondary indexes in step with their source segments. */
#ifndef CHANGE_INDEXES_H
#define CHANGE_INDEXES_H

#include "change/databases.h"

/* Refuses a segment that would repeat a unique key. `own` is its address, or 0 for a new one. */
bool indexes_check(struct open_database *owner, const struct segment *segment, const uint8_t *key,
                   uint64_t own, enum refusal *refusal, struct error *err);

/* Brings the entries of a stored source from one content to another. Either may be NULL. */
bool indexes_update(const struct segment_ref *ref, const struct segment *old,
                    const struct segment *new, struct error *err);

/* Whether the type is the source of any. */
bool indexes_have_source(const struct open_database *owner, const struct dbd_segment *type);

#endif
