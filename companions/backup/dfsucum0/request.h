/* DFSUCUM0's SYSIN and PARM. */
#ifndef DFSUCUM0_REQUEST_H
#define DFSUCUM0_REQUEST_H

#include "schema/library.h"
#include "text/cards.h"

enum fate { FATE_DROPPED, FATE_ACCUMULATED, FATE_COPIED };

/* What becomes of a data set's log records. */
struct selection {
    char database[NAME_SIZE];
    char dd[NAME_SIZE];
    enum fate fate;
    uint64_t purge_time;
    struct place place;
};

/* The SO statement. */
struct trace_request {
    bool is_wanted;
    char database[NAME_SIZE]; /* empty for any */
    uint32_t data_set;        /* 0 for any */
    bool has_address;
    uint64_t address;
};

struct request {
    struct step *step;
    struct library *library;
    struct selection *selections;
    size_t count;
    struct selection rest; /* for the data sets that no statement names */
    bool takes_all;        /* `rest` comes from *ALL, and not from *OTHER */
    bool accumulates;      /* there is a DB0 */
    bool copies;           /* there is a DB1 */
    struct trace_request trace;
};

bool read_request(struct step *step, bool has_dbrc, struct request *request, struct error *err);

const struct selection *request_select(const struct request *request, const char *database,
                                       const char *dd);

/* Whether the SO statement asks for a data set. */
bool request_traces(const struct request *request, const char *database, const char *dd,
                    bool *is_traced, struct error *err);

#endif
