#include "reorg/unload/unloader.h"

#include "database/relations/pairing.h"
#include "database/walk.h"
#include "dataset/unload_format.h"
#include "recon/partitions.h"
#include "reorg/unload/index_unloads.h"
#include "reorg/unload/manifest.h"
#include "reorg/unload/migration.h"
#include "store/hd/indirect.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct unloader {
    struct environment *env;
    const struct part_list *parts;
    struct unload_options options;

    size_t part;               /* the open one, or `end_part` after the last */
    size_t parts_passed_over;  /* because they could not be opened */
    struct database *database; /* that part */
    struct cursor *cursor;     /* NULL if the part holds entries in place of segments */
    struct tally before_part;  /* the output's tally as it was when the part was opened */

    struct migration *migration;   /* or NULL */
    struct index_unloads *indexes; /* or NULL */
    struct checkpointer checkpointer;
    struct manifest manifest;
    struct unload_output output;
};

static size_t part_count(const struct unloader *unloader)
{
    return unloader->options.end_part - unloader->options.first_part;
}

static bool holds_entries(const struct unloader *unloader)
{
    return organization_of(unloader->parts->dbd)->holds_entries;
}

/* Closes the part before it first. */
static bool open_part(struct unloader *unloader, struct error *err)
{
    struct salvage *salvage = unloader->options.salvage;
    free(unloader->cursor);
    unloader->cursor = NULL;
    database_close(unloader->database);
    unloader->database = salvage != NULL
                             ? salvage_open(salvage, unloader->parts, unloader->part, err)
                             : parts_open(unloader->parts, unloader->part, err);
    if (unloader->database == NULL)
        return false;
    if (holds_entries(unloader))
        return true;
    unloader->cursor = cursor_open(&unloader->database->store, err);
    return unloader->cursor != NULL;
}

/*
 * Decides whether to go on without a part whose opening failed with `err`. Any unload can do
 * without a partition that has never been loaded, and a salvage without a part that is damaged or
 * missing. But at least one part must be read.
 */
static bool pass_over_part(struct unloader *unloader, struct error *err)
{
    const char *name = parts_name(unloader->parts, unloader->part);
    const bool is_new = err->id == MSG_NOT_LOADED && partition_is_new(unloader->env->dbrc, name);
    const bool is_lost =
        unloader->options.salvage != NULL &&
        (is_damage(err) || err->id == MSG_NOT_LOADED || err->id == MSG_FORMAT_FOREIGN);
    if (!(is_new || is_lost) || ++unloader->parts_passed_over == part_count(unloader))
        return false;
    if (is_new) {
        sink_say(unloader->env->sink, MSG_PARTITION_NOTE,
                 "partition %s has no files yet, and so no segments", name);
        return true;
    }
    error_locate(err, "%s %s is lost whole", organization_of(unloader->parts->dbd)->part_noun,
                 name);
    salvage_note_loss(unloader->options.salvage, err);
    return true;
}

/* Opens the first part from `part` on that can be read. There may be none left. */
static bool advance_to_part(struct unloader *unloader, size_t part, struct error *err)
{
    for (unloader->part = part; unloader->part < unloader->options.end_part; unloader->part++) {
        if (open_part(unloader, err)) {
            tally_begin_part(&unloader->output.tally, &unloader->before_part);
            return true;
        }
        if (!pass_over_part(unloader, err))
            return false;
    }
    return true;
}

static void warn_if_unresolved(const struct sink *sink, const struct database *database)
{
    struct error warning;
    if (pairing_check_resolved(database, &warning))
        return;
    sink_say(sink, MSG_RESOLUTION_WARNING,
             "%s" HINT "this unload has no logical pointers, so reload it under DBIL",
             warning.text);
    sink_degrade(sink, SEVERITY_WARNING);
}

/* Does the part of the opening that needs an open database. */
static bool prepare(struct unloader *unloader, struct error *err)
{
    const struct unload_options *options = &unloader->options;
    const struct part_list *parts = unloader->parts;
    const struct database *database = unloader->database;
    assert(database != NULL);

    /* The digest serves only to let RECON recognize the unload. */
    const struct set_layout *first = &database->store.layout.sets[0];
    unloader->output.copies.keeps_digest =
        dbrc_registry(unloader->env->dbrc, first->database, first->dd) != NULL;

    if (options->migrates || (options->unloads_indexes && !dbd_is_master(parts->dbd))) {
        unloader->migration = migration_open(database, parts->library, err);
        if (unloader->migration == NULL)
            return false;
        unloader->output.dbd = migration_dbd(unloader->migration);
    }
    if (options->unloads_indexes)
        unloader->indexes = index_unloads_open(unloader->env, parts->library, parts->dbd,
                                               &database->store.codepage, err);
    if (options->salvage == NULL)
        warn_if_unresolved(unloader->env->sink, database);
    return !options->unloads_indexes || unloader->indexes != NULL;
}

