/* The text that describes a segment type, shared by the printed tree and the SVG drawing. */
#ifndef SCHEMA_CAPTION_H
#define SCHEMA_CAPTION_H

#include "schema/dbd.h"

struct caption {
    char length[32];
    char key[64];
    char data_set[NAME_SIZE];
    char ties[256]; /* its logical relationships and indexes, as text */
};

struct caption caption_segment(const struct dbd *dbd, const struct dbd_segment *segment);

#endif
