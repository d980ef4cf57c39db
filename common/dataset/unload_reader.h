/*
 * Reads HD unloads as segments of a DBD, which may differ from the unloaded one as IMS allows.
 * Segments are matched by name, and fixed-length ones are cut or padded. Order is not checked here.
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
    uint64_t read;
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
/* The segment stays valid until the next call. Counts that differ from a trailer's fail here. */
bool unload_read(struct unload_reader *reader, struct segment *segment, struct error *err);
struct origin unload_origin(const struct unload_reader *reader);
/* Puts the DD, the record and the byte before an error's text. */
void unload_locate(const struct unload_reader *reader, struct origin origin, struct error *err);
/* Has the reader add to a coverage what the input says of its partitions. */
void unload_gather_coverage(struct unload_reader *reader, struct coverage *coverage);

/* Indexed by the DBD's segment codes. Entry 0 has what trailers declare of types that it lacks. */
const struct unload_counts *unload_counts(const struct unload_reader *reader);
void unload_reader_close(struct unload_reader *reader);

#endif
