/*
 * The residue of a row, which is its last column, _BYTES. It lists the bytes of the image that the
 * other cells do not determine, as in "67=00*34 3=0012345F": filler, redefined bytes, and values in
 * a noncanonical form. It also carries what is kept of the segment's prefix. An import starts from
 * a blank image, so blanks can be left out. docs/export-and-import.md describes the syntax.
 */
#ifndef TABLE_RESIDUE_H
#define TABLE_RESIDUE_H

#include "schema/segment.h"
#include "table/table.h"

/* The most bytes that residue_print writes for a row of this table. */
size_t residue_text_size(const struct table *table);

/*
 * Writes the residue, and returns its length. It covers the table's residue_spans and the `inexact`
 * spans, which are this row's fields whose cells do not give their bytes back. With `is_required`,
 * a residue that would be empty is written as the harmless DELETE=00.
 */
size_t residue_print(const struct table *table, const uint8_t *image, const struct span *inexact,
                     size_t inexact_count, const struct segment *segment, bool is_required,
                     char *to);

/* Stores a residue's bytes in the image, and its prefix items in the segment. */
bool residue_parse(const struct table *table, const char *text, size_t length, uint8_t *image,
                   struct segment *segment, struct error *err);

#endif
