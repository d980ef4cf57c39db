/* Writes an HD unload: the header, the segments in hierarchic order, the trailer. */
#ifndef DATASET_UNLOAD_WRITER_H
#define DATASET_UNLOAD_WRITER_H

#include "dataset/tally.h"
#include "io/records.h"

bool unload_write_header(struct record_writer *writer, const struct dbd *dbd, struct error *err);
/* A control record of any other kind in unload_format.h. */
bool unload_write_control(struct record_writer *writer, uint8_t kind, const void *body,
                          size_t length, struct error *err);
/* Also adds the record to `digest` (dataset/unload_digest.h), unless that is NULL. */
bool unload_write_segment(struct record_writer *writer, const struct segment *segment,
                          uint64_t *digest, struct error *err);

/* Also flushes the writer. The caller has called tally_end_record. */
bool unload_write_trailer(struct record_writer *writer, const struct dbd *dbd,
                          const struct tally *tally, struct error *err);

#endif
