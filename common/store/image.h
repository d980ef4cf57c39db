/*
 * An image of one data set: a head, its blocks as they are, and a checksum of their checksums. An
 * image copy is one of these. A HISAM unload is one for each data set, already reorganized.
 */
#ifndef STORE_IMAGE_H
#define STORE_IMAGE_H

#include "dataset/copies.h"
#include "dataset/frames.h"
#include "store/block.h"
#include "store/header.h"
#include "store/mirrors.h"

extern const struct format IMAGE_FORMAT;

struct image {
    struct identity identity; /* the same in both copies */
    uint64_t taken_at;
    bool is_reorganized;
    uint8_t images_left;                    /* of the same database, which follow this one */
    size_t type_count;                      /* 0 without statistics */
    uint64_t counts[MAX_SEGMENT_TYPES + 1]; /* of the whole database, by code */
    struct header header;
};

/* An area is known by its name, and any other data set by its place in its database. */
bool image_is_of(const struct image *image, const char *database, const char *dd, size_t ordinal);

/* Gives it its identity and its time. */
bool image_begin(struct image *image, const struct header *header, struct error *err);

/*
 * Verifies each block on its way from the file. For an area that is the first of the mirrors, and
 * the others stand in for it; else they are NULL. Fails once no copy is left.
 */
bool image_write(const struct image *image, const struct file *file, struct mirrors *mirrors,
                 struct copies *copies, struct error *err);

struct image_reader {
    struct input *input;
    const char *label;
    struct image image;
    struct block_format format;
    uint64_t next_block;
    uint32_t checksum;
};

/* Reads the next head. `has_image` is false at the end of the input. */
bool image_reader_open(struct image_reader *reader, struct input *input, bool *has_image,
                       struct error *err);

/*
 * Gives the next run of verified blocks, which starts at what `next_block` was. A count of 0 is the
 * end, and means that the image was whole.
 */
bool image_read(struct image_reader *reader, const uint8_t **blocks, size_t *count,
                struct error *err);

/* Sees each run of blocks on its way. */
typedef void image_observer(void *context, const uint8_t *blocks, size_t count);

/* Writes all the blocks to a file, or with none only verifies them. The observer may be NULL. */
bool image_restore(struct image_reader *reader, const struct sink *sink, uint64_t memory,
                   const struct file *file, image_observer *observer, void *context,
                   struct error *err);

#endif
