/*
 * The partitions that an analysis arrives at.
 *
 * With KR the high keys are given, so each database record is added to its partition as it arrives.
 * With MAX and NBR the boundaries depend on the sizes, and the roots may come in any order. So the
 * records' amounts are sorted by key, and proposal_finish cuts the sorted sequence into partitions.
 */
#ifndef DFSMAID0_PROPOSAL_H
#define DFSMAID0_PROPOSAL_H

#include "base/codepage.h"
#include "recon/partitions.h"
#include "sizes.h"
#include "statements.h"

struct proposed_partition {
    uint8_t high_key[MAX_KEY_LENGTH];
    uint8_t least_key[MAX_KEY_LENGTH];
    uint8_t greatest_key[MAX_KEY_LENGTH];
    struct amount amounts[]; /* by type; the first counts the database records */
};

struct proposal {
    struct step *step;
    const struct request *request;
    const struct dbd *dbd;
    struct codepage codepage;
    size_t key_length;
    struct sizes sizes;
    struct sort *sort; /* of the records' amounts, for MAX and NBR */
    struct amount totals[MAX_SEGMENT_TYPES];
    struct proposed_partition *partitions[MAX_PARTITIONS];
    size_t count;
};

/* The caller has set the step, the request, the DBD and the code page, and closes the sort. */
bool proposal_begin(struct proposal *proposal, struct error *err);
/*
 * Adds the amounts, one for each type, under a root key. Keys may come in any order, and may
 * repeat.
 */
bool proposal_add(struct proposal *proposal, const uint8_t *key, const struct amount *amounts,
                  struct error *err);
bool proposal_finish(struct proposal *proposal, struct error *err);

#endif
