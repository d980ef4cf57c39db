/*
 * The rests of twin chains that damage has cut off. They are found by sorting all stored segments
 * with all pointers: a sound segment to which no sound pointer leads starts a fragment.
 */
#ifndef DATABASE_SALVAGE_FRAGMENTS_H
#define DATABASE_SALVAGE_FRAGMENTS_H

#include "database/database.h"
#include "store/hd/cursor.h"

struct fragment {
    uint64_t parent; /* 0 for a root */
    uint64_t address;
    uint8_t code;
    bool is_taken;
    uint8_t key_length;
    const uint8_t *key;
};

/* A zeroed list is empty. It is in order of type, parent and key. */
struct fragments {
    struct arena arena;
    struct fragment *list;
    size_t count;

    uint64_t left_out; /* for lack of memory */
};

/* Reads every block, and tells the handler of each damaged one. */
bool fragments_find(struct fragments *fragments, struct database *database, damage_handler *handler,
                    void *context, struct error *err);
/* The next one of a type under a parent, or 0. */
uint64_t fragments_take(struct fragments *fragments, uint8_t code, uint64_t parent);
void fragments_free(struct fragments *fragments);

#endif
