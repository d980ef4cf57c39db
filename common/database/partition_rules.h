/* What the load of one partition has beyond that of any database. Private to the loader. */
#ifndef DATABASE_PARTITION_RULES_H
#define DATABASE_PARTITION_RULES_H

#include "database/definition.h"
#include "recon/partition_exit.h"
#include "recon/recon.h"
#include "store/header.h"

struct partition_header partition_plan_header(const struct definition *definition);

/* For a segment that goes into a partition, or that has an ILK and goes elsewhere. */
bool partition_check_segment(const struct dbd *dbd, const struct membership *membership,
                             bool is_reload, const struct codepage *codepage,
                             const struct segment *segment, struct error *err);

/* Within a change to RECON. `first` is the new header of its first data set. */
bool partition_record_load(struct recon *recon, const struct dbd *dbd, const struct header *first,
                           struct error *err);

#endif
