/* The words that describe a segment type, in the tree and in the drawing alike. */
#ifndef SCHEMA_CAPTION_H
#define SCHEMA_CAPTION_H

#include "schema/dbd.h"

struct caption {
    char length[32];
    char key[64];
    char data_set[NAME_SIZE];
    char ties[256]; /* logical relationships and indexes */
};

struct caption caption_segment(const struct dbd *dbd, const struct dbd_segment *segment);

#endif
