/*
 * Counts for the report that the unload's reader does not keep. With STAT=DET, a HALDB's input is
 * counted by the partition that it was unloaded from, which need not be the one that it is loaded
 * into. With ILDSINGLE, the segments that belong in other partitions are counted as passed over.
 */
#ifndef DFSURGL0_BREAKDOWN_H
#define DFSURGL0_BREAKDOWN_H

#include "dataset/unload_reader.h"
#include "recon/partitions.h"
#include "statements.h"

/* Of one segment type in one unloaded partition. */
struct partition_counts {
    uint64_t unloaded;
    uint64_t passed_over;
};

struct breakdown {
    const struct dbd *dbd;
    bool is_detailed; /* STAT=DET, for a HALDB */

    /* For ILDSINGLE. */
    struct partitions partitions;                /* empty without that statement */
    size_t selected;                             /* the partition that it names */
    bool passes_over;                            /* the current database record is of another */
    uint64_t passed_over[MAX_SEGMENT_TYPES + 1]; /* by code */

    /* For STAT=DET. The reader adds a scope to the coverage whenever a partition begins. */
    const struct coverage *coverage;
    uint64_t roots_of_ended_unloads; /* grows when an unload with roots ends */
    bool is_in_partition;            /* the current segment comes under the latest scope */
    size_t count;                    /* of the partitions that have begun */
    struct buffer counts;            /* partition_counts, by partition and then by segment code */
};

bool breakdown_start(struct breakdown *breakdown, struct step *step, const struct dbd *dbd,
                     const struct request *request, const struct coverage *coverage,
                     struct error *err);
/* Takes each segment that the loader has accepted, and then the one without a type at the end. */
bool breakdown_add(struct breakdown *breakdown, const struct unload_reader *reader,
                   const struct segment *segment, struct error *err);
/* `partition` counts from 0, as in the coverage. */
struct partition_counts *breakdown_counts(const struct breakdown *breakdown, size_t partition,
                                          size_t code);
void breakdown_close(struct breakdown *breakdown);

#endif