struct unloader *unloader_open(const struct part_list *parts, const struct unload_options *options,
                               struct error *err)
{
    assert(options->first_part < options->end_part && options->end_part <= parts->count);
    assert(options->roots.key_length == 0 || (options->migrates && !options->unloads_indexes));
    assert(options->salvage == NULL || !(options->migrates || options->unloads_indexes));

    struct unloader *unloader = allocate(sizeof *unloader, err);
    if (unloader == NULL)
        return NULL;
    unloader->env = parts->env;
    unloader->parts = parts;
    unloader->options = *options;
    unload_output_init(&unloader->output, parts->env, parts->dbd, options->copies,
                       options->is_blocked);
    if (part_count(unloader) == parts->count)
        parts_note_disabled(parts);
    if (advance_to_part(unloader, options->first_part, err) && prepare(unloader, err))
        return unloader;
    unloader_close(unloader);
    return NULL;
}

/* A checkpoint has the position of one cursor in one part, and nothing of any other reader. */
bool unloader_check_restartable(const struct unloader *unloader, struct error *err)
{
    if (unloader->parts->dbd->access == ACCESS_DEDB || part_count(unloader) > 1 ||
        holds_entries(unloader) || unloader->migration != NULL || unloader->indexes != NULL)
        return fail(err, MSG_UNSUPPORTED,
                    "the unload of a DEDB, a PSINDEX or several partitions has no checkpoints, nor "
                    "has a migration" HINT "leave out DFSUCKPT and DFSURSRT");
    return unloader->options.salvage == NULL ||
           fail(err, MSG_USAGE,
                "--salvage takes no checkpoints" HINT "leave out DFSUCKPT and DFSURSRT");
}

bool unloader_start(struct unloader *unloader, const struct checkpoint_options *checkpoints,
                    struct error *err)
{
    struct unload_output *output = &unloader->output;
    const bool is_resumable = checkpoints_are_used(checkpoints);
    if ((is_resumable && !unloader_check_restartable(unloader, err)) ||
        !checkpointer_open(&unloader->checkpointer, checkpoints, unloader->database, output, err) ||
        !unload_output_create(output, is_resumable, err))
        return false;
    if (checkpoints->restart_dd != NULL)
        return checkpointer_restart(&unloader->checkpointer, unloader->cursor, err);
    return unload_output_start(output, err) &&
           (unloader->options.roots.key_length == 0 ||
            unload_output_write_mark(output, CONTROL_KEY_RANGE, err));
}

/* A segment_handler. */
static bool write_converted(void *output, const struct segment *segment, struct error *err)
{
    return unload_output_write_segment(output, segment, err);
}

/* A HALDB's segment is unloaded with its counters in an annex, and without addresses. */
static bool write_from_haldb(struct unloader *unloader, const struct segment *segment,
                             struct error *err)
{
    if (unloader->options.falls_back) {
        const struct segment plain = migration_fall_back(segment);
        return unload_output_write_segment(&unloader->output, &plain, err);
    }
    struct annex annex;
    if (!annex_take_counters(&annex, &unloader->database->store.layout.types[segment->type->code],
                             segment, err))
        return false;
    struct segment unloaded = *segment;
    unloaded.addresses = (struct addresses){0};
    unloaded.annex = annex.bytes;
    unloaded.annex_size = annex.size;
    return unload_output_write_segment(&unloader->output, &unloaded, err);
}

/* A segment_handler, which takes a stored segment to all the outputs. */
static inline bool unload_segment(void *context, const struct segment *segment, struct error *err)
{
    struct unloader *unloader = context;
    if (unloader->indexes != NULL &&
        !index_unloads_add(unloader->indexes, &unloader->database->store, segment, err))
        return false;
    if (unloader->migration != NULL)
        return migration_add(unloader->migration, segment, write_converted, &unloader->output, err);
    return segment->ilk != 0 ? write_from_haldb(unloader, segment, err)
                             : unload_output_write_segment(&unloader->output, segment, err);
}

static bool is_in_range(const struct root_range *range, const struct segment *root)
{
    if (range->key_length == 0)
        return true;
    return memcmp(segment_key(root), range->high, range->key_length) <= 0 &&
           (!range->has_low || memcmp(segment_key(root), range->low, range->key_length) > 0);
}

