/*
 * Reads HD unloads as segments of a DBD, which may differ from the unloaded one as IMS allows.
 * Segments are matched by name, and fixed-length ones are cut or padded. The input may be several
 * unloads in a row, each with its own framing, header and trailer. The reader checks each unload
 * against the counts in its trailer, but leaves the order of the segments for the loader to check.
 */
#ifndef DATASET_UNLOAD_READER_H
#define DATASET_UNLOAD_READER_H

#include "base/sink.h"
#include "dataset/coverage.h"
#include "io/input.h"
#include "schema/segment.h"

/* A record's place in the input. */
struct origin {
    uint64_t record; /* from 1 */
    uint64_t position;
};

/* For one segment type of the DBD, over all the unloads in the input. */
struct unload_counts {
    uint64_t read;     /* in the unloads that have ended */
    uint64_t declared; /* by the trailers */
    uint64_t padded;
    uint64_t cut;
    uint64_t cut_with_content; /* lost more than blanks and zeros */
};

struct unload_reader;

/* The input stays the caller's. A missing trailer is an error unless `may_lack_trailer`. */
struct unload_reader *unload_reader_open(const struct sink *sink, struct input *input,
                                         const struct dbd *dbd, bool may_lack_trailer,
                                         struct error *err);
/*
 * The segment stays valid until the next call, and its type is NULL at the end of the input. Fails
 * with MSG_UNLOAD_COUNTS at a trailer whose counts differ from what has been read.
 */
bool unload_read(struct unload_reader *reader, struct segment *segment, struct error *err);
/* Where the latest record is. */
struct origin unload_origin(const struct unload_reader *reader);
/* Puts the DD, the record and the byte before an error's text. */
void unload_locate(const struct unload_reader *reader, struct origin origin, struct error *err);
/* Has the reader add to a coverage what the input says of its partitions. */
void unload_gather_coverage(struct unload_reader *reader, struct coverage *coverage);

/* Indexed by the DBD's segment codes. Entry 0 is for all the types that the DBD does not store. */
const struct unload_counts *unload_counts(const struct unload_reader *reader);
void unload_reader_close(struct unload_reader *reader);

#endif
