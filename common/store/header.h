/* Block 0 of a data set: whose it is, how it is laid out, and where its contents start. */
#ifndef STORE_HEADER_H
#define STORE_HEADER_H

#include "base/clock.h"
#include "base/codepage.h"
#include "dataset/log.h"
#include "io/file.h"
#include "store/block.h"

struct tree_header {
    uint16_t key_length; /* 0 if the data set has no tree */
    uint16_t entry_length;
    uint8_t height; /* 0 if it is empty */
    uint64_t root;
    uint64_t entry_count;
};

/* Zeros unless the data set is a DEDB area. See store/dedb/. */
struct area_header {
    uint16_t unit_size; /* UOW= */
    uint16_t unit_overflow;
    uint16_t units; /* ROOT= */
    uint16_t overflow_units;
    /* The SDEP part. */
    uint64_t begin;   /* the position of the oldest segment, or `end` */
    uint64_t end;     /* just after the newest */
    uint64_t scanned; /* all before this has been delivered; 0 before any scan */
    uint64_t first_serial;
    uint64_t next_serial;
    uint64_t last_stamp;
};

/* Zeros unless the data set is a partition's. See store/hd/indirect.h. */
struct partition_header {
    uint16_t id;
    uint16_t reorganization;
    uint32_t last_serial; /* of its ILKs; in the first data set */
};

struct header {
    /* The flags of its stamp. A commit rewrites the header, and must not lose one. */
    uint32_t features;

    /* Fixed by the load. */
    uint32_t block_size;
    struct identity load;
    uint8_t ordinal; /* among the data sets of that load */
    uint64_t loaded_at;
    char database[NAME_SIZE];
    char dd[NAME_SIZE];
    char codepage[CODEPAGE_NAME_SIZE];
    uint32_t description_length; /* in blocks 1 and on: the ties, then the structure */
    uint16_t tie_count;
    uint32_t anchored_blocks;
    uint8_t anchors_per_block;
    bool is_randomized_by_exit;

    /* Changed by updates. */
    uint64_t update_count; /* the same in all data sets of a database */
    uint64_t update_stamp; /* likewise; tells apart states that a recovery gave the same count */
    uint64_t block_count;
    uint64_t segment_count;
    uint64_t first_root; /* of an indexed database */
    struct tree_header tree;
    struct area_header area;
    struct partition_header partition;
    /* Changed only with the segments themselves, so a reorganization keeps both. */
    struct data_state content; /* see recon/lineage.h */
    uint64_t changed_at;       /* 0 if it has not changed since it lacked FEATURE_LINEAGE */
};

/* Whether the data set has no segments, no index entries and no SDEPs. */
static inline bool header_is_empty(const struct header *header)
{
    return header->segment_count + header->tree.entry_count == 0 &&
           header->area.first_serial == header->area.next_serial;
}

/*
 * Which load and which commit its blocks are of. A reorganization changes that, but not `content`.
 */
static inline struct data_state header_state(const struct header *header)
{
    return (struct data_state){header->load, header->update_count, header->update_stamp};
}

struct block_format header_block_format(const struct header *header);

/* Fills a block, except for its checksum. */
bool header_encode(const struct header *header, uint8_t *block, struct error *err);
/* Verifies and decodes block 0, which starts the bytes. */
bool header_decode(const uint8_t *bytes, size_t length, const char *label, struct header *header,
                   struct error *err);

/* Reads the header of the file at a path, without a lock. False unless that is a data set. */
bool header_peek(const char *path, struct header *header);

/* Reads and verifies block 0. */
bool header_read(const struct file *file, struct header *header, struct error *err);

/* The offset of the first cell in a data block of the given kind. */
static inline uint32_t first_cell_offset(const struct header *header, uint8_t kind)
{
    return BLOCK_BODY +
           (kind == BLOCK_ANCHORED ? (uint32_t)header->anchors_per_block * POINTER_SIZE : 0);
}

#endif
