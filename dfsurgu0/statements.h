/* The statements of SYSIN. */
#ifndef DFSURGU0_STATEMENTS_H
#define DFSURGU0_STATEMENTS_H

#include "reorg/unload/unloader.h"
#include "step/step.h"
#include "text/cards.h"

struct request {
    struct unload_options options;
    char first_partition[NAME_SIZE]; /* PARTITION, or empty */
    uint32_t partition_count;        /* NUMBER, or 0 */
    bool is_summarized;              /* STAT=SUM */
    unsigned settings_seen;          /* for statement_note_overruling */
    struct place place; /* of the latest operand but STAT and STAGING, for select_parts to blame */
};

/* Sets the options for MIGRATE, MIGRATX, FALLBACK and KEYRANGE, and leaves the others alone. */
bool read_statements(struct step *step, struct request *request, struct error *err);

/* Refuses statements that do not suit the database, and sets the options' range of parts. */
bool select_parts(struct request *request, const struct part_list *parts, struct error *err);

#endif
