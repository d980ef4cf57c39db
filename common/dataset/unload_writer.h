/* Writes an HD unload: the header, the segments in hierarchic order, the trailer. */
#ifndef DATASET_UNLOAD_WRITER_H
#define DATASET_UNLOAD_WRITER_H

#include "dataset/tally.h"
#include "io/records.h"

bool unload_write_header(struct record_writer *writer, const struct dbd *dbd, struct error *err);
/* Says what follows. `kind` is one of ours in unload_format.h, and only a partition has a name. */
bool unload_write_scope(struct record_writer *writer, uint8_t kind, const char *name,
                        struct error *err);
bool unload_write_segment(struct record_writer *writer, const struct segment *segment,
                          struct error *err);
bool unload_write_checkpoint(struct record_writer *writer, const uint8_t *body, size_t length,
                             struct error *err);
/* Also flushes the writer. The tally's last record has been ended. */
bool unload_write_trailer(struct record_writer *writer, const struct dbd *dbd,
                          const struct tally *tally, struct error *err);

#endif
