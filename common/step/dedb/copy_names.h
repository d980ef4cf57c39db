/* The DDNAME commands of a request, which name copies of its area. */
#ifndef STEP_DEDB_COPY_NAMES_H
#define STEP_DEDB_COPY_NAMES_H

#include "recon/area_copies.h"
#include "schema/dbd.h"
#include "step/dedb/request.h"

struct copy_names {
    size_t count;
    char names[MAX_REGISTERED_COPIES][NAME_SIZE];
    struct place places[MAX_REGISTERED_COPIES];
};

/*
 * The handler of DDNAME. Its context is a struct copy_names, and the `code` of its spec is the most
 * names that a request may have.
 */
command_handler copy_names_read;

/* Lists the copies of a request's area, which must be registered. */
bool copy_names_list(struct step *step, const struct dbd *dbd, const struct area_request *request,
                     struct area_copies *copies, struct error *err);

/* Finds the copy that the request's DDNAME command number `index`, from 0, names. */
const struct area_copy *copy_names_find(const struct area_request *request, size_t index,
                                        const struct area_copies *copies, struct error *err);

#endif
