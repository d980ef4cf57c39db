/* The options of an export. */
#ifndef IMSEXPORT_REQUEST_H
#define IMSEXPORT_REQUEST_H

#include "step/step.h"
#include "table/tables.h"

enum dialect { DIALECT_SQLITE, DIALECT_POSTGRES };

struct request {
    const char *directory; /* NULL under --show */
    uint64_t shown;        /* the number of records for --show, or 0 */
    enum table_format format;
    enum dialect dialect;
    struct table_settings settings;
};

/* Fills in all but `settings`, which depend on the DBD. */
bool read_request(const struct step *step, struct request *request, struct error *err);

#endif
