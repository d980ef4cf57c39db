/* How the segment of a secondary index changes when the index becomes a PSINDEX. */
#ifndef DBDGEN_PSINDEX_H
#define DBDGEN_PSINDEX_H

#include "schema/relations.h"

/* A PSINDEX has unique keys. Whether this one needs a /SX field added to have them. */
bool psindex_needs_subsequence(const struct secondary_index *index);
uint32_t psindex_key_length(const struct secondary_index *index);
uint32_t psindex_segment_length(const struct secondary_index *index);
/* Where a field of the index's segment comes to lie. False if it goes with the symbolic pointer. */
bool psindex_place_field(const struct secondary_index *index, const struct dbd_field *field,
                         uint32_t *offset, uint32_t *length);

#endif
