/* A database's code page: how character constants are encoded and how keys are printed. */
#ifndef BASE_CODEPAGE_H
#define BASE_CODEPAGE_H

#include "base/capacities.h"
#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

#define DEFAULT_CODEPAGE "IBM1047"

enum { CODEPAGE_NAME_SIZE = 24 };

struct codepage {
    char name[CODEPAGE_NAME_SIZE]; /* as iconv knows it */
    uint32_t characters[256];      /* Unicode; 0 for a byte that is no character by itself */
};

/* Takes iconv's names, and IBM's spellings such as Cp1047, IBM-037 and 1141. */
bool codepage_open(struct codepage *codepage, const char *name, struct error *err);

/*
 * Opens a code page that is needed only to print keys. It cannot fail: if this system lacks the
 * code page, every key is printed in hexadecimal.
 */
void codepage_open_for_keys(struct codepage *codepage, const char *name);

/* Encodes UTF-8 text as exactly one byte for each character. */
bool codepage_encode(const struct codepage *codepage, const char *text, uint8_t *to,
                     size_t capacity, size_t *length, struct error *err);

struct key_text {
    char text[2 * MAX_KEY_LENGTH + 8];
};

/* C'...' if every byte is a plain character, else X'...'. A very long key is cut. */
struct key_text codepage_format_key(const struct codepage *codepage, const uint8_t *key,
                                    size_t length);

/* What the user has said about code pages. Either may be NULL. */
struct codepage_options {
    const char *forced; /* --codepage */
    const char *usual;  /* IMS_CODEPAGE */
};

/*
 * Chooses and opens a database's code page. The first of these that is given wins: --codepage,
 * `present`, IMS_CODEPAGE, the DBD's `encoding`, and IBM1047. `present` is the code page that the
 * database already has, and is NULL or empty for a new database.
 */
bool codepage_choose(const struct codepage_options *options, const char *present,
                     const char *encoding, struct codepage *codepage, struct error *err);

#endif
