/* Draws hierarchies as one SVG picture, with the databases one below another. */
#ifndef SCHEMA_DRAWING_H
#define SCHEMA_DRAWING_H

#include "schema/dbd.h"

void draw_databases(struct buffer *svg, const struct dbd *const *dbds, size_t count);

/* One hierarchy without its heading. `notes`, by segment code, stand in place of the keys. */
void draw_hierarchy(struct buffer *svg, const struct dbd *dbd, const char *const *notes);

#endif
