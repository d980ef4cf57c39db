/* The one loader: builds a database afresh beside the old one, which stays until the commit. */
#ifndef DATABASE_LOADER_H
#define DATABASE_LOADER_H

#include "database/database.h"
#include "database/definition.h"
#include "database/displacement.h"
#include "database/environment.h"
#include "dataset/coverage.h"
#include "dataset/unload_reader.h"

struct load_request {
    const char *name;
    bool sorts_roots;       /* HDAM roots are always sorted */
    uint64_t expected_size; /* of the input, to size an HDAM area that the DBD leaves open; or 0 */

    uint64_t memory; /* or 0 for the step's */

    /* Where the segments come from a walk: the code page stays, and HDAM may need no sort. */
    const struct database *original;
    bool
        keeps_links; /* with that: its relatives stay as they are, so the logical pointers do too */
    bool is_scratch; /* the data sets are files without names, and nothing is locked or published */
    uint32_t block_sizes[2];    /* for the first two data sets, in place of the DBD's; or 0 */
    bool is_reload;             /* so a HALDB's segments may have relatives already */
    const char *only_partition; /* of a HALDB: the records of the others are passed over; or NULL */
    const struct coverage *coverage; /* of the input, as far as that has been read; or NULL */
    bool is_one_of_several; /* partitions: the caller selects the roots, and checks the coverage */
    bool takes_dedb;        /* whose loader has no data sets, headers or observer to give */
    uint64_t area_size;     /* of each of its areas; or 0 */
    const char *codepage; /* that the rest of a HALDB has, for a partition that has none; or NULL */
    bool is_by_program;
    bool is_selective; /* one of several partitions, and the others are passed over */
};

/* Still without its count of segments. */
struct supply load_supply(const struct load_request *request);

/* Hears of each segment as it is stored, in physical order. */
typedef bool load_observer(void *context, const struct segment *segment, uint64_t address,
                           struct error *err);

struct loader;

/* Locks the old database, and adds the new data sets to the publication. */
struct loader *loader_open(struct environment *env, struct library *library,
                           const struct load_request *request, struct publication *publication,
                           struct error *err);
const struct dbd *loader_dbd(const struct loader *loader);
const struct codepage *loader_codepage(const struct loader *loader);
size_t loader_set_count(const struct loader *loader);
const struct header *loader_header(const struct loader *loader, size_t set);
/* For a DEDB, the first copy of an area. */
const struct file *loader_file(const struct loader *loader, size_t set);
void loader_observe(struct loader *loader, load_observer *observer, void *context);

/* Segments come in hierarchic order, with lengths that their types allow. */
bool loader_add(struct loader *loader, const struct segment *segment, struct origin origin,
                struct error *err);
/*
 * Completes the data sets. Refuses to replace a partition's segments that the input does not cover.
 * Has the old files kept if the load discards commits. A partition that the input does cover, and
 * has no segments for, is made empty.
 */
bool loader_finish(struct loader *loader, struct error *err);

/*
 * That refusal, and the judgement of database/displacement.h, for a partition that is one of
 * several. It comes once the whole input has been read.
 */
bool loader_displace(struct loader *loader, struct error *err);

/* Whether that has the old files kept; and a way to have them kept all the same. */
bool loader_keeps(const struct loader *loader);
bool loader_keep_along(struct loader *loader, struct error *err);

/* What loader_displace has found, for a caller that records the load itself. */
const struct succession *loader_succession(const struct loader *loader);
/* Has the form of a recon_change: records the reorganization of each registered data set. */
bool loader_record(struct recon *recon, void *loader, struct error *err);

/* Commits the publication, together with that change to RECON. */
bool loader_publish(struct loader *loader, struct publication *publication, struct error *err);

/* After a failure: whether a segment was the cause, and if so where that came from. */
bool loader_blames(const struct loader *loader, struct origin *origin);
/* Comes before the publication is closed. */
void loader_close(struct loader *loader);

#endif
