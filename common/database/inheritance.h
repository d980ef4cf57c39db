/* What the load of a partition means for the former partitions of recon/former.h. */
#ifndef DATABASE_INHERITANCE_H
#define DATABASE_INHERITANCE_H

#include "database/provenance.h"

struct displaced;

/* Those that a step settles, or else makes wait again. */
struct inheritance {
    struct recon_key *formers;
    size_t count;
    uint64_t time; /* of the load that settles them, or 0 */
};

/* A load that leaves out commits of a former partition keeps the files that it displaces. */
bool inheritance_judge(const struct displaced *old, const struct supply *supply, bool is_refresh,
                       struct inheritance *inheritance, struct error *err);
/* For a file that is put back, and so lacks the records of those that were deleted after its load.
 */
bool inheritance_undo(const struct displaced *old, const struct header *header,
                      struct inheritance *inheritance, struct error *err);

/* Within a change to RECON. */
bool inheritance_record(struct recon *recon, const struct inheritance *inheritance,
                        struct error *err);

#endif
