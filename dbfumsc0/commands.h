/* The commands of a scan. */
#ifndef DBFUMSC0_COMMANDS_H
#define DBFUMSC0_COMMANDS_H

#include "include/ims_exits.h"
#include "step/dedb/sdep_job.h"

typedef int scan_exit(const struct ims_scan_request *request, struct ims_scan_answer *answer);

struct scan_options {
    struct bounds bounds;
    char exit_name[NAME_SIZE];
    struct place exit_place;
    scan_exit *exit; /* loaded when the request is checked; NULL without EXIT */
    char sort_routine[NAME_SIZE];
    bool has_indoubt; /* INDOUBT */
};

extern const struct dedb_utility SCAN_UTILITY;

#endif
