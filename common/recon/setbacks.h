/*
 * Which HALDBs may no longer match their secondary indexes and their logically related databases.
 *
 * Other databases hold ties in their headers (store/ties.h), which a commit renews on both sides.
 * Partitions cannot do that: any partition may change together with any other, and jobs on
 * different partitions must not have to write to a common file. But a commit always leaves the two
 * sides matched. Only a job that gives a partition another content, such as a load or a recovery,
 * can break the match, and every such job uses RECON. So that job records a *setback*. The next
 * program that needs both sides compares them, and records a *match* that is later than the
 * setback, so that the comparison is made only once.
 */
#ifndef RECON_SETBACKS_H
#define RECON_SETBACKS_H

#include "recon/lineage.h"

/*
 * Within a change: records that a partition's content goes from `before` to `after`. `before` is
 * NULL if it is unknown. If no match has followed the previous setback, and `after` is the content
 * that the partition had before that setback, the setback is cancelled instead.
 */
bool setback_add(struct recon *recon, const struct unit *partition, const struct data_state *before,
                 const struct data_state *after, struct error *err);

/* Whether the partition has had a setback after an event. */
bool setback_follows(const struct catalog *catalog, const struct unit *partition, uint64_t event);
/* Whether either HALDB has had a setback since the two were last found to match. */
bool setback_is_open(const struct catalog *catalog, const char *one, const char *other);
/* Within a change. `event` is RECON's last event at the time when the comparison began. */
bool setback_add_match(struct recon *recon, const char *one, const char *other, uint64_t event,
                       struct error *err);

#endif
