/*
 * Unloads a database: writes its segments in hierarchic order, part by part, as an HD unload.
 *
 * The unloader opens the parts, reads them, and calls on the other modules of this folder. None of
 * those knows the unloader, so each can also be used by itself:
 *
 *  output.h         writes the records of an unload to one or two copies, and counts the segments
 *  checkpointer.h   takes checkpoints, and restarts from one
 *  migration.h      converts segments for a reload as a HALDB, or for a fallback from one
 *  index_unloads.h  makes an unload of each secondary index from the source segments
 *  manifest.h       notes which commits the unload holds, in the unload itself and in RECON
 *
 * A caller calls unloader_open, unloader_start, unloader_copy_parts and unloader_finish, once each
 * and in that order. After a failure, only unloader_close is left.
 *
 * One part is open at a time. No copy replaces its file before unloader_finish. Unless it is a
 * salvage, the unload fails if a part's pointers do not lead to as many segments as its headers
 * count.
 */
#ifndef REORG_UNLOAD_UNLOADER_H
#define REORG_UNLOAD_UNLOADER_H

#include "database/parts.h"
#include "database/salvage/salvage.h"
#include "reorg/unload/checkpointer.h"

/* The roots whose keys are above `low`, if there is one, and up to `high`. */
struct root_range {
    uint32_t key_length; /* that of the root; or 0, which takes all roots */
    bool has_low;
    uint8_t low[MAX_KEY_LENGTH];
    uint8_t high[MAX_KEY_LENGTH];
};

/* The caller sees to it that the options suit the database, as their comments say. */
struct unload_options {
    const struct dd *copies[MAX_COPIES]; /* the second may be NULL */
    bool is_blocked;                     /* RECFM=VB, and not V */

    /* The parts to unload, at least one: from `first_part`, and before `end_part`. */
    size_t first_part;
    size_t end_part;

    /* Converts for a reload as a HALDB. Not for a HALDB, a DEDB or an index. */
    bool migrates;
    /* The database records to write. Only with `migrates`, and without `unloads_indexes`. */
    struct root_range roots;
    /*
     * Also unloads each secondary index, which takes all parts of a database that is neither a DEDB
     * nor an index. Implies `migrates`, unless the database is a HALDB already.
     */
    bool unloads_indexes;
    /* Converts for a reload without partitions. Only for PHDAM and PHIDAM. */
    bool falls_back;

    /*
     * If this is not NULL, the unload takes what is sound of a damaged database, and counts the
     * losses here. Not for an index, and not with `migrates` or `unloads_indexes`.
     */
    struct salvage *salvage;
};

struct unloader;

/*
 * Opens the first part that can be read, and whatever a migration needs. The list of parts must
 * outlive the unloader, which works in the list's environment.
 */
struct unloader *unloader_open(const struct part_list *parts, const struct unload_options *options,
                               struct error *err);

/* Fails if this kind of unload can have neither checkpoints nor a restart. */
bool unloader_check_restartable(const struct unloader *unloader, struct error *err);

/* Creates the copies, or on a restart takes them up at the checkpoint. */
bool unloader_start(struct unloader *unloader, const struct checkpoint_options *checkpoints,
                    struct error *err);

/* Hears of each part that has been unloaded, with its own counts by the types of `dbd`. */
typedef void unload_observer(void *context, const struct dbd *dbd, const char *part_name,
                             const struct tally *tally);

/* Writes the segments of all the parts. The observer may be NULL. */
bool unloader_copy_parts(struct unloader *unloader, unload_observer *observer, void *context,
                         struct error *err);

/* Publishes any index unloads, writes the trailer, tells RECON, and publishes the copies. */
bool unloader_finish(struct unloader *unloader, struct error *err);

/* The segment types of the unload. In a migration, they include the virtual logical children. */
const struct dbd *unloader_dbd(const struct unloader *unloader);

/* The segments that have been written, those before a restart included. */
const struct tally *unloader_tally(const struct unloader *unloader);

/* Discards the copies unless they are published, or kept for a restart. Takes NULL. */
void unloader_close(struct unloader *unloader);

#endif
