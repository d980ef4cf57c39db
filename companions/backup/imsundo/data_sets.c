#include "data_sets.h"

#include "database/definition.h"
#include "recon/area_copies.h"
#include "recon/history.h"
#include "recon/partitions.h"
#include "recon/registration.h"
#include "schema/relations.h"
#include "step/step.h"

/*
 * Sets `is_registered`. If RECON has the data set, the target must be the file that RECON names; it
 * may not be, if the kept file came with a copy of the site.
 */
static bool find_registration(struct step *step, struct kept_file *kept, struct error *err)
{
    const struct header *header = &kept->header;
    struct area_copies copies;
    if (!dbrc_list_copies(&step->dbrc, header->database, header->dd, &copies, err))
        return false;
    const struct recon *recon = dbrc_registry(&step->dbrc, header->database, header->dd);
    for (size_t i = 0; recon != NULL && i < copies.count; i++) {
        const char *dsn = recon_dsn(recon, copies.list[i].file->path, err);
        if (dsn == NULL)
            return false;
        kept->is_registered = kept->is_registered || recon_is_at(recon, dsn, kept->target.path);
    }
    return recon == NULL || kept->is_registered ||
           fail(err, MSG_DSN_DIFFERS, "%s is not the file that RECON has for %s of %s",
                kept->target.path, header->dd, header->database);
}

bool data_set_admit(struct step *step, struct publication *publication, struct kept_files *files,
                    struct kept_file *kept, struct error *err)
{
    const struct header *header = &kept->header;
    if (files->library == NULL)
        files->library = library_open(&step->dds, &step->sink, err);
    struct definition definition = {0};
    struct layout layout;
    struct displaced old = {&step->env, &layout, 0, publication, &kept->shadow, 1};
    const bool ok =
        files->library != NULL && find_registration(step, kept, err) &&
        registration_check(&step->dbrc, &kept->target, err) &&
        definition_plan_for(&step->env, files->library, header->database, header->dd, &definition,
                            &layout, err) &&
        definition_find_set(&layout, header->database, header->dd, &old.set, err) &&
        definition_check_replaceable(&step->env, &kept->target, &layout.sets[old.set], err) &&
        definition_check_file(&definition, &layout, old.set, &kept->file, kept->path, err) &&
        dbrc_authorize(&step->dbrc, header->database, header->dd, USE_LOAD, err) &&
        displace_by_image(&old, header, IMAGE_PUT_BACK, 0, &kept->succession, err);
    kept->has_ties = ok && old.set == 0 &&
                     (dbd_has_relationships(layout.dbd) || dbd_has_secondary_indexes(layout.dbd));
    buffer_free(&definition.structure);
    return ok;
}

/*
 * The partition holds the keys of the range that it had when it was loaded. If the range has
 * changed since, the partition gets PINIT again, so that imsreorg moves its records.
 */
static bool record_partition(struct recon *recon, const struct header *header, struct error *err)
{
    struct recon_record partition;
    if (header->ordinal != 0 || !partition_get(&recon->catalog, header->database, &partition))
        return true;
    if (header->loaded_at < partition.time) {
        partition.flags |= FLAG_INIT_NEEDED;
        sink_say(recon->dbrc->sink, MSG_PARTITION_MARKED,
                 "partition %s has PARTITION INIT NEEDED again, since its key range has changed; "
                 "imsreorg %s moves its records" HINT
                 "a partition that was split from it has older copies of some; empty that first, "
                 "with dfsupnt0",
                 header->database, partition.key.database);
    }
    return recon_put(&recon->catalog, &partition, err) &&
           partition_advance_reorganization(recon, header->database, err);
}

/*
 * An area's data sets that are not put back belong to the load that is being undone, so they become
 * unavailable.
 */
static bool record_area(struct recon *recon, const struct kept_files *files,
                        const struct header *header, struct error *err)
{
    struct recon_scan scan =
        recon_scan(&recon->catalog, RECON_AREA_COPY, header->database, header->dd);
    struct recon_record copy;
    unsigned current = 0;
    for (unsigned bit = 1; recon_next(&scan, &copy); bit <<= 1)
        for (const struct kept_file *kept = files->list; kept < files->list + files->count; kept++)
            current |= recon_is_at(recon, copy.path, kept->target.path) ? bit : 0;
    return recon_mark_copies(recon, header->database, header->dd, current, ~current, err);
}

static bool record_all(struct recon *recon, void *context, struct error *err)
{
    const struct kept_files *files = context;
    for (const struct kept_file *kept = files->list; kept < files->list + files->count; kept++)
        if (kept->is_registered && !(history_add_load(recon, &kept->header, err) &&
                                     succession_record(recon, &kept->succession, err) &&
                                     record_partition(recon, &kept->header, err) &&
                                     record_area(recon, files, &kept->header, err)))
            return false;
    return true;
}

bool data_sets_publish(struct step *step, struct publication *publication, struct kept_files *files,
                       struct error *err)
{
    bool has_registered = false;
    for (size_t i = 0; i < files->count; i++)
        has_registered = has_registered || files->list[i].is_registered;
    if (!(has_registered ? recon_update(step->dbrc.recon, publication, record_all, files, err)
                         : publication_commit(publication, err)))
        return false;
    if (has_registered)
        step_say(step, MSG_RECON_NOTE,
                 "RECON has recorded this as a reorganization; take an image copy");
    for (const struct kept_file *kept = files->list; kept < files->list + files->count; kept++)
        if (kept->has_ties)
            step_say(step, MSG_DISPLACEMENT_NOTE,
                     "indexes and relatives that have changed since no longer match %s; imscheck "
                     "%s tells",
                     kept->header.database, kept->succession.unit.whole);
    return true;
}
