/* --html: one page that needs no script and no other file. */
#ifndef DFSPRSUR_PAGE_H
#define DFSPRSUR_PAGE_H

#include "advice.h"
#include "map.h"

void page_write(struct buffer *html, const struct findings *findings, const struct advice *advice,
                const struct map *map);

#endif
