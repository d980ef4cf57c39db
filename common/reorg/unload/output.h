/*
 * An HD unload that is being written, in one or two copies, with the counts for its trailer.
 *
 * Once the header is written, a write error on one copy abandons that copy, and a function fails
 * only when no copy is left. The caller ends with copies_publish and copies_close.
 */
#ifndef REORG_UNLOAD_OUTPUT_H
#define REORG_UNLOAD_OUTPUT_H

#include "database/environment.h"
#include "dataset/checkpoint.h"
#include "dataset/copies.h"
#include "dataset/coverage.h"
#include "dataset/tally.h"

struct unload_output {
    struct copies copies;
    struct tally tally;
    const struct dbd *dbd; /* gives the segment types for the header and the trailer */
};

/*
 * Readies a zeroed output, and touches no file. The second DD is NULL for one copy. The loss of the
 * first copy counts as an error, and that of the second as a warning.
 */
void unload_output_init(struct unload_output *output, const struct environment *env,
                        const struct dbd *dbd, const struct dd *const dds[MAX_COPIES],
                        bool is_blocked);

/* Creates the shadows. Resumable ones outlive a failure, so each of their DDs must name a file. */
bool unload_output_create(struct unload_output *output, bool is_resumable, struct error *err);

/* Empties the shadows, and writes the header. */
bool unload_output_start(struct unload_output *output, struct error *err);

/* Writes the header alone, for copies that the caller has opened with copies_open. */
bool unload_output_write_header(struct unload_output *output, struct error *err);

/* Writes a control record whose kind is all that it has to say. */
bool unload_output_write_mark(struct unload_output *output, uint8_t kind, struct error *err);

/* Says which partition the segments that follow are of. `key_length` is that of its key range. */
bool unload_output_write_scope(struct unload_output *output, const struct scope *scope,
                               size_t key_length, struct error *err);

/* Segments come in hierarchic order. */
bool unload_output_write_segment(struct unload_output *output, const struct segment *segment,
                                 struct error *err);

/*
 * Comes between database records. Ends each copy with the checkpoint's record, makes the copy
 * durable, and puts its size in the checkpoint.
 */
bool unload_output_write_checkpoint(struct unload_output *output, struct checkpoint *checkpoint,
                                    struct error *err);

bool unload_output_write_trailer(struct unload_output *output, struct error *err);

/*
 * For an unload that may lack segments. If a copy is to replace an unload that has segments and the
 * same root type, has the publication keep that file under another name (dd/keep.h).
 */
bool unload_output_keep_replaced(struct unload_output *output, struct error *err);

#endif
