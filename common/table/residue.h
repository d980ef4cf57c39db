/*
 * The column _BYTES: what the other cells of a row leave unsaid, as in "67=00*34 3=0012345F".
 * docs/export-and-import.md describes its form.
 */
#ifndef TABLE_RESIDUE_H
#define TABLE_RESIDUE_H

#include "schema/segment.h"
#include "table/table.h"

size_t residue_text_size(const struct table *table);

/* Has the table's loose bytes, and the first `odd_count` of the row's odd ones. Returns its length.
 */
size_t residue_print(const struct table *table, const uint8_t *image, const struct span *inexact,
                     size_t inexact_count, const struct segment *segment, bool is_required,
                     char *to);

/* Into the image, and the segment's prefix. */
bool residue_parse(const struct table *table, const char *text, size_t length, uint8_t *image,
                   struct segment *segment, struct error *err);

#endif
