/*
 * The HD unloads of registered databases. An unload has IBM's format, and carries no identity of
 * ours. So RECON knows each by a digest of its segments, under whatever name it comes back, and
 * records which content it holds of each unit.
 */
#ifndef RECON_UNLOADS_H
#define RECON_UNLOADS_H

#include "dataset/copies.h"
#include "recon/lineage.h"

struct unloaded_unit {
    struct unit unit;
    char database[NAME_SIZE]; /* these two name its first data set */
    char dd[NAME_SIZE];
    struct data_state content; /* zeros if the unload has only some of it */
    uint64_t segment_count;
};

/*
 * Records an unload whose trailer has been written, before it is published: the record of a file
 * that never appears does no harm. A user who may not write RECON only gets a warning.
 */
bool unloads_record(struct recon *recon, const struct copies *copies,
                    const struct unloaded_unit *units, size_t count, struct error *err);

/*
 * Whether the digest is that of an unload of the unit's whole database. `found` then gets what it
 * has of the unit, with a content of zeros if that is nothing or is no longer remembered.
 */
bool unloads_find(const struct catalog *catalog, const struct unit *unit, uint64_t digest,
                  struct unloaded_unit *found);
/* Whether the digest is that of an unload of any database, whose name it then gives. */
bool unloads_find_owner(const struct catalog *catalog, uint64_t digest, char name[NAME_SIZE]);

/*
 * The path of an unload that has all commits of a content, or NULL. The file is read to its end, to
 * be sure that it still is that unload.
 */
bool unloads_find_holder(struct recon *recon, const struct unit *unit,
                         const struct data_state *content, const char **path, struct error *err);

/*
 * Whether a file is an unload with commits that its database no longer has. If so, `loss` gets the
 * warning for replacing the file.
 */
bool unloads_find_only_copy(struct dbrc *dbrc, const struct dd_value *value, bool *is_only_copy,
                            struct error *loss, struct error *err);

#endif
