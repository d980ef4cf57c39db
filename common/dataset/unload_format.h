/*
 * The layout of IBM's HD unload: a header record, a record for each segment in hierarchic order,
 * and a trailer record with the counts. Our additions are a longer prefix and further kinds of
 * control record. Offsets count from after a record's length. See docs/file-formats.md.
 */
#ifndef DATASET_UNLOAD_FORMAT_H
#define DATASET_UNLOAD_FORMAT_H

#include "base/bytes.h"
#include "base/capacities.h"

/* A segment record. */
enum {
    UNLOAD_CODE = 0,
    UNLOAD_FLAGS = 1,
    UNLOAD_PREFIX_LENGTH = 2,
    UNLOAD_DATA_LENGTH = 4,
    UNLOAD_NAME = 6,
    UNLOAD_DELETE_BYTE = 14,
    UNLOAD_COUNTER = 15,
    UNLOAD_ADDRESSES = 19, /* logical twin forward and backward, logical parent, the old RBA */
    UNLOAD_ADDRESS_COUNT = 4,
    UNLOAD_PREFIX_SIZE = 35,
    UNLOAD_USUAL_FLAGS = 0x80,
};

/* A longer prefix of ours goes on with a mark, and then items of a tag, a length and a value. */
enum {
    UNLOAD_EXTENSION_MARK = 0xC9E4,
    UNLOAD_TAG_HIGH_ADDRESSES = 1, /* the upper 16 bits of each of the four addresses */
    UNLOAD_TAG_STAMP = 2,          /* of an SDEP */
    UNLOAD_TAG_SUBSETS = 3,        /* the parent's subset pointers that lead here */
    UNLOAD_TAG_AREA = 4,           /* of an SDEP whose root has gone */
    UNLOAD_TAG_ILK = 5,            /* this and the next two are only for a HALDB */
    UNLOAD_TAG_POINTER_SET = 6,
    UNLOAD_TAG_ANNEX = 7,
};

/* A control record has code 0, a kind, and the length of what follows. */
enum {
    CONTROL_KIND = 1,
    CONTROL_LENGTH = 2,
    CONTROL_BODY = 4,
    CONTROL_HEADER = 0x80,
    CONTROL_TRAILER = 0x98,
    CONTROL_TRAILER_BIT = 0x10,
    CONTROL_CHECKPOINT = 0x40,

    /* The rest are ours. */
    CONTROL_PARTITION = 0x20, /* a scope (dataset/coverage.h), all of whose segments follow */
    CONTROL_FALLBACK = 0x21,  /* the segments of a HALDB follow, without their pointers */
    CONTROL_KEY_RANGE = 0x22, /* only some roots follow, so the input covers no partition */
    CONTROL_CONTENT = 0x23,   /* which commits the partition just described has */
};

/* The body of a header or a trailer has an entry for each segment type. */
enum {
    ENTRY_NAME = 0,
    ENTRY_MOST_TWINS = 8,
    ENTRY_TWINS = 12,
    ENTRY_MOST_CHILDREN = 20,
    ENTRY_CHILDREN = 24,
    ENTRY_COUNT = 32,
    ENTRY_LEVEL = 36,
    ENTRY_CODE = 37,
    ENTRY_STORED_LENGTH = 38,
    ENTRY_SIZE = 40,
    ENTRY_IS_LAST = 0x8000, /* a bit in the stored length */
};

#endif
