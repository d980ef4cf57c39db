/* A segment's layout as a tree of items, whether a copybook or the DBD describes it. */
#ifndef SCHEMA_ITEM_H
#define SCHEMA_ITEM_H

#include "base/memory.h"
#include "schema/dbd.h"

enum value_kind { VALUE_TEXT, VALUE_BYTES, VALUE_PACKED, VALUE_ZONED, VALUE_INTEGER, VALUE_FLOAT };

enum { MOST_DIGITS = 63, MOST_NESTING = 49 };

struct value_type {
    enum value_kind kind;
    uint32_t length;
    uint32_t digits; /* of a packed or zoned number */
    int32_t scale;   /* digits after the point; negative for zeros that are not stored */
    bool is_signed;
    bool sign_leads;
    bool sign_is_separate;
    bool is_native;       /* COMP-5, COMP-1 and COMP-2, whose byte order is the machine's */
    const char *encoding; /* NULL for the segment's */
};

struct item {
    struct item *next;
    struct item *children;
    struct item *last_child;
    struct item *parent;
    const char *name; /* NULL for filler */
    struct place place;
    uint32_t offset;        /* of the first element, with every array before it at its longest */
    struct value_type type; /* of a group, only the length; of an array, that of one element */
    uint32_t occurs;        /* the greatest number of elements; 0 if it is no array */
    const struct item *depends_on; /* the item that holds the number of elements, or NULL */
    bool redefines;
    const struct field_case *map_case;
};

/* Returns a root item with the segment's data fields under it. */
struct item *items_from_dbd(const struct dbd_segment *segment, struct arena *arena,
                            struct error *err);

/* A field of a type that the codec cannot convert is given the kind VALUE_BYTES. */
struct value_type field_value_type(const struct dbd_field *field);

/* Allocates a zeroed item, and makes it the last child of `parent` unless that is NULL. */
struct item *item_add(struct item *parent, struct arena *arena, struct error *err);

#endif
