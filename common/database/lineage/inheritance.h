/*
 * What the load of a partition means for former partitions (recon/former.h). When a partition is
 * deleted, its records are still in its old files. The partition that now has its keys is its heir,
 * and the heir's next load either takes those records in or leaves them out. Either settles the
 * former partition.
 */
#ifndef DATABASE_LINEAGE_INHERITANCE_H
#define DATABASE_LINEAGE_INHERITANCE_H

#include "database/environment.h"
#include "database/lineage/displaced.h"
#include "database/lineage/provenance.h"

struct former_outcome {
    struct recon_key former;
    bool is_left_out;
};

/* The former partitions that a step settles, or that wait again because it undoes such a load. */
struct inheritance {
    struct former_outcome *list;
    size_t count;
    uint64_t time; /* of the load that settles them, or 0 */
};

bool inheritance_add(struct environment *env, struct inheritance *inheritance,
                     struct former_outcome outcome, struct error *err);
/* The warning of a step that leaves out the commits of a former partition. */
bool inheritance_describe_loss(const struct recon *recon, const struct recon_record *former,
                               struct error *loss, struct error *err);

/* A load that has only some commits of a former partition also keeps the files that it displaces.
 */
bool inheritance_judge(const struct displaced *old, const struct supply *supply, bool is_refresh,
                       struct inheritance *inheritance, struct error *err);
/* A file that is put back lacks the records of those that were settled after its load. */
bool inheritance_undo(const struct displaced *old, const struct header *header,
                      struct inheritance *inheritance, struct error *err);

/* Within a change to RECON. */
bool inheritance_record(struct recon *recon, const struct inheritance *inheritance,
                        struct error *err);

#endif
