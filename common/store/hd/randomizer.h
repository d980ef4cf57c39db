/* Maps a root's key to its anchor point: our own routine, or a site's from STEPLIB. */
#ifndef STORE_HD_RANDOMIZER_H
#define STORE_HD_RANDOMIZER_H

#include "base/codepage.h"
#include "base/sink.h"
#include "dd/table.h"
#include "include/ims_exits.h"
#include "schema/dbd.h"
#include "store/header.h"

typedef int randomizer_function(const struct ims_randomizer_request *request,
                                struct ims_randomizer_answer *answer);

struct randomizer {
    const struct dbd *dbd;
    randomizer_function *exit; /* NULL for our own */
    bool is_absent; /* randomizer_reopen has failed only because STEPLIB lacks the exit */
    uint32_t blocks;
    uint32_t anchors_per_block;
    const struct ims_area *areas; /* of a DEDB, for an exit */
};

/* Opens the routine that placed the roots of a data set. Fails if that was an exit, which STEPLIB
 * lacks. */
bool randomizer_reopen(struct dd_table *dds, struct randomizer *randomizer,
                       const struct header *header, struct error *err);

/* How many anchor points a DEDB has in the areas before one. */
uint64_t randomizer_anchors_before(const struct dbd *dbd, size_t area);

/* For a database that has no roots yet: takes the DBD's routine from STEPLIB if it is there, and
 * else ours. A note says which. */
bool randomizer_choose(struct dd_table *dds, const struct sink *sink, struct randomizer *randomizer,
                       struct error *err);
/* Anchors count from 0 across the whole root addressable area. A DEDB's are as part_anchor's. */
bool randomizer_place(const struct randomizer *randomizer, const uint8_t *key,
                      const struct codepage *codepage, uint64_t *anchor, struct error *err);

#endif
