/*
 * DFSURRL0, HISAM Reorganization Reload: puts the data sets of dfsurul0's unloads in place.
 *
 * dfsurul0 has already done the reorganizing, and its output holds images of finished data sets.
 * Each image is restored into a shadow and checked against its DBD, and an index also against the
 * state of its database. Then one commit replaces all the data sets. RECON records the
 * reorganization, and also the unload as an image copy. report.c counts the segments as their
 * blocks pass.
 */
#include "base/text.h"
#include "database/definition.h"
#include "database/lineage/displacement.h"
#include "recon/history.h"
#include "recovery/image_copy.h"
#include "report.h"
#include "step/statements.h"

#include <stdio.h>

/* A data set that this run replaces. */
struct target {
    struct target *next;
    const char *dd;
    const struct dd_value *value;
    const struct file *file;
    struct header header;
    /* The unload as an image copy. It has no path unless the input is one regular file. */
    struct recon_record copy;
};

struct reload_run {
    struct step *step;
    struct library *library;
    bool wants_statistics;
    struct publication publication;
    struct target *targets;
    struct reloaded *first;
    struct reloaded *latest;
    const struct dd *input; /* being read */
    struct recon *recon;    /* if it has one of the targets */
};

static bool read_operand(struct step *step, const struct operand *operand, void *context,
                         struct error *err)
{
    struct reload_run *run = context;
    const struct option_word options[] = {{"STATS", &run->wants_statistics, true},
                                          {"NSTAT", &run->wants_statistics, false},
                                          {"ABEND", NULL, false},
                                          {"ABENDOFF", NULL, false}};
    if (text_equal(operand->keyword, "OPTIONS"))
        return statement_options(operand, options, COUNT_OF(options), err);
    return statement_ignore_staging(step, operand) ||
           statement_unknown(step, operand, "OPTIONS STAGING", err);
}

/*
 * Each unload of a shared index holds all of it, so a later one overwrites an earlier one's shadow.
 */
static struct target *open_target(struct reload_run *run, const struct layout *layout, size_t set,
                                  struct error *err)
{
    struct target *target = run->targets;
    while (target != NULL && !text_equal(target->dd, layout->sets[set].dd))
        target = target->next;
    if (target != NULL)
        return file_truncate(target->file, 0, err) ? target : NULL;
    target = arena_allocate(&run->step->arena, sizeof *target, err);
    if (target == NULL ||
        !definition_find_file(&run->step->env, layout, set, CLAIM_DATA_SET, &target->value, err))
        return NULL;
    target->next = run->targets;
    target->dd = layout->sets[set].dd;
    target->file =
        dd_create_claimed(&run->step->dds, target->value, SHADOW_EXCLUSIVE, &run->publication, err);
    run->targets = target;
    return target->file != NULL &&
                   definition_check_replaceable(&run->step->env, target->value, &layout->sets[set],
                                                err) &&
                   dbrc_authorize(&run->step->dbrc, layout->sets[set].database, target->dd,
                                  USE_REORGANIZATION, err)
               ? target
               : NULL;
}

static bool note_for_recon(struct reload_run *run, struct target *target, const struct image *image,
                           struct error *err)
{
    struct recon *recon = dbrc_registry(&run->step->dbrc, image->header.database, target->dd);
    const struct dd_value *input = &run->input->values[0];
    struct file_status status;
    target->copy = image_copy_record(image, image->header.database, target->dd);
    target->copy.time = target->copy.end_time;
    target->copy.flags = FLAG_SHARES_FILE;
    target->header = image->header;
    if (recon == NULL)
        return true;
    run->recon = recon;
    if (run->input->count > 1 || input->kind != DD_PATH || !path_get_status(input->path, &status) ||
        !status.is_regular)
        return true;
    target->copy.path = recon_dsn(recon, input->path, err);
    return target->copy.path != NULL;
}

static bool record_reloads(struct recon *recon, void *context, struct error *err)
{
    const struct reload_run *run = context;
    for (struct target *target = run->targets; target != NULL; target = target->next) {
        struct recon_record reorganization = {
            .key = target->copy.key, .time = target->copy.time, .state = target->copy.state};
        reorganization.key.kind = RECON_REORGANIZATION;
        if (!history_add_reorganization(recon, &reorganization, err) ||
            !lineage_see(recon, reorganization.key.database, target->dd, &target->header, 0, NULL,
                         err) ||
            (target->copy.path != NULL && !history_add_copy(recon, &target->copy, NULL, NULL, err)))
            return false;
    }
    return true;
}

