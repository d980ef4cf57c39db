#include "database/organization.h"

const struct organization *organization_of(const struct dbd *dbd)
{
    switch (dbd->access) {
    case ACCESS_PHDAM:
    case ACCESS_PHIDAM:
        return &HALDB_ORGANIZATION;
    case ACCESS_PSINDEX:
        return &PSINDEX_ORGANIZATION;
    case ACCESS_DEDB:
        return &DEDB_ORGANIZATION;
    default:
        return &HD_ORGANIZATION;
    }
}

uint64_t organization_count(const struct dbd *dbd, const struct header *header)
{
    return organization_of(dbd)->holds_entries ? header->tree.entry_count : header->segment_count;
}

bool dbd_is_divided(const struct dbd *dbd)
{
    return dbd->range == NULL && organization_of(dbd)->part_noun != NULL;
}
