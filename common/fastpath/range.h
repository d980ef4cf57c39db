/*
 * Resolves the bounds of a request into a range of an area's live SDEPs, for a scan or a delete.
 *
 * This folder has what the DEDB utilities share below the job step: their parsed commands
 * (command.h) and constants (constant.h), the START and STOP commands (bounds.h), time stamps as
 * IBM writes them (store_clock.h), and a look at a file that an area is to replace (old_file.h).
 * step/dedb/ reads the commands from SYSIN.
 *
 * SDEPs are stored in order of arrival, and their positions, serial numbers and stamps never
 * decrease along that order (store/dedb/sdep.h). So every kind of bound comes down to one place in
 * the order, and a range is all that lies between two places. A segment at the stop belongs to the
 * range unless EXCLUDE is coded.
 */
#ifndef FASTPATH_RANGE_H
#define FASTPATH_RANGE_H

#include "database/database.h"
#include "fastpath/bounds.h"
#include "store/dedb/sdep.h"

/* Only the positions, serials and stamps of these may be used. Their data is no longer valid. */
struct sdep_range {
    struct sdep first;
    struct sdep last; /* set only if the range is not empty */
    struct sdep end;  /* the first SDEP after the range, or the end of the live ones */
};

static inline uint64_t range_count(const struct sdep_range *range)
{
    return range->end.serial - range->first.serial;
}

/* For a delete, STOPRBA must lie on the boundary of a segment or of a CI. */
enum range_use { RANGE_TO_SCAN, RANGE_TO_DELETE };

/* The bounds have been checked. This reads only a few CIs, however long the range is. */
bool range_resolve(struct database *area, const struct bounds *bounds, enum range_use use,
                   struct sdep_range *range, struct error *err);

struct position_text {
    char text[32];
};

/* The cycle and the RBA as the commands take them: X'ccccccccrrrrrrrr'. */
struct position_text position_format(const struct header *header, uint64_t position);

#endif
