/*
 * How the segment of a secondary index changes when the index becomes a PSINDEX.
 *
 * The segment is a constant, the search fields, the subsequence fields, the duplicate data, any
 * symbolic pointer, and user data. Three things move its fields: each /SX field grows from 4 bytes
 * to 8, a /SX field is added to the end of a key that is not unique, and the symbolic pointer goes.
 */
#ifndef DBDGEN_PSINDEX_H
#define DBDGEN_PSINDEX_H

#include "schema/relations.h"

/* Whether a /SX field must be added, because a PSINDEX has unique keys. */
bool psindex_needs_subsequence(const struct secondary_index *index);
uint32_t psindex_key_length(const struct secondary_index *index);
uint32_t psindex_segment_length(const struct secondary_index *index);
/*
 * Gives the new offset and length of a field. Returns false if the field lay wholly within the
 * symbolic pointer, and so disappears.
 */
bool psindex_place_field(const struct secondary_index *index, const struct dbd_field *field,
                         uint32_t *offset, uint32_t *length);

#endif
