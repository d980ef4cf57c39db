/* Parses the clauses of one COBOL data description entry. Private to schema/. */
#ifndef SCHEMA_COBOL_CLAUSES_H
#define SCHEMA_COBOL_CLAUSES_H

#include "schema/cobol_words.h"
#include "schema/picture.h"

struct cobol_reader {
    const struct cobol_word *next;
    const struct cobol_word *end;
    struct arena *arena;
};

/* One entry while it is being compiled. The strings are NULL for clauses that were not coded. */
struct cobol_entry {
    struct item *item;
    uint32_t level;
    const char *picture;
    const char *redefined;
    const char *counter;                 /* the name after DEPENDING ON */
    const struct cobol_word *qualifiers; /* of the counter: pairs of OF and a name */
    size_t qualifier_count;
    enum cobol_usage usage;
    bool is_synchronized;
    bool is_blank_when_zero;
    uint32_t alignment; /* the strictest of this item and the items under it */
    uint32_t end;       /* the offset just past the items under it so far */
};

/* Reads from after the level number to after the period. */
bool cobol_read_clauses(struct cobol_reader *reader, struct cobol_entry *entry, struct error *err);

#endif
