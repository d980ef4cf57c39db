/*
 * A database is a list of parts, and its organization is a table of operations on them.
 *
 * A part is what can be opened, locked, loaded, copied and recovered by itself: an area of a DEDB,
 * a partition of a HALDB, or else the whole database. Everything in this layer that differs between
 * organizations is reached through the table below, and each organization fills it in a folder of
 * its own:
 *
 *  hd/       HDAM, HIDAM, HISAM, SHISAM and their secondary indexes: one part
 *  haldb/    PHDAM and PHIDAM: partitions by key, each stored as hd/ stores a database
 *  psindex/  a HALDB's secondary index: partitions as in haldb/, with entries in place of segments
 *  dedb/     areas by the randomizer, with SDEPs, and with copies of each
 *
 * The code beside this header is the same for all: it opens parts (database.h), lists them and
 * routes roots to them (parts.h), walks them (walk.h), loads them (load/) and checks them (check/).
 * A new organization is a new folder, and a line in organization_of.
 *
 * An open part has been verified: it is locked, DBRC allows its use, its data sets are of one load
 * and one commit, and they match its DBD.
 */
#ifndef ORGANIZATION_H
#define ORGANIZATION_H
#include "schema/dbd.h"
#include "store/header.h"

struct organization {
    const char *part_noun;          /* "area" or "partition"; NULL if there is only ever one part */
    const char *unavailable_status; /* of a call that needs a part which cannot be opened */
    bool holds_entries;             /* it has a B+tree's entries in place of segments */
    bool has_copies; /* a part is one data set, of which RECON may list several copies */
    /*
     * Its relatives and indexes point to addresses. So a load needs work files to set those
     * pointers again, and ties (store/ties.h) say which states belong together.
     */
    bool has_direct_pointers;

    const struct part_operations *parts;  /* database/parts.h */
    const struct plan_operations *plan;   /* database/definition.h */
    const struct walk_operations *walk;   /* database/walk.h */
    const struct load_operations *load;   /* database/load/state.h */
    const struct check_operations *check; /* database/check/passes.h */
};

extern const struct organization HD_ORGANIZATION;
extern const struct organization HALDB_ORGANIZATION;
extern const struct organization PSINDEX_ORGANIZATION;
extern const struct organization DEDB_ORGANIZATION;

/* A DBD that has no data sets, such as a logical one, gets HD's, whose plan refuses it. */
const struct organization *organization_of(const struct dbd *dbd);

/* Whether the DBD stands for a whole DEDB or HALDB, however few parts that has. */
bool dbd_is_divided(const struct dbd *dbd);

/* The segments of one data set, or the entries that stand for them. */
uint64_t organization_count(const struct dbd *dbd, const struct header *header);

#endif
