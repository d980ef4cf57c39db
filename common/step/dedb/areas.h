/* The DEDB and the areas that a utility is asked to work on. */
#ifndef STEP_DEDB_AREAS_H
#define STEP_DEDB_AREAS_H

#include "database/database.h"
#include "schema/library.h"
#include "step/dedb/request.h"

struct dedb {
    struct library *library;
    const struct dbd *dbd;
};

/* Reads the DBD, and opens no area. Refuses a database that is not a DEDB. */
bool dedb_open(struct step *step, const char *name, struct dedb *dedb, struct error *err);

/*
 * Reads SYSIN and runs its requests, for a utility that keeps no state between them. The context of
 * `run` and of the utility's `check` is the struct dedb. `run` adds an element to the array "areas"
 * of the statistics.
 */
bool dedb_serve(struct step *step, const struct dedb_utility *utility, request_handler *run,
                struct error *err);

/* Gives an area's number, unless `number` is NULL. An unknown name is an error at `place`. */
bool dedb_find_area(const struct dbd *dbd, const char *name, struct place place, size_t *number,
                    struct error *err);

/* Opens one area by its number, with a cache of that many bytes. */
struct database *dedb_open_area(struct environment *env, const struct dedb *dedb, size_t number,
                                enum usage usage, uint64_t cache, struct error *err);

#endif
