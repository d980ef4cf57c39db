/*
 * The records of the work files that restore logical pointers and secondary indexes after a load.
 *
 * Each load or scan writes a DFSURWF1: a source record, and then a record for each logical parent,
 * logical child and index entry. dfsurg10 sorts the children next to their parents, and writes the
 * resulting updates to DFSURWF3 and the index entries to DFSURIDX. After its kind, a parent, a
 * child or an update starts with the key by which dfsurg10 sorts it. docs/file-formats.md has the
 * layouts.
 */
#ifndef DATASET_WORK_H
#define DATASET_WORK_H

#include "base/codepage.h"
#include "dataset/control.h"

extern const struct format WORK_FORMAT;
extern const struct format UPDATES_FORMAT;
extern const struct format INDEX_WORK_FORMAT;

/* A parent, a child or an entry has the number of its relationship or index, and then its body. */
enum { WORK_NUMBER = 1, WORK_BODY = 3, ADDRESS_SIZE = 6 };

/* The database that the following records come from, and its state. */
struct work_source {
    struct identity run;
    uint16_t database;
    struct identity load;
    uint64_t loaded_at;
    uint64_t update_stamp;
    char codepage[CODEPAGE_NAME_SIZE];

    /*
     * The ends of relationships for which the following records are complete. Each takes two bytes,
     * and is twice the relationship's number plus the side.
     */
    const uint8_t *ends;
    size_t end_count;
};

void work_pack_source(struct buffer *to, const struct work_source *source);

/* `ends` points into the record. Returns false if the record is of another kind, or too short. */
bool work_unpack_source(const uint8_t *record, size_t length, struct work_source *source);

/*
 * The offsets of the fields in one relationship's records. Parents and children both start with the
 * relationship's number, the parent's old address or its concatenated key, and the side. So a sort
 * puts each parent just before its children.
 */
struct work_layout {
    size_t match_length; /* of the old address or the key, which is at WORK_BODY */
    size_t side;

    size_t parent_address; /* the parent's present one */
    size_t parent_key;
    size_t parent_length; /* of the whole record */

    size_t twin_key;
    size_t child_address; /* the child's present one */
    size_t logical_key;   /* the logical parent's concatenated key, as the child has it */
    size_t child_key;     /* the child's own concatenated key */
    /*
     * Of the whole record. A chained child that has an old address goes on with that address and
     * with its old logical twin pointer.
     */
    size_t child_length;
};

struct work_layout work_layout_of(const struct planned_relationship *relationship);

/* The offsets in an update, which says where a segment is and what its prefix is to get. */
enum {
    UPDATE_DATA_SET = 1, /* the database's number, then UPDATE_SET_BITS for the data set */
    UPDATE_SET_BITS = 4,
    UPDATE_ADDRESS = 3, /* ends a key of eight bytes, which the sort compares at once */
    UPDATE_RELATIONSHIP = 9,
    UPDATE_SIDE = 11,
    /*
     * Three numbers. A parent gets its first child, its last child and their count. A child gets
     * its logical parent, and its logical twins forward and backward.
     */
    UPDATE_VALUES = 12,
    /* The logical parent's concatenated key, only for a child that lacks it. */
    UPDATE_KEY = UPDATE_VALUES + 3 * ADDRESS_SIZE,
};

#endif
