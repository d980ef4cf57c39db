/* One file of a database. */
#ifndef STORE_DATA_SET_H
#define STORE_DATA_SET_H

#include "io/file_pool.h"
#include "io/journal.h"
#include "store/mirrors.h"
#include "store/pager.h"
#include "store/space.h"
#include "store/ties.h"

/* No CI of independent overflow that a unit owns is outside these. */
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

    struct identity line; /* on which commits move its content on; zeros if they leave that alone */
    /* Hints for finding space. */
    uint64_t rover;              /* the block where a search starts */
    uint32_t vain_size;          /* no block has room for this much; 0 if that is not known */
    struct overflow_span *spans; /* of an area, by owner, which for free CIs is 0; or NULL */
};

/* Opens and locks the file of a data set. Fails with MSG_NOT_LOADED if it is absent or empty. */
bool data_set_lock_file(struct file *file, const char *path, enum file_mode mode, const char *label,
                        struct error *err);

/* Refuses a file that has more or fewer blocks than its header counts. */
bool data_set_check_size(const struct file *file, const struct header *header, struct error *err);

/* Reads the header of `file`, which the caller has opened and locked, and starts the pager. */
bool data_set_attach(struct data_set *set, uint64_t memory, struct error *err);

/* The same for a header that the caller has read. It reads no ties. */
bool data_set_start_pager(struct data_set *set, uint64_t memory, struct error *err);

/* Puts its open files on a shelf, for a run that may hold thousands of data sets. */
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
