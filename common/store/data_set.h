/*
 * The store keeps segments and index entries in blocks. A data set is one file of such blocks, all
 * of one size, and a database has one or more.
 *
 * Block 0 is the header (store/header.h). The next blocks have the description: the ties, and the
 * text of the physical structure that the data set was made with. Then come space maps and the
 * blocks that they describe (store/space.h), each of which is tiled with cells or is a node of a
 * B+tree. A DEDB area has IMS's fixed geometry instead (store/dedb/area.h).
 *
 * There are two ways to write. A load streams new blocks in order into a shadow
 * (store/hd/builder.h, over store/filler.h). An update changes blocks in the pager, and a
 * transaction writes them out (store/transaction.h). Segments and nodes are read through the pager;
 * only headers and image copies are read directly.
 *
 * These always hold:
 *
 *  - A block's checksum covers its number and its data set's identity too, so a block from another
 *    place or another load fails like a damaged one. No block is used before it has been verified.
 *  - A valid checksum does not make a size or a pointer trusted. Damage gives an error, never a
 * crash.
 *  - All data sets of a database have the same load, update count and stamp in their headers.
 *  - A segment's address does not change between its insertion and its deletion, except by a
 *    reorganization.
 */
#ifndef STORE_DATA_SET_H
#define STORE_DATA_SET_H

#include "io/file_pool.h"
#include "io/journal.h"
#include "store/mirrors.h"
#include "store/pager.h"
#include "store/space.h"
#include "store/ties.h"

/* A hint for one owner of independent overflow: all its CIs lie from `first` up to `end`. */
struct overflow_span {
    uint32_t first;
    uint32_t end;
};

/* A zeroed data set may be closed. */
struct data_set {
    struct file file;
    const char *path;
    struct header header;
    struct ties ties;
    struct geometry geometry;
    struct pager *pager;
    struct mirrors *mirrors; /* an area's copies, of which `file` is the first; else NULL */

    /* The line of descent (recon/lineage.h) on which commits advance its content; zeros if they do
     * not. */
    struct identity line;
    /* Hints for finding space. */
    uint64_t rover;              /* the block where a search starts */
    uint32_t unavailable_size;   /* no block has room for this much; 0 if that is not known */
    struct overflow_span *spans; /* of an area, by owner, which for free CIs is 0; or NULL */
};

/* Opens and locks the file of a data set. Fails with MSG_NOT_LOADED if it is absent or empty. */
bool data_set_lock_file(struct file *file, const char *path, enum file_mode mode, const char *label,
                        struct error *err);

/* Refuses a file that has more or fewer blocks than its header counts. */
bool data_set_check_size(const struct file *file, const struct header *header, struct error *err);

/* Reads the header of `file`, which the caller has opened and locked, and starts the pager. */
bool data_set_attach(struct data_set *set, uint64_t memory, struct error *err);

/* Starts the pager for a header that the caller has read. It reads no ties. */
bool data_set_start_pager(struct data_set *set, uint64_t memory, struct error *err);

/* Hands its open files to a pool, for a run that may hold thousands of data sets. */
bool data_set_join_pool(struct data_set *set, struct file_pool *pool, struct error *err);

/* Appends the text of the structure that it was made with. */
bool data_set_read_structure(struct data_set *set, struct buffer *structure, struct error *err);

/* Puts the header and the ties, as they are in memory, among the changed blocks. */
bool data_set_store_header(struct data_set *set, struct error *err);

/*
 * For a backout: takes the header and the ties from blocks that were set back to an earlier state.
 * The count of updates goes on. Blocks past the new end must have been written to, so that the
 * journal has them, and are cut off at the commit.
 */
bool data_set_adopt_header(struct data_set *set, struct error *err);

/* Forgets all changes, and reads the header and the ties again. */
bool data_set_revert(struct data_set *set, struct error *err);

void data_set_close(struct data_set *set);

/* Makes room in a new header for its description, before any block is placed. */
void data_set_plan_description(struct header *header, const struct ties *ties,
                               const struct buffer *structure);

/* Writes the header and the description of a new data set, whose other blocks are in the file. */
bool data_set_write_header(const struct file *file, const struct header *header,
                           const struct ties *ties, const struct buffer *structure,
                           struct error *err);

#endif
