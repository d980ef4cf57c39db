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

/* Reads its definition. Refuses a database of another organization. */
bool dedb_open(struct step *step, const char *name, struct dedb *dedb, struct error *err);

/*
 * Reads and runs requests that need nothing of each other. The handlers' context is the struct
 * dedb, and `run` adds an element to the array "areas" of the statistics.
 */
bool dedb_serve(struct step *step, const struct dedb_utility *utility, request_handler *run,
                struct error *err);

/* Gives the number of an area that is named at a place. `number` may be NULL. */
bool dedb_find_area(const struct dbd *dbd, const char *name, struct place place, size_t *number,
                    struct error *err);

/* Opens one area by its number, with a cache of that many bytes. */
struct database *dedb_open_area(struct environment *env, const struct dedb *dedb, size_t number,
                                enum usage usage, uint64_t cache, struct error *err);

#endif
