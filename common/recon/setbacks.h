/*
 * Which HALDBs may no longer match their secondary indexes and their relatives.
 *
 * Other databases hold ties in their headers, which a commit renews on both sides. Partitions
 * cannot, since any may change together with any other, and jobs on different ones must not meet.
 * But a commit always leaves the two sides matched. Only a step that gives a partition another
 * content can part them, and each such step needs RECON. So it records a *setback*. The next
 * program that needs both sides compares them, once, and records a *match* that is later than the
 * setback.
 */
#ifndef RECON_SETBACKS_H
#define RECON_SETBACKS_H

#include "recon/lineage.h"

/*
 * Within a change to RECON. `before` is NULL if nothing is known of what the partition had. A step
 * that brings back what a setback took away cancels it.
 */
bool setback_add(struct recon *recon, const struct unit *partition, const struct data_state *before,
                 const struct data_state *after, struct error *err);

/* Whether the partition has had one after an event. */
bool setback_follows(const struct catalog *catalog, const struct unit *partition, uint64_t event);
/* Whether either HALDB has had a setback since the two were last found to match. */
bool setback_is_open(const struct catalog *catalog, const char *one, const char *other);
/* `event` is RECON's last when the comparison began. */
bool setback_add_match(struct recon *recon, const char *one, const char *other, uint64_t event,
                       struct error *err);

#endif
