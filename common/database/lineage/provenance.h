/*
 * Which commits the input of a load holds, and so which content the load makes. A partition's
 * unload says so itself. Any other unload has IBM's format, with no room for that, and is looked up
 * in RECON by a digest of its records.
 */
#ifndef DATABASE_LINEAGE_PROVENANCE_H
#define DATABASE_LINEAGE_PROVENANCE_H

#include "database/environment.h"
#include "dataset/coverage.h"
#include "recon/lineage.h"
#include "store/hd/layout.h"

enum supplier { SUPPLIER_NONE, SUPPLIER_PROGRAM, SUPPLIER_UNLOAD, SUPPLIER_DATABASE };

/* Where the segments of a load come from. */
struct supply {
    enum supplier supplier;
    const struct coverage *input; /* as far as it has been read; never NULL */
    uint64_t segment_count;       /* of this unit */
    bool is_selective;            /* the load passes over some of its input */
};

enum provenance_kind {
    PROVENANCE_NONE, /* no segments, and no word of where from */
    PROVENANCE_PROGRAM,
    PROVENANCE_FOREIGN, /* a mainframe's unload, imsimport's, or one that RECON was not told of */
    PROVENANCE_OURS,
};

struct provenance {
    enum provenance_kind kind;
    struct data_state own; /* what the input has under this unit's name, or zeros */
    bool is_exact;         /* and the unit has got just that */
};

void provenance_read(const struct environment *env, const struct layout *layout,
                     const struct supply *supply, struct provenance *provenance);
/* Gives a load's header its content, once all of the unit's segments are in. */
void provenance_name_content(const struct environment *env, const struct layout *layout,
                             const struct supply *supply, struct header *header);
/* Whether a program loaded it, and none has changed it since. */
bool content_is_program_load(const struct data_state *content);

/* Whether the input has all commits of one of the unit's contents. */
bool provenance_holds(const struct environment *env, const struct layout *layout,
                      const struct supply *supply, const struct data_state *content);
/* Whether the input is partitions just as they are now, so that its load only moves their records.
 */
bool provenance_is_move(const struct environment *env, const struct layout *layout,
                        const struct supply *supply);
/* Whether RECON has some of the input as an unload of another database, whose name it gives. */
bool provenance_find_stranger(const struct environment *env, const struct unit *unit,
                              const struct supply *supply, char owner[NAME_SIZE]);

/*
 * Within a change to RECON, after the partitions of a load have been recorded: notes which of the
 * input's partitions have gone into others.
 */
bool provenance_record_moves(struct recon *recon, const char *master, const struct coverage *input,
                             struct error *err);

#endif
