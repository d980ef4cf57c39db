/*
 * The SYSIN of the DEDB utilities that z/OS runs online: a TYPE, and then requests that each name
 * an AREA and end with GO.
 *
 * command_reader.h splits SYSIN into commands. This module handles those that all the utilities
 * have (TYPE, AREA, GO, RUN, ERRORACTION and BUFNO), and gives the others to the handlers in the
 * utility's own tables. All requests are read and checked before the first is run. areas.h opens
 * the DEDB, copy_names.h serves the utilities for copies of an area, and sdep_job.h serves the scan
 * and the delete.
 */
#ifndef STEP_DEDB_REQUEST_H
#define STEP_DEDB_REQUEST_H

#include "step/dedb/command_reader.h"

/*
 * What follows a faulty command. STOP and ABEND end the step at once. SCAN checks the rest of
 * SYSIN, and then runs nothing. SCANRUN runs the requests that have no fault.
 */
enum error_action { ERRORS_STOP, ERRORS_ABEND, ERRORS_SCAN, ERRORS_SCANRUN };

struct area_request {
    char area[NAME_SIZE];
    struct place place; /* of the AREA command */
    uint32_t number;    /* counted from 1 */
    uint32_t buffers;   /* BUFNO, or 0 */
    enum error_action on_error;
    void *options; /* the utility's own, which start as zeros and are its handlers' context */
};

typedef bool request_handler(struct step *step, const struct area_request *request, void *context,
                             struct error *err);

struct dedb_utility {
    const char *types; /* blank-separated spellings of its TYPE */
    const struct command_spec *commands;
    const struct command_spec *shared_commands; /* a table after that, or NULL */
    size_t options_size;
    uint32_t least_buffers;
    bool ignores_restart;
    request_handler *check; /* of each whole request, before any runs; or NULL */
};

struct area_requests {
    struct area_request *list;
    size_t count;
};

/*
 * Reads and checks all of SYSIN. Under ERRORACTION SCANRUN a faulty request is reported, raises
 * return code 8 and is left out; any other fault fails the call. The requests before the one that
 * the PARM's REST numbers are left out too.
 */
bool requests_read(struct step *step, const struct dedb_utility *utility, void *context,
                   struct area_requests *requests, struct error *err);

/* Runs the requests in order. After a failure it goes on only under SCANRUN, with return code 8. */
bool requests_run(struct step *step, const struct area_requests *requests, request_handler *run,
                  void *context, struct error *err);

/* The program that serves a TYPE, or NULL. */
const char *request_program(const char *type);

#define SCAN_TYPES "SCAN"
#define DELETE_TYPES "DELETE"
#define REORGANIZATION_TYPES "REORG HSREORG HSR DR R"
#define CREATE_TYPES "CREATE"
#define COMPARE_TYPES "COMPARE"

#endif