/* The inner loop of nearly every unload. Segments outside the range of roots are only counted. */
static bool copy_segments(struct unloader *unloader, struct error *err)
{
    const uint64_t expected = database_segment_count(unloader->database);
    /* This starts at 0, except after a restart. */
    uint64_t count = unloader->output.tally.total - unloader->before_part.total;
    bool is_wanted = true;
    struct segment segment;
    while (cursor_next(unloader->cursor, &segment, err)) {
        if (segment.type == NULL)
            return (unloader->migration == NULL ||
                    migration_finish(unloader->migration, write_converted, &unloader->output,
                                     err)) &&
                   database_check_total(unloader->database, count, err);
        if (segment.type->parent == NULL) {
            is_wanted = is_in_range(&unloader->options.roots, &segment);
            if (unloader->output.tally.total >= unloader->checkpointer.due &&
                !checkpointer_take(&unloader->checkpointer, unloader->cursor, &segment, err))
                break;
        }
        if (is_wanted && !unload_segment(unloader, &segment, err))
            break;
        if (++count % PROGRESS_INTERVAL == 0)
            sink_progress(unloader->env->sink, "unloading", count, expected);
    }
    return false;
}

static bool copy_entries(struct unloader *unloader, struct error *err)
{
    struct walk walk;
    struct segment segment = {0};
    bool ok = walk_open(&walk, unloader->database, err);
    do
        ok =
            ok && walk_next(&walk, &segment, err) &&
            (segment.type == NULL || unload_output_write_segment(&unloader->output, &segment, err));
    while (ok && segment.type != NULL);
    walk_close(&walk);
    return ok;
}

/* Notes the open part in the manifest. A partition is also described ahead of its segments. */
static bool describe_part(struct unloader *unloader, struct error *err)
{
    const struct unload_options *options = &unloader->options;
    const bool is_whole = options->salvage == NULL && options->roots.key_length == 0;
    const bool is_partition = unloader->database->dbd->range != NULL;
    if (!manifest_add(&unloader->manifest, unloader->database, is_whole, err))
        return false;
    /* After a restart, the copies have the description already. */
    if (!is_partition || unloader->checkpointer.latest.number != 0)
        return true;
    const struct scope scope = manifest_partition_scope(&unloader->manifest, unloader->database);
    return (!options->falls_back ||
            unload_output_write_mark(&unloader->output, CONTROL_FALLBACK, err)) &&
           unload_output_write_scope(&unloader->output, &scope,
                                     segment_key_length(unloader->database->dbd->by_code[1]), err);
}

static bool copy_part(struct unloader *unloader, struct error *err)
{
    struct salvage *salvage = unloader->options.salvage;
    if (salvage != NULL)
        return salvage_for_each(salvage, unloader->database, unload_segment, unloader, err);
    return holds_entries(unloader) ? copy_entries(unloader, err) : copy_segments(unloader, err);
}

bool unloader_copy_parts(struct unloader *unloader, unload_observer *observer, void *context,
                         struct error *err)
{
    while (unloader->part < unloader->options.end_part) {
        if (!describe_part(unloader, err) || !copy_part(unloader, err))
            return false;
        struct tally of_part;
        tally_end_part(&unloader->output.tally, &unloader->before_part, &of_part);
        if (observer != NULL)
            observer(context, unloader->output.dbd, unloader->database->dbd->name, &of_part);
        if (!advance_to_part(unloader, unloader->part + 1, err))
            return false;
    }
    return true;
}

/*
 * Whether the database may have lost segments that an older unload still has, where RECON cannot
 * tell: a salvage has had losses, or a database that RECON does not know is empty.
 */
static bool may_lack_segments(const struct unloader *unloader)
{
    const struct salvage *salvage = unloader->options.salvage;
    return (salvage != NULL && salvage->losses > 0) ||
           (!unloader->output.copies.keeps_digest && unloader->output.tally.total == 0);
}

bool unloader_finish(struct unloader *unloader, struct error *err)
{
    struct unload_output *output = &unloader->output;
    assert(unloader->part == unloader->options.end_part);
    return (unloader->indexes == NULL || index_unloads_finish(unloader->indexes, err)) &&
           unload_output_write_trailer(output, err) &&
           (!may_lack_segments(unloader) || unload_output_keep_replaced(output, err)) &&
           manifest_record(&unloader->manifest, unloader->env->dbrc, output, err) &&
           copies_publish(&output->copies, err);
}

const struct dbd *unloader_dbd(const struct unloader *unloader)
{
    return unloader->output.dbd;
}

const struct tally *unloader_tally(const struct unloader *unloader)
{
    return &unloader->output.tally;
}

void unloader_close(struct unloader *unloader)
{
    if (unloader == NULL)
        return;
    index_unloads_close(unloader->indexes);
    migration_close(unloader->migration);
    copies_close(&unloader->output.copies);
    free(unloader->cursor);
    database_close(unloader->database);
    free(unloader);
}
