/* Counts a HALDB's input by the partitions that it was unloaded from, and what ILDSINGLE passes
 * over. */
#ifndef DFSURGL0_BREAKDOWN_H
#define DFSURGL0_BREAKDOWN_H

#include "dataset/unload_reader.h"
#include "recon/partitions.h"
#include "statements.h"

struct share {
    uint64_t unloaded;
    uint64_t passed_over;
};

struct breakdown {
    const struct dbd *dbd;
    bool is_detailed;
    struct partitions partitions; /* empty without ILDSINGLE */
    size_t only;
    bool passes_over;                            /* the current record */
    uint64_t passed_over[MAX_SEGMENT_TYPES + 1]; /* by code */

    const struct coverage *coverage;
    uint64_t roots_of_ended_unloads;
    bool is_in_partition;
    size_t count;
    struct buffer shares; /* for each partition, one for each segment type */
};

bool breakdown_start(struct breakdown *breakdown, struct step *step, const struct dbd *dbd,
                     const struct request *request, const struct coverage *coverage,
                     struct error *err);
/* Takes each segment that the loader has accepted, and the typeless one that ends the input. */
bool breakdown_add(struct breakdown *breakdown, const struct unload_reader *reader,
                   const struct segment *segment, struct error *err);
/* `partition` counts from 0, as in the coverage. */
struct share *breakdown_share(const struct breakdown *breakdown, size_t partition, size_t code);
void breakdown_close(struct breakdown *breakdown);

#endif
