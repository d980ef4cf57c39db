/* The types that the codec (codec.h) shares with the number formats below it (numbers.h). */
#ifndef TABLE_CODEC_TYPES_H
#define TABLE_CODEC_TYPES_H

#include "schema/item.h"
#include "table/charset.h"

/*
 * The platform that wrote the data. It decides what COBOL leaves open: the byte order of COMP-5,
 * COMP-1 and COMP-2, and whether floating point is IBM's hexadecimal form (MACHINE_ZOS) or IEEE's.
 */
enum machine { MACHINE_ZOS, MACHINE_ZOS_IEEE, MACHINE_X86 };
#define MACHINE_WORDS "zos zos-ieee x86"

/* Everything that is needed to convert one field. */
struct codec {
    struct value_type type;
    const struct charset *charset;
    enum machine machine;
};

/* How well the text that was decoded from a field represents the field's bytes. */
enum fit {
    FIT_EXACT,        /* encoding the text gives the same bytes */
    FIT_NONCANONICAL, /* encoding it gives other bytes of equal value, such as sign C for sign F */
    FIT_INVALID,      /* the bytes are not a value of the field's type, and the text is useless */
};

#endif
