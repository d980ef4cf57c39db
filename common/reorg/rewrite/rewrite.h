/*
 * The state that all modules of this folder share, and the two ways in which a database gets new
 * files: a load of its segments, or a copy of its blocks that the caller then changes.
 * reorg/rewrite/reorganization.h gives the overview.
 */
#ifndef REORG_REWRITE_REWRITE_H
#define REORG_REWRITE_REWRITE_H

#include "database/load/loader.h"
#include "database/parts.h"
#include "recovery/image_copy.h"

/* A DBD that the new files are to follow, and whose source is to go into the IMS directory. */
struct new_dbd {
    struct dd_value file;
    const struct dbd *dbd;
    const struct dbd *old; /* the DBD that it replaces, or NULL */
    const char *target;    /* its path in IMS, once it has been checked */
    struct buffer text;    /* read before the work, in case the file is edited meanwhile */
};

enum rewrite_action {
    REWRITE_REORGANIZED, /* its records have been placed afresh */
    REWRITE_REBUILT,     /* an index, made from the segments that it indexes */
    REWRITE_UPDATED,     /* a copy of a related database, with new logical pointers */
};

/* A finished shadow, with what RECON and a report need to know after it has been closed. */
struct new_file {
    struct new_file *next;
    struct header header;
    enum rewrite_action action;
    const struct dbd *partition; /* for the first data set of a partition; else NULL */
    unsigned area_copies;        /* a bit for each copy of an area that has been written */
    const char *copy_path;       /* of its image copy, or NULL */
    struct copy_registration copy;
};

/* The new files of one job, which wait for one commit. A zeroed one may be opened or closed. */
struct rewrite {
    struct environment *env;
    struct library *old_library; /* the DBDs that the present files follow */
    struct library *library;     /* those of the new files; old_library if none is new */
    struct part_list parts;      /* of the database, as it is now */
    const char *copy_directory;  /* for image copies of the new files, or NULL; the caller's */
    struct new_dbd *new_dbds;
    size_t new_dbd_count;

    struct publication publication;
    struct new_file *files; /* in the order in which they were finished */
    struct new_file *last_file;
    uint64_t segments; /* that have been placed afresh */
    bool is_recorded;  /* the commit has changed RECON too */
};

/* `name` is a database or a partition. Nothing is locked yet. */
bool rewrite_open(struct rewrite *rewrite, struct environment *env, struct library *library,
                  const char *name, struct error *err);

/* Discards whatever has not been committed, and releases the locks. */
void rewrite_close(struct rewrite *rewrite);

/*
 * Whether the database is a DEDB, a HALDB or one partition. Nothing outside such a part depends on
 * the addresses in it, so each can be rewritten alone. Any other database needs its whole family.
 */
static inline bool rewrite_is_by_part(const struct rewrite *rewrite)
{
    return organization_of(rewrite->parts.dbd)->part_noun != NULL;
}

/*
 * Starts the load that replaces `old`, which the caller has handed over to the publication
 * (database_hand_over). For a DEDB, `old` is the first area, and the load is of all areas. A
 * `memory` of 0 is all that the environment has.
 */
struct loader *rewrite_open_loader(struct rewrite *rewrite, const struct database *old,
                                   uint64_t memory, struct error *err);

/* Gives all segments of `old` to the loader, translated if there are new DBDs. */
bool rewrite_segments(struct rewrite *rewrite, struct database *old, struct loader *loader,
                      struct error *err);

/* After loader_finish, opens the shadows as a database. `area` is 0 except in a DEDB. */
struct database *rewrite_open_loaded(struct rewrite *rewrite, const struct loader *loader,
                                     size_t area, struct error *err);

/* Adds an empty shadow for a data set to the publication, which owns the file. */
struct file *rewrite_create(struct rewrite *rewrite, const struct dd_value *value,
                            struct error *err);

/*
 * Copies the blocks of `old` into shadows, verifying each, and opens those as a database. Where an
 * area has several copies, only the first that is available gets a shadow.
 */
struct database *rewrite_copy(struct rewrite *rewrite, struct database *old, struct error *err);

#endif
