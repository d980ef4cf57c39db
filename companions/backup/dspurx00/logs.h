/* The records of logs, of what they change, and of accumulations. */
#ifndef DSPURX00_LOGS_H
#define DSPURX00_LOGS_H

#include "show.h"

extern const struct command_spec LOG_COMMANDS[];

/* All ALLOC records, by log. */
struct allocations {
    struct recon_record *list;
    size_t count;
};

bool allocations_gather(const struct catalog *catalog, struct arena *arena,
                        struct allocations *allocations, struct error *err);

void log_show(struct record_printer *printer, const struct recon_record *log,
              const struct allocations *allocations);
void allocation_show(struct record_printer *printer, const struct recon_record *allocation);
void accumulation_show(struct record_printer *printer, const struct recon_record *accumulation);

/* The header's LOGRET, in microseconds. */
bool log_retention(const struct recon_record *header, uint64_t *retention, struct error *err);

#endif
