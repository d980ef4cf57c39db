/* Makes a secondary index's entry from a source segment. */
#ifndef DATABASE_RELATIONS_INDEXER_H
#define DATABASE_RELATIONS_INDEXER_H

#include "database/environment.h"
#include "include/ims_exits.h"
#include "schema/relations.h"
#include "store/index_entry.h"

enum { MAX_ENTRY_LENGTH = 8192 };

typedef int sparse_index_function(const struct ims_index_request *request);

struct indexer {
    const struct secondary_index *index;
    const struct dbd_xdfld *xdfld;
    struct entry_layout layout;
    uint8_t constant;
    uint8_t null_value;
    uint32_t symbolic_length; /* of the target's key in the index segment, or 0 */
    uint32_t system_length;   /* of the index segment without its user data */
    bool is_unique;
    sparse_index_function *exit;
};

/* A source segment, where it stands. */
struct index_source {
    const struct segment *segment;
    const uint8_t *key; /* concatenated */
    uint64_t identity;
    uint64_t target;
    const uint8_t *pointer_set; /* in place of that, for a PSINDEX; NULL gives zeros */
};

/* Enough to read entries. The code page is the indexed database's. */
bool indexer_describe(struct indexer *indexer, const struct secondary_index *index,
                      const struct codepage *codepage, struct error *err);

/* The same, and loads any sparse-index exit from STEPLIB, to make them. */
bool indexer_open(struct indexer *indexer, struct environment *env,
                  const struct secondary_index *index, const struct codepage *codepage,
                  struct error *err);

/* Sets `has_entry` unless NULLVAL, the exit, a deletion or a short segment suppresses the entry. */
bool indexer_make(const struct indexer *indexer, const struct index_source *source, uint8_t *entry,
                  bool *has_entry, struct error *err);

/* Whether two entries agree in all but the user data. */
bool indexer_entries_match(const struct indexer *indexer, const uint8_t *one, const uint8_t *other);

/* Whether two sources may not give one key. A /SX field is as good as unique. */
bool index_is_unique(const struct secondary_index *index);

bool byte_term_value(const struct byte_term *term, const struct codepage *codepage, uint8_t *value,
                     struct error *err);

#endif
