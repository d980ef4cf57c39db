/*
 * The sandbox as a disk holds it: what is durable, and the changes that no sync has covered. A
 * power cut may keep any of those, in any order, and any sectors of a write.
 */
#ifndef TESTS_SUPPORT_DISK_H
#define TESTS_SUPPORT_DISK_H

#include "modules/trace.h"
#include "support/sandbox.h"

enum { MOST_NODES = 192, MOST_PENDING = 256 };

struct node {
    uint64_t inode;
    unsigned mode;
    struct bytes content; /* of a link, its target; never changed in place */
};

struct name {
    const char *path; /* from the sandbox */
    size_t node;
};

struct pending {
    struct event event;
    size_t node;
    const uint8_t *bytes;
    const char *paths[2];
};

/* It may be copied. */
struct disk {
    struct node nodes[MOST_NODES];
    size_t node_count;
    struct name names[MOST_NODES];
    size_t name_count;
    struct pending pending[MOST_PENDING];
    size_t pending_count;
};

enum survival { KEEP_NOTHING, KEEP_ALL, KEEP_NAMES, KEEP_DATA, KEEP_AT_RANDOM };

struct disk *disk_read(void);
struct disk *disk_copy(const struct disk *disk);
/* Makes the sandbox hold what is durable, and notes the new inodes. */
void disk_write(struct disk *disk);
/* The same for equal paths and contents. */
uint64_t disk_digest(const struct disk *disk);
/* The path of a hidden file, or NULL. */
const char *disk_find_litter(const struct disk *disk);

/* Takes in the event that a trace has at an offset, and moves that on. */
void disk_follow(struct disk *disk, struct bytes trace, size_t *offset);
/* Leaves nothing pending. */
void disk_cut(struct disk *disk, enum survival survival);

#endif