/* Reads the ties and the header of a database's first data set, if its file can be found. */
static bool peek_database(struct step *step, const struct dbd *dbd, struct data_set *set,
                          bool *is_found, struct error *err)
{
    const struct dd_value *value = NULL;
    struct error unused;
    if (!dbrc_find_file(&step->dbrc, dbd->name, dbd->data_sets[0].dd, &value, err))
        return false;
    *is_found = value != NULL && value->kind == DD_PATH && header_peek(value->path, &set->header) &&
                text_equal(set->header.database, dbd->name) &&
                file_open(&set->file, value->path, FILE_READ, value->label, &unused) &&
                data_set_attach(set, 0, &unused);
    return true;
}

/*
 * Refuses an index that does not match the present state of its database, which could then not be
 * used. A secondary index is judged by its ties, and a primary index, which has none, by its
 * header.
 */
static bool check_current(struct reload_run *run, const struct dbd *dbd,
                          const struct image_reader *reader, const struct target *target,
                          struct error *err)
{
    struct data_set restored = {.file = *target->file};
    bool ok = data_set_attach(&restored, 0, err);
    bool is_current = false;
    for (size_t i = 0; ok && !is_current && i < dbd->segment_count; i++) {
        const struct dbd *indexed =
            library_require_dbd(run->library, dbd->segments[i]->lchildren->child.database, err);
        struct data_set set = {0};
        bool is_found = false;
        ok = indexed != NULL && peek_database(run->step, indexed, &set, &is_found, err);
        struct data_state states[] = {header_state(&restored.header), header_state(&set.header)};
        is_current = !is_found || (i < restored.ties.count
                                       ? restored.ties.list[i].value ==
                                             ties_value(&set.ties, restored.ties.list[i].name)
                                       : data_state_equal(&states[0], &states[1]));
        data_set_close(&set);
    }
    restored.file.is_open = false; /* the file belongs to the publication */
    data_set_close(&restored);
    return ok &&
           (is_current ||
            fail(err, MSG_COPY_WRONG,
                 "%s is stale: the database that %s indexes has been reloaded or updated since" HINT
                 "run dfsurul0 again, on the present index or the latest DFSURIDX",
                 reader->label, dbd->name));
}

/*
 * Has the old file kept if the reload would discard commits (database/lineage/displacement.h). The
 * succession is not recorded, since this program reloads no partitions.
 */
static bool displace(struct reload_run *run, const struct layout *layout,
                     const struct target *target, const struct header *header, struct error *err)
{
    struct succession unused;
    const struct displaced old = {.env = &run->step->env,
                                  .layout = layout,
                                  .set = header->ordinal,
                                  .publication = &run->publication,
                                  .shadows = &target->file,
                                  .count = 1};
    return displace_by_image(&old, header, IMAGE_RECOVERED, 0, &unused, err);
}

static bool reload_data_set(struct reload_run *run, struct image_reader *reader,
                            struct reloaded *reloaded, struct error *err)
{
    const struct header *header = &reader->image.header;
    struct definition definition = {0};
    struct layout layout;
    bool ok =
        definition_plan(&run->step->env, run->library, header->database, &definition, &layout, err);
    if (ok && header->ordinal >= layout.set_count)
        ok = fail(err, MSG_COPY_WRONG, "%s holds a data set %s that DBD %s does not have",
                  reader->label, header->dd, header->database);
    struct target *target = ok ? open_target(run, &layout, header->ordinal, err) : NULL;
    reloaded->image = reader->image;
    ok = target != NULL &&
         image_restore(reader, &run->step->sink, run->step->env.memory, target->file,
                       count_segments, reloaded, err) &&
         definition_check_file(&definition, &layout, header->ordinal, target->file, reader->label,
                               err) &&
         (reloaded->dbd->access != ACCESS_INDEX ||
          check_current(run, reloaded->dbd, reader, target, err)) &&
         displace(run, &layout, target, header, err) &&
         note_for_recon(run, target, &reader->image, err);
    if (ok)
        text_copy(reloaded->dds[reloaded->dds[0][0] != '\0'], NAME_SIZE, target->dd);
    buffer_free(&definition.structure);
    return ok;
}

