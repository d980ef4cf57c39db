/*
 * Writes the work records of a load (reorg/extractor.h) to DFSURWF1, which is published together
 * with the database that it describes.
 */
#ifndef REORG_LOAD_WORK_H
#define REORG_LOAD_WORK_H

#include "database/environment.h"
#include "database/load/loader.h"
#include "reorg/extractor.h"

/* A zeroed one may be closed. */
struct load_work {
    struct control control;
    struct frame_writer writer;
    bool is_written;
    struct extractor *extractor; /* of the latest database that has something to resolve, or NULL */
};

/*
 * Comes for each database that the job loads, before its first segment. Reads DFSURCDS if the
 * database has relationships or indexes to resolve. `is_initial` says that the segments have no old
 * addresses.
 */
bool load_work_add(struct load_work *work, struct environment *env, struct library *library,
                   struct loader *loader, bool is_initial, struct publication *publication,
                   struct error *err);

/* Comes after loader_finish. */
bool load_work_finish(struct load_work *work, struct error *err);

/* Says which steps are still to be run. */
void load_work_report(const struct load_work *work, struct environment *env, const struct dbd *dbd);

/* Comes before the publication is closed. */
void load_work_close(struct load_work *work);

#endif
