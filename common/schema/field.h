/* A field of a segment, with the catalog metadata that says how to read it. */
#ifndef SCHEMA_FIELD_H
#define SCHEMA_FIELD_H

#include "text/cards.h"

enum field_role {
    FIELD_DATA,
    FIELD_CONCATENATED_KEY, /* /CK: a part of the segment's concatenated key */
    FIELD_SUBSEQUENCE,      /* /SX: a value that makes an index key unique */
};

enum sequence { SEQUENCE_NONE, SEQUENCE_UNIQUE, SEQUENCE_MULTIPLE };

/* In the order of DATATYPE_WORDS. */
enum datatype {
    DATATYPE_ARRAY,
    DATATYPE_BINARY,
    DATATYPE_BIT,
    DATATYPE_BYTE,
    DATATYPE_UBYTE,
    DATATYPE_CHAR,
    DATATYPE_DATE,
    DATATYPE_DECIMAL,
    DATATYPE_DOUBLE,
    DATATYPE_FLOAT,
    DATATYPE_INT,
    DATATYPE_UINT,
    DATATYPE_LONG,
    DATATYPE_ULONG,
    DATATYPE_OTHER,
    DATATYPE_SHORT,
    DATATYPE_USHORT,
    DATATYPE_STRUCT,
    DATATYPE_TIME,
    DATATYPE_TIMESTAMP,
    DATATYPE_XML,
};

#define DATATYPE_WORDS                                                                            \
    "ARRAY BINARY BIT BYTE UBYTE CHAR DATE DECIMAL DOUBLE FLOAT INT UINT LONG ULONG OTHER SHORT " \
    "USHORT STRUCT TIME TIMESTAMP XML"

/* DFSMARSH. Texts are NULL where they were not coded. */
struct marshalling {
    const char *encoding;
    const char *internal_converter; /* in upper case */
    const char *user_converter;
    const char *pattern;
    const char *properties; /* as coded, with the parentheses */
    const char *url;
    char overflow[NAME_SIZE];
    bool is_unsigned;
};

/* DFSMAP: a control field, whose value selects one of the map's cases. */
struct field_map {
    struct field_map *next;
    const char *name;
    const char *depending_on;
    char control_segment_name[NAME_SIZE];
    const struct dbd_segment *control_segment;
    const struct dbd_field *control_field;
    struct place place;
};

/* DFSCASE */
struct field_case {
    struct field_case *next;
    const char *name;
    const char *id;
    bool id_is_hexadecimal;
    const struct field_map *map;
};

struct dbd_field {
    struct dbd_field *next;
    char name[NAME_SIZE];      /* empty if it has only an external name */
    const char *external_name; /* the name, if none was coded */
    enum field_role role;
    enum sequence sequence;
    uint32_t offset; /* from 0; within an array, that of the first element */
    uint32_t length;
    char type; /* TYPE=: C, X, P, F or H */
    enum datatype datatype;
    uint32_t precision;
    uint32_t scale;
    uint32_t min_occurs;
    uint32_t max_occurs;
    bool has_dynamic_offset; /* it, or its PARENT, is placed by STARTAFTER= */
    const struct dbd_field *parent;
    const struct dbd_field *redefines;
    const struct dbd_field *depends_on;
    const struct dbd_field *starts_after;
    const struct field_case *map_case;
    struct marshalling marshalling;
    const char *remarks;
    struct place place;
};

#endif
