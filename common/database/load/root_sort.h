/* Sorts whole database records by their roots, however many segments each has. */
#ifndef DATABASE_LOAD_ROOT_SORT_H
#define DATABASE_LOAD_ROOT_SORT_H

#include "database/environment.h"
#include "dataset/unload_reader.h"

/* A segment, with what is known of its root. */
struct placed_segment {
    struct segment segment;
    uint64_t anchor;
    struct origin origin;
};

struct root_sort;

struct root_sort *root_sort_open(struct environment *env, const struct dbd *dbd, uint64_t memory,
                                 struct error *err);
/* Segments come in hierarchic order; the anchor and the origin are read only from a root. */
bool root_sort_add(struct root_sort *sort, const struct placed_segment *placed, struct error *err);
/* Gives them back by anchor, then by root key, then in the order in which they came. */
bool root_sort_next(struct root_sort *sort, struct placed_segment *placed, struct error *err);
void root_sort_close(struct root_sort *sort);

#endif
