/* Derives a COBOL item's type from its PICTURE and USAGE. Private to schema/. */
#ifndef SCHEMA_PICTURE_H
#define SCHEMA_PICTURE_H

#include "schema/item.h"

enum cobol_usage {
    USAGE_UNSTATED,
    USAGE_DISPLAY,
    USAGE_BINARY,
    USAGE_NATIVE,
    USAGE_PACKED,
    USAGE_SHORT_FLOAT,
    USAGE_LONG_FLOAT,
    USAGE_POINTER,
    USAGE_WIDE
};

/* The usage that a word names, or USAGE_UNSTATED. */
enum cobol_usage cobol_usage_of(const char *word);

/*
 * `picture` is NULL if the item has none. The caller has already set sign_leads and
 * sign_is_separate in `type` from the SIGN clause.
 */
bool picture_describe(const char *picture, enum cobol_usage usage, struct value_type *type,
                      struct error *err);

#endif
