/*
 * The one loader. It builds a database afresh beside the old one, which stays until the commit.
 *
 * A segment passes through in one direction. loader_add checks it against the hierarchy, and asks
 * database/parts.h which part its root belongs in. If the input does not come part by part, a sort
 * puts whole records in that order. Then the organization's operations (database/load/state.h) take
 * the records of one part after another, and write that part's new data sets as shadows.
 *
 * So only one part's buffers are in memory at a time. The old files of every part that has been
 * opened stay locked until the publication is closed, and nothing is replaced before its commit.
 */
#ifndef LOAD_LOADER_H
#define LOAD_LOADER_H
#include "database/load/request.h"
#include "dataset/unload_reader.h"

struct loader;

/* The publication may be NULL for a scratch copy. */
struct loader *loader_open(struct environment *env, struct library *library,
                           const struct load_request *request, struct publication *publication,
                           struct error *err);
const struct dbd *loader_dbd(const struct loader *loader);
const struct codepage *loader_codepage(const struct loader *loader);

/* NULL for a partition of a whole HALDB that the input has not reached. */
const struct part_load *loader_part(const struct loader *loader, size_t part);

/* Not for a DEDB. */
void loader_observe(struct loader *loader, load_observer *observer, void *context);

/* Segments come in hierarchic order, with lengths that their types allow. */
bool loader_add(struct loader *loader, const struct segment *segment, struct origin origin,
                struct error *err);

/*
 * Completes the data sets, and has the old files kept if the load discards commits. It refuses to
 * replace a partition's segments that the input does not cover. A partition that the input does
 * cover, and has no segments for, is made empty.
 */
bool loader_finish(struct loader *loader, struct error *err);

/* Has the form of a recon_change: records the reorganization of each registered data set. */
bool loader_record(struct recon *recon, void *loader, struct error *err);

/* Commits the publication, together with that change to RECON. */
bool loader_publish(struct loader *loader, struct error *err);

/* After a failure: whether a segment was the cause, and if so where that came from. */
bool loader_blames(const struct loader *loader, struct origin *origin);

/* Comes before the publication is closed. */
void loader_close(struct loader *loader);

#endif