static bool reload_database(struct reload_run *run, struct image_reader *reader, struct error *err)
{
    struct reloaded *reloaded = arena_allocate(&run->step->arena, sizeof *reloaded, err);
    const char *label = reader->label;
    if (reloaded == NULL)
        return false;
    if (!reader->image.is_reorganized)
        return fail(err, MSG_COPY_WRONG,
                    "%s is an image copy, not the output of dfsurul0" HINT
                    "restore it with dfsurdb0",
                    label);
    *(run->latest != NULL ? &run->latest->next : &run->first) = reloaded;
    run->latest = reloaded;
    reloaded->dbd = library_require_dbd(run->library, reader->image.header.database, err);
    bool ok = reloaded->dbd != NULL && reload_data_set(run, reader, reloaded, err);
    while (ok && reader->image.images_left > 0) {
        bool has_image = false;
        ok = image_reader_open(reader, reader->input, &has_image, err);
        if (ok && (!has_image ||
                   !identity_equal(&reader->image.header.load, &reloaded->image.header.load)))
            return fail(err, MSG_COPY_DAMAGED,
                        "%s is truncated: it lacks the overflow data set of %s", label,
                        reloaded->dbd->name);
        ok = ok && reload_data_set(run, reader, reloaded, err);
    }
    return ok && check_counts(reloaded, label, err);
}

static bool reload_file(struct reload_run *run, const struct dd *dd, struct error *err)
{
    struct input input;
    struct image_reader reader;
    run->input = dd;
    bool ok = dd_open_input(&run->step->dds, dd, &input, err);
    for (bool has_image = true; ok && has_image;)
        ok = image_reader_open(&reader, &input, &has_image, err) &&
             (!has_image || reload_database(run, &reader, err));
    if (ok && input.position == 0)
        ok = fail(err, MSG_COPY_DAMAGED, "%s is empty" HINT "give the output of dfsurul0",
                  dd->values[0].label);
    input_close(&input);
    return ok;
}

static bool reload(struct step *step, struct error *err)
{
    struct reload_run run = {.step = step,
                             .library = library_open(&step->dds, &step->sink, err),
                             .wants_statistics = true};
    bool ok = run.library != NULL &&
              statements_for_each(step, "SYSIN", STATEMENTS_OPTIONAL, read_operand, &run, err) &&
              dd_require(&step->dds, "DFSUIN01", err) != NULL;
    for (unsigned number = 1; ok && number < 100; number++) {
        char name[NAME_SIZE];
        const struct dd *dd = NULL;
        snprintf(name, sizeof name, "DFSUIN%02u", number);
        ok = dd_find(&step->dds, name, &dd, err) &&
             (dd == NULL || (number > 1 && dd_is_dummy(dd)) || reload_file(&run, dd, err));
    }
    ok = ok &&
         (run.recon != NULL ? recon_update(run.recon, &run.publication, record_reloads, &run, err)
                            : publication_commit(&run.publication, err));
    json_begin_array(&step->statistics, "databases");
    for (const struct reloaded *reloaded = run.first; ok && reloaded != NULL;
         reloaded = reloaded->next)
        report_reloaded(step, reloaded, run.wants_statistics);
    json_end(&step->statistics);
    publication_close(&run.publication);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"DFSUINnn", DD_INPUT, "the unloads from dfsurul0, from DFSUIN01 on"},
    {"(DD1)", DD_OUTPUT, "each data set that they hold"},
    {"SYSIN", DD_INPUT, "statements (optional)"},
    {0},
};

static const struct program DFSURRL0 = {
    .name = "dfsurrl0",
    .summary = "load a HISAM database or an index from the output of dfsurul0",
    .title = "HIERARCHICAL INDEXED SEQUENTIAL DATABASE REORGANIZATION RELOAD",
    .function = "SR",
    .dds = DDS,
    .statements = "  OPTIONS=(STATS|NSTAT)\n",
    .return_codes = "0 reloaded, 4 and old files are kept, 8 failed",
    .example = "IMS_HOME=/srv/ims dfsurrl0 DFSUIN01=name.unload",
    .failure_code = RC_ERROR,
    .run = reload,
};

int main(int argc, char **argv)
{
    return step_main(&DFSURRL0, argc, argv);
}
