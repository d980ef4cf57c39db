#include "restart.h"

#include "step/step.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_INTERVAL = 1000000 };

/* One without a stamp is from before any commit that would have set `changed_at`. */
static bool is_of_state(struct checkpoint *checkpoint, const struct header *header)
{
    const struct data_state state = header_state(header);
    if (!checkpoint->is_complete && header->changed_at == 0)
        checkpoint->state.update_stamp = state.update_stamp;
    return data_state_equal(&checkpoint->state, &state);
}

static bool read_checkpoint(struct unload *unload, const struct dd *dd, struct error *err)
{
    struct checkpoint *checkpoint = &unload->checkpoint;
    const struct header *header = store_header(&unload->database->store);
    const char *label = dd->values[0].label;
    struct buffer packet = {0};
    bool ok = dd_check_single(dd, err) &&
              dd_read_whole(&unload->step->dds, &dd->values[0], MIB, &packet, err) &&
              checkpoint_decode(&packet, label, checkpoint, &unload->tally, err);
    buffer_free(&packet);
    claim_release(&unload->step->dds, dd->values[0].path); /* DFSUCKPT may be the same file */
    if (!ok)
        return false;
    if (!is_of_state(checkpoint, header))
        return fail(err, MSG_RESTART_REFUSED,
                    "%s is not from this state of %s: it is of another database, or this one has "
                    "been recovered, reloaded or updated since",
                    label, unload->database->dbd->name);
    if (checkpoint->is_blocked != unload->copies.list[0].writer.blocked)
        return fail(err, MSG_RESTART_REFUSED,
                    "%s is from an unload with --recfm %s" HINT
                    "restart with the options of the first run",
                    label, checkpoint->is_blocked ? "VB" : "V");
    return true;
}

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

/* The partial file is gone if the first run got as far as publishing this copy. */
static bool find_checkpoint(const struct unload *unload, const struct copy *copy, uint64_t size,
                            struct error *err)
{
    const struct dd_value *value = &copy->dd->values[0];
    if (ends_with_mark(copy->file, size, &unload->checkpoint))
        return true;
    struct file published;
    bool ok = file_open_if_present(&published, value->path, FILE_READ, value->label, err);
    if (ok && !ends_with_mark(&published, size, &unload->checkpoint))
        ok = fail(err, MSG_RESTART_REFUSED,
                  "neither %s nor %s" PARTIAL_SUFFIX " holds checkpoint %" PRIu64 " of that unload",
                  value->label, value->path, unload->checkpoint.number);
    ok = ok && file_copy_start(&published, copy->file, size, err);
    file_close(&published);
    return ok;
}

static bool reposition(struct unload *unload, struct error *err)
{
    const struct checkpoint *checkpoint = &unload->checkpoint;
    for (size_t i = 0; i < unload->copies.count; i++)
        if (!find_checkpoint(unload, &unload->copies.list[i], checkpoint->copy_sizes[i], err))
            return false;
    unload->copies.digest = checkpoint->digest;
    unload->copies.keeps_digest =
        unload->copies.keeps_digest && (checkpoint->digest != 0 || unload->tally.total == 0);
    cursor_resume(unload->cursor, checkpoint->next_anchor, checkpoint->next_root);
    step_say(unload->step, MSG_RESTARTED,
             "restarted at checkpoint %" PRIu64 ", after %" PRIu64 " segments", checkpoint->number,
             unload->tally.total);
    return true;
}

static bool begin_afresh(struct unload *unload, struct error *err)
{
    const struct header *header = store_header(&unload->database->store);
    step_say(unload->step, MSG_NO_RESTART, "RESTART NOT REQUESTED, NORMAL PROCESSING BEGINS");
    unload->checkpoint = (struct checkpoint){.state = header_state(header),
                                             .is_blocked = unload->copies.list[0].writer.blocked};
    return identity_create(&unload->checkpoint.run, err);
}

bool start_or_restart(struct unload *unload, struct error *err)
{
    struct step *step = unload->step;
    const struct dd *restart = NULL;
    unload->interval = DEFAULT_INTERVAL;
    if (!step_option_number(step, "checkpoint-every", 1, &unload->interval, err) ||
        !dd_find_real(&step->dds, "DFSUCKPT", &unload->checkpoint_dd, err) ||
        !dd_find_real(&step->dds, "DFSURSRT", &restart, err))
        return false;
    const struct dd *checkpoints = unload->checkpoint_dd;
    if ((checkpoints != NULL || restart != NULL) &&
        (unload->database->dbd->access == ACCESS_DEDB || unload->part_count > 1 ||
         unload->cursor == NULL || unload->migration != NULL || unload->indexes != NULL))
        return fail(err, MSG_UNSUPPORTED,
                    "the unload of a DEDB, a PSINDEX or several partitions has no checkpoints, nor "
                    "has a migration" HINT "leave out DFSUCKPT and DFSURSRT");
    if ((checkpoints != NULL || restart != NULL) && unload->salvage.env != NULL)
        return fail(err, MSG_USAGE,
                    "--salvage takes no checkpoints" HINT "leave out DFSUCKPT and DFSURSRT");
    if (checkpoints == NULL && step_option(step, "checkpoint-every") != NULL)
        return fail(err, MSG_USAGE, "--checkpoint-every needs DFSUCKPT=file");
    if (checkpoints == NULL)
        step_say(step, MSG_NO_CHECKPOINTS,
                 "DDNAME DFSUCKPT WAS SPECIFIED AS DD DUMMY OR WAS OMITTED FOR FUNCTION DU");
    if (!(restart != NULL ? read_checkpoint(unload, restart, err) : begin_afresh(unload, err)))
        return false;
    if (checkpoints != NULL &&
        (!dd_check_single(checkpoints, err) ||
         claim_value(&step->dds, &checkpoints->values[0], CLAIM_OUTPUT, err) == NULL))
        return false;

    unload->next_checkpoint = checkpoints == NULL ? UINT64_MAX
                              : restart == NULL
                                  ? 0
                                  : unload->tally.total + smaller(unload->interval, INT64_MAX);
    return outputs_create(&unload->copies,
                          checkpoints != NULL || restart != NULL ? SHADOW_RESUMABLE
                                                                 : SHADOW_SEQUENTIAL,
                          err) &&
           (restart == NULL || reposition(unload, err)) &&
           outputs_start(&unload->copies, unload->written, unload->checkpoint.copy_sizes, err);
}

bool take_checkpoint(struct unload *unload, const struct segment *root, struct error *err)
{
    struct checkpoint *checkpoint = &unload->checkpoint;
    checkpoint->number++;
    checkpoint->digest = unload->copies.keeps_digest ? unload->copies.digest : 0;
    checkpoint->next_anchor = unload->cursor->next_anchor;
    checkpoint->next_root = root->addresses.own;
    unload->next_checkpoint = unload->tally.total + smaller(unload->interval, INT64_MAX);
    tally_end_record(&unload->tally);
    if (!outputs_write_checkpoint(&unload->copies, checkpoint, err))
        return false;

    struct buffer packet = {0};
    checkpoint_encode(&packet, checkpoint, &unload->tally);
    bool ok = dd_write_claimed(&unload->step->dds, &unload->checkpoint_dd->values[0], &packet, err);
    buffer_free(&packet);
    if (ok)
        step_say(unload->step, MSG_CHECKPOINT,
                 "checkpoint %" PRIu64 " taken after %" PRIu64 " segments", checkpoint->number,
                 unload->tally.total);
    return ok;
}
