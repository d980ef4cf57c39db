#include "reorg/unload/checkpointer.h"

#include "dd/claim.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

static bool is_blocked(const struct unload_output *output)
{
    return output->copies.list[0].writer.blocked;
}

/* The limit on the interval keeps the sum from wrapping. */
static void schedule_next(struct checkpointer *checkpointer)
{
    checkpointer->due =
        checkpointer->output->tally.total + smaller(checkpointer->options.interval, INT64_MAX);
}

/*
 * Whether the checkpoint is of the state that the database has now. A checkpoint without
 * FEATURE_LINEAGE has no update stamp. It is given the database's stamp, provided that the database
 * has had no commit with that feature either, so that `changed_at` is still 0.
 */
static bool match_state(struct checkpoint *checkpoint, const struct header *header)
{
    const struct data_state state = header_state(header);
    if (!checkpoint->has_lineage && header->changed_at == 0)
        checkpoint->state.update_stamp = state.update_stamp;
    return data_state_equal(&checkpoint->state, &state);
}

static bool read_checkpoint(struct checkpointer *checkpointer, const struct database *database,
                            struct error *err)
{
    struct dd_table *dds = checkpointer->env->dds;
    const struct dd *dd = checkpointer->options.restart_dd;
    struct checkpoint *checkpoint = &checkpointer->latest;
    const char *label = dd->values[0].label;
    struct buffer packet = {0};
    bool ok = dd_check_single(dd, err) && dd_read_whole(dds, &dd->values[0], MIB, &packet, err) &&
              checkpoint_decode(&packet, label, checkpoint, &checkpointer->output->tally, err);
    buffer_free(&packet);
    claim_release(dds, dd->values[0].path); /* the next checkpoint may replace this file */
    if (!ok)
        return false;
    if (!match_state(checkpoint, store_header(&database->store)))
        return fail(err, MSG_RESTART_REFUSED,
                    "%s is not from this state of %s: it is of another database, or this one has "
                    "been recovered, reloaded or updated since",
                    label, database->dbd->name);
    if (checkpoint->is_blocked != is_blocked(checkpointer->output))
        return fail(err, MSG_RESTART_REFUSED,
                    "%s is from an unload with --recfm %s" HINT
                    "restart with the options of the first run",
                    label, checkpoint->is_blocked ? "VB" : "V");
    return true;
}

static bool begin_run(struct checkpointer *checkpointer, const struct database *database,
                      struct error *err)
{
    checkpointer->latest =
        (struct checkpoint){.state = header_state(store_header(&database->store)),
                            .is_blocked = is_blocked(checkpointer->output)};
    return identity_create(&checkpointer->latest.run, err);
}

bool checkpointer_open(struct checkpointer *checkpointer, const struct checkpoint_options *options,
                       const struct database *database, struct unload_output *output,
                       struct error *err)
{
    const struct dd *dd = options->checkpoint_dd;
    assert(output->tally.total == 0);
    *checkpointer = (struct checkpointer){
        .env = database->env, .options = *options, .output = output, .due = UINT64_MAX};
    if (!(options->restart_dd != NULL ? read_checkpoint(checkpointer, database, err)
                                      : begin_run(checkpointer, database, err)))
        return false;
    if (dd == NULL)
        return true;

    /* A fresh run takes a checkpoint at its first root, and so replaces that of any earlier run. */
    if (options->restart_dd == NULL)
        checkpointer->due = 0;
    else
        schedule_next(checkpointer);
    return dd_check_single(dd, err) &&
           claim_value(checkpointer->env->dds, &dd->values[0], CLAIM_OUTPUT, err) != NULL;
}

/* Whether the first `size` bytes of the file end with the checkpoint's record. */
static bool ends_with_mark(const struct file *file, uint64_t size,
                           const struct checkpoint *checkpoint)
{
    uint8_t wanted[CHECKPOINT_MARK_SIZE];
    uint8_t found[CHECKPOINT_MARK_SIZE];
    size_t length = 0;
    struct error unused;
    checkpoint_mark(checkpoint, wanted);
    return file->is_open && size >= sizeof found &&
           file_read_at(file, size - sizeof found, found, sizeof found, &length, &unused) &&
           length == sizeof found && memcmp(found, wanted, sizeof found) == 0;
}

/*
 * Sees to it that a copy's partial file has all that was written up to the checkpoint. If the first
 * run got as far as publishing this copy, those bytes have to come from the published file.
 */
static bool recover_copy(const struct copy *copy, uint64_t size,
                         const struct checkpoint *checkpoint, struct error *err)
{
    const struct dd_value *value = &copy->dd->values[0];
    if (ends_with_mark(copy->file, size, checkpoint))
        return true;
    struct file published;
    bool ok = file_open_if_present(&published, value->path, FILE_READ, value->label, err);
    if (ok && !ends_with_mark(&published, size, checkpoint))
        ok = fail(err, MSG_RESTART_REFUSED,
                  "neither %s nor %s" PARTIAL_SUFFIX " holds checkpoint %" PRIu64 " of that unload",
                  value->label, value->path, checkpoint->number);
    ok = ok && file_copy_start(&published, copy->file, size, err);
    file_close(&published);
    return ok;
}

bool checkpointer_restart(struct checkpointer *checkpointer, struct cursor *cursor,
                          struct error *err)
{
    const struct checkpoint *checkpoint = &checkpointer->latest;
    struct copies *copies = &checkpointer->output->copies;
    const uint64_t written = checkpointer->output->tally.total;
    assert(checkpointer->options.restart_dd != NULL);
    for (size_t i = 0; i < copies->count; i++)
        if (!recover_copy(&copies->list[i], checkpoint->copy_sizes[i], checkpoint, err))
            return false;

    /* A digest is of all the segments, so there can be none if the first run did not begin it. */
    copies->digest = checkpoint->digest;
    copies->keeps_digest = copies->keeps_digest && (checkpoint->digest != 0 || written == 0);
    cursor_resume(cursor, checkpoint->next_anchor, checkpoint->next_root);
    sink_say(checkpointer->env->sink, MSG_RESTARTED,
             "restarted at checkpoint %" PRIu64 ", after %" PRIu64 " segments", checkpoint->number,
             written);
    return copies_start(copies, checkpoint->copy_sizes, err);
}

bool checkpointer_take(struct checkpointer *checkpointer, const struct cursor *cursor,
                       const struct segment *root, struct error *err)
{
    struct unload_output *output = checkpointer->output;
    struct checkpoint *checkpoint = &checkpointer->latest;
    const struct dd *dd = checkpointer->options.checkpoint_dd;
    assert(dd != NULL && root->type->parent == NULL);
    checkpoint->number++;
    checkpoint->digest = output->copies.keeps_digest ? output->copies.digest : 0;
    checkpoint->next_anchor = cursor->next_anchor;
    checkpoint->next_root = root->addresses.own;
    schedule_next(checkpointer);
    if (!unload_output_write_checkpoint(output, checkpoint, err))
        return false;

    struct buffer packet = {0};
    checkpoint_encode(&packet, checkpoint, &output->tally);
    bool ok = dd_write_claimed(checkpointer->env->dds, &dd->values[0], &packet, err);
    buffer_free(&packet);
    if (ok)
        sink_say(checkpointer->env->sink, MSG_CHECKPOINT,
                 "checkpoint %" PRIu64 " taken after %" PRIu64 " segments", checkpoint->number,
                 output->tally.total);
    return ok;
}
