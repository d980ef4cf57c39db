/* The statements of SYSIN. */
#ifndef DFSURGU0_STATEMENTS_H
#define DFSURGU0_STATEMENTS_H

#include "database/parts.h"
#include "step/step.h"
#include "text/operands.h"

struct request {
    char first[NAME_SIZE]; /* PARTITION, or empty */
    uint32_t count;        /* NUMBER, or 0 */
    bool is_summarized;
    unsigned settings_seen; /* for statement_note_overruling */
    bool migrates;
    bool unloads_indexes; /* MIGRATX */
    bool falls_back;
    uint32_t key_length; /* of KEYRANGE, or 0 */
    bool has_from_key;
    uint8_t from_key[MAX_KEY_LENGTH];
    uint8_t to_key[MAX_KEY_LENGTH];
    struct place place; /* of the latest statement that asks for any of these */
};

bool read_statements(struct step *step, struct request *request, struct error *err);

/* Refuses what does not suit the database. Gives the parts to unload: `first` and on, before `end`.
 */
bool check_request(const struct request *request, const struct part_list *parts, size_t *first,
                   size_t *end, struct error *err);

#endif
