/*
 * The interface of exit routines. An exit named NAME in a DBD is the shared object NAME.so in a
 * directory of STEPLIB. Later releases only add members at the ends of these structures.
 */
#ifndef IMS_EXITS_H
#define IMS_EXITS_H

#include <stdint.h>

/* An area of a DEDB. */
struct ims_area {
    const char *name;
    uint32_t anchors;
};

struct ims_randomizer_request {
    uint32_t size; /* of this structure */
    const char *database;
    const uint8_t *key;
    uint32_t key_length;
    uint32_t blocks; /* in the root addressable area */
    uint32_t anchors_per_block;
    uint32_t area_count; /* 0 unless it is a DEDB, for which `blocks` is 0 */
    const struct ims_area *areas;
};

struct ims_randomizer_answer {
    uint32_t block;  /* 1 to blocks */
    uint32_t anchor; /* 1 to anchors_per_block */
    /* For a DEDB: 1 to area_count. `block` is then 1 to its anchors, or 0 for the built-in choice.
     */
    uint32_t area;
};

/* Returns 0, or anything else to reject the key. The same request must always get the same answer.
 */
int ims_randomize(const struct ims_randomizer_request *request,
                  struct ims_randomizer_answer *answer);

/* A partition of a HALDB. */
struct ims_partition {
    const char *name;
    uint32_t id;
    const uint8_t *string; /* its KEYSTRNG, with zeros after it to 256 bytes */
    uint32_t string_length;
};

struct ims_partition_request {
    uint32_t size; /* of this structure */
    const char *database;
    const uint8_t *key; /* of a root, or of a PSINDEX's entry */
    uint32_t key_length;
    uint32_t partition_count;
    const struct ims_partition *partitions; /* those that are enabled: by string, then by id */
};

/*
 * Sets `number`, from 1 to partition_count, and returns 0; or anything else to reject the key. The
 * same request must always get the same answer.
 */
int ims_select_partition(const struct ims_partition_request *request, uint32_t *number);

struct ims_index_request {
    uint32_t size; /* of this structure */
    const char *database;
    const char *index;
    const char *source_name;
    const uint8_t *source; /* the source segment, as a program sees it */
    uint32_t source_length;
    const uint8_t *entry; /* the index segment that it would get */
    uint32_t entry_length;
};

/* Returns 0 to make the entry, or 4 to leave it out; always the same for the same source. */
int ims_sparse_index(const struct ims_index_request *request);

/* For the EXIT command of dbfumsc0, which calls it for each SDEP, oldest first. */
struct ims_scan_request {
    uint32_t size; /* of this structure */
    const char *database;
    const char *area;
    const char *segment_name;
    const uint8_t *segment; /* as a program sees it */
    uint32_t segment_length;
    uint32_t cycle;
    uint32_t rba;
    uint64_t store_clock; /* when it was inserted */
};

/* The record for SCANCOPY, without its RDW. It starts as a copy of the segment. */
struct ims_scan_answer {
    uint8_t *record; /* the pointer itself stays as it is */
    uint32_t capacity;
    uint32_t length; /* 1 to capacity */
};

/* Returns 0 to write the record, 4 to leave it out, or anything else to fail the scan. */
int ims_scan_segment(const struct ims_scan_request *request, struct ims_scan_answer *answer);

#endif
