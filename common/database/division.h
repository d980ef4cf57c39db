/* The parts of a database that are opened each by itself: areas, partitions, or else the whole. */
#ifndef DATABASE_DIVISION_H
#define DATABASE_DIVISION_H

#include "database/database.h"
#include "database/environment.h"
#include "recon/partitions.h"

struct division {
    struct environment *env;
    struct library *library;
    const struct dbd *dbd;
    struct partitions partitions; /* of a HALDB; else its count is 0 */
    size_t count;
};

/* The name of a partition gives that one as the whole. */
bool division_read(struct environment *env, struct library *library, const char *name,
                   struct division *division, struct error *err);

/* For a step that is said to work on the whole. */
void division_note_disabled(const struct division *division);

const char *division_name(const struct division *division, size_t part);

/* As database_prepare. */
struct database *division_prepare(const struct division *division, size_t part, enum usage usage,
                                  struct error *err);

/* As database_open. */
struct database *division_open(const struct division *division, size_t part, struct error *err);

/*
 * The code page that a database has now, by the first of its files that can be read, or else by
 * RECON. It is left empty if neither tells, as before the first load. Nothing is locked.
 */
void division_find_codepage(struct environment *env, const struct dbd *dbd,
                            char codepage[CODEPAGE_NAME_SIZE]);

#endif
