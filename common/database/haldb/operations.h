/* What a PSINDEX has in common with the other kinds of HALDB. Private to database/. */
#ifndef HALDB_OPERATIONS_H
#define HALDB_OPERATIONS_H
#include "database/load/state.h"
#include "database/parts.h"

extern const struct part_operations HALDB_PARTS;
extern const struct plan_operations HALDB_PLAN;

/* All the operations of a load but `check_segment`. */
bool haldb_load_begin(struct loader *loader, struct error *err);
struct part_load *haldb_load_open(struct loader *loader, size_t part, struct error *err);
bool haldb_load_add(struct part_load *load, const struct segment *segment, uint64_t anchor,
                    struct origin origin, struct error *err);
bool haldb_load_finish(struct part_load *load, struct error *err);
bool haldb_load_covers(const struct loader *loader, size_t part);
bool haldb_load_end(struct loader *loader, struct error *err);
bool haldb_load_record(const struct loader *loader, struct recon *recon, struct error *err);
bool haldb_load_report(const struct loader *loader);
void haldb_load_close(struct part_load *load);

#define HALDB_LOAD_OPERATIONS(check)                                                        \
    {                                                                                       \
        .takes_only_part = true, .needs_recon = true, .begin = haldb_load_begin,            \
        .check_segment = (check), .open = haldb_load_open, .add = haldb_load_add,           \
        .finish = haldb_load_finish, .covers = haldb_load_covers, .end = haldb_load_end,    \
        .record = haldb_load_record, .report = haldb_load_report, .close = haldb_load_close \
    }

#endif
