/*
 * A DBD's physical structure as lines of "subject=value", which each data set keeps. The text is
 * part of the file format: a new kind of fact may be added only if older DBDs never yield it.
 */
#ifndef STORE_STRUCTURE_H
#define STORE_STRUCTURE_H

#include "schema/dbd.h"
#include "store/hd/layout.h"

void structure_describe(const struct dbd *dbd, struct buffer *text);

/* The same for an area of a DEDB, with all of the other areas that decides which roots it has. */
void structure_describe_area(const struct layout *layout, struct buffer *text);
/* The same for an index, or with `only` for one of a shared index as if it stood alone. */
void structure_describe_index(const struct dbd *dbd, const struct dbd_segment *only,
                              struct buffer *text);

/* The part of that text that is about logical relationships, or about secondary indexes. */
void structure_describe_relationships(const struct dbd *dbd, struct buffer *text);
void structure_describe_indexes(const struct dbd *dbd, struct buffer *text);

/* Fails with the first fact that differs. Both texts are terminated. */
bool structure_compare(const char *stored, const char *described, const char *label,
                       const struct dbd *dbd, struct error *err);

#endif
