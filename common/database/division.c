#include "database/division.h"

bool division_read(struct step *step, struct library *library, const char *name,
                   struct division *division, struct error *err)
{
    const struct dbd *dbd = definition_require_dbd(step, library, name, err);
    *division = (struct division){.step = step, .library = library, .dbd = dbd};
    if (dbd == NULL ||
        (dbd_is_master(dbd) && !(definition_check_partitioned(dbd, err) &&
                                 partitions_read(step, dbd, &division->partitions, err))))
        return false;
    division->count =
        dbd->access == ACCESS_DEDB ? dbd->data_set_count : larger(division->partitions.count, 1);
    return true;
}

void division_note_disabled(const struct division *division)
{
    const struct partitions *partitions = &division->partitions;
    for (size_t i = 0; i < partitions->disabled_count; i++)
        step_say(division->step, MSG_PARTITION_NOTE, "partition %s is disabled, and is left out",
                 partitions->list[partitions->count + i].name);
}

const char *division_name(const struct division *division, size_t part)
{
    const struct dbd *dbd = division->dbd;
    return dbd->access == ACCESS_DEDB ? dbd->data_sets[part].dd
           : dbd_is_master(dbd)       ? division->partitions.list[part].name
                                      : dbd->name;
}

struct database *division_prepare(const struct division *division, size_t part, enum usage usage,
                                  struct error *err)
{
    const char *name = division_name(division, part);
    return division->dbd->access == ACCESS_DEDB
               ? database_prepare_for(division->step, division->library, division->dbd->name, name,
                                      usage, err)
               : database_prepare(division->step, division->library, name, usage, err);
}

struct database *division_open(const struct division *division, size_t part, struct error *err)
{
    return database_open_prepared(division_prepare(division, part, USE_READ, err), err);
}
