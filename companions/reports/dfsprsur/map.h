/* The page's map of how full the blocks are. Its size is bounded, whatever the database's. */
#ifndef DFSPRSUR_MAP_H
#define DFSPRSUR_MAP_H

#include "database/database.h"

/* A zeroed map is empty. */
struct map {
    struct buffer html;
    size_t strips;
    size_t left_out; /* data sets */
};

/* Draws the data sets of one of `part_count` parts. */
bool map_add(struct map *map, struct database *database, size_t part_count, struct error *err);
/* Adds the legend and all that has been drawn to a page. */
void map_write(const struct map *map, struct buffer *html);

#endif
