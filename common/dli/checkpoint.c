/*
 * Checkpoint and restart.
 *
 * A CHKP is symbolic if it passes areas, or if the program has called XRST. Before it commits, it
 * writes these to the log as LOG_SAVED records:
 *
 *  - the PSB's name;
 *  - the number of areas, and each area after its length;
 *  - for each PCB, a GSAM position, or else a segment name and a concatenated key after its length.
 *
 * XRST reads IMSLOGR to its end, and takes the last such checkpoint that was committed and has the
 * wanted id. It also collects the stamps of all later commits. A database whose header has one of
 * those stamps was not backed out to the checkpoint, and is refused, because the program would make
 * the same changes twice.
 */
#include "dli/checkpoint.h"

#include "base/ebcdic.h"
#include "base/text.h"
#include "change/session.h"
#include "database/update/update.h"
#include "dli/pcb.h"
#include "dli/search.h"

#include <inttypes.h>
#include <string.h>

bool checkpoint_check_database(void *context, const struct open_database *opened, struct error *err)
{
    const struct dli *dli = context;
    for (size_t at = 0; at < dli->later_stamps.length; at += 8)
        if (get64((const uint8_t *)dli->later_stamps.bytes + at) ==
            store_header(opened->store)->update_stamp)
            return fail(
                err, MSG_RESTART_REFUSED,
                "%s has updates from after the checkpoint, which a restart would make again" HINT
                "back them out with dfsbbo00 and CHKPT, or restart from the last checkpoint",
                opened->database->dbd->name);
    return true;
}

static bool check_open_databases(struct dli *dli, struct error *err)
{
    for (const struct open_database *each = dli->session.databases; each != NULL; each = each->next)
        if (!checkpoint_check_database(dli, each, err))
            return false;
    return true;
}

static bool save_position(struct pcb *pcb, struct buffer *saved, struct error *err)
{
    uint8_t position[GSAM_POSITION_SIZE];
    if (pcb->gsam != NULL) {
        if (!gsam_checkpoint(pcb->gsam, position, err))
            return false;
        buffer_add(saved, position, sizeof position);
        return true;
    }
    const struct occurrence_path *satisfied = &pcb->satisfied;
    const struct view_segment *type =
        satisfied->depth > 0 ? satisfied->levels[satisfied->depth].node->view : NULL;
    /* After a DLET the feedback still names the deleted segment, which has no level position. */
    bool shows_deleted =
        pcb->feedback.level > satisfied->depth && pcb->position.depth > satisfied->depth;
    if (shows_deleted && view_find(&pcb->view, pcb->feedback.segment) != NULL)
        type = view_find(&pcb->view, pcb->feedback.segment);
    size_t length = type != NULL ? type->key_offset + type->key_length : 0;
    pack_name(saved, NAME_LENGTH, type != NULL ? type->sensitivity->name : "");
    pack_number(saved, 2, length);
    buffer_add(saved, pcb->feedback.key, length);
    return true;
}

static bool save(struct dli *dli, const struct call *call, struct error *err)
{
    struct buffer saved = {0};
    bool ok = true;
    pack_name(&saved, NAME_LENGTH, dli->psb->name);
    pack_number(&saved, 2, call->argument_count);
    for (size_t i = 0; i < call->argument_count; i++) {
        pack_number(&saved, 4, call->arguments[i].length);
        buffer_add(&saved, call->arguments[i].bytes, call->arguments[i].length);
    }
    for (size_t i = 0; ok && i < dli->psb->pcb_count; i++)
        ok = save_position(&dli->pcbs[i], &saved, err);
    ok = ok && buffer_check(&saved, err) &&
         update_log_bytes(dli->session.update, LOG_SAVED, (const uint8_t *)saved.bytes,
                          saved.length, err);
    buffer_free(&saved);
    return ok;
}

void checkpoint_cancel_positions(void *context, bool is_committed)
{
    struct dli *dli = context;
    (void)is_committed;
    for (size_t i = 0; i < dli->psb->pcb_count; i++)
        navigate_reset(&dli->pcbs[i]);
}

bool checkpoint_take(struct dli *dli, const struct call *call, const char **status,
                     struct error *err)
{
    if (call != NULL && (call->area.bytes == NULL || call->area.length < CHECKPOINT_ID_SIZE)) {
        *status = "AB";
        return true;
    }
    if (call != NULL && (dli->is_extended || call->argument_count > 0) && !save(dli, call, err))
        return false;
    return session_commit(&dli->session, call != NULL ? COMMIT_CHECKPOINT : COMMIT_SYNC,
                          call != NULL ? call->area.bytes : NULL, err);
}

bool checkpoint_roll_back(struct dli *dli, const char **status, struct error *err)
{
    for (size_t i = 0; i < dli->psb->pcb_count; i++)
        if (dli->pcbs[i].load != NULL)
            *status = "AL";
    if (*status != NULL)
        return true;
    return session_roll_back(&dli->session, err);
}

void checkpoint_request_restart(struct dli *dli, const uint8_t *id)
{
    dli->wants_restart = true;
    dli->has_restart_id = id != NULL;
    if (id != NULL)
        memcpy(dli->restart_id, id, CHECKPOINT_ID_SIZE);
}

/* An id that is requested in ASCII also matches one that the program gave in EBCDIC. */
static bool is_wanted(const struct dli *dli, const uint8_t *id)
{
    bool as_ebcdic = true;
    for (size_t i = 0; i < CHECKPOINT_ID_SIZE; i++)
        as_ebcdic = as_ebcdic && ebcdic_to_latin1(id[i]) == dli->restart_id[i];
    return !dli->has_restart_id || as_ebcdic ||
           memcmp(id, dli->restart_id, CHECKPOINT_ID_SIZE) == 0;
}

static bool read_checkpoints(struct dli *dli, struct log_reader *reader, struct buffer *found,
                             uint8_t *id, struct error *err)
{
    struct buffer saved = {0};
    struct log_record record;
    bool ok = true;
    while ((ok = log_read(reader, &record, err)) && record.kind != 0) {
        if (record.kind == LOG_SAVED)
            buffer_add(&saved, record.bytes, record.length);
        if (record.kind != LOG_COMMIT)
            continue;
        pack_number(&dli->later_stamps, 8, record.after.update_stamp);
        if (record.commit == COMMIT_CHECKPOINT && saved.length > 0 &&
            is_wanted(dli, record.checkpoint)) {
            buffer_truncate(found, 0);
            buffer_add(found, saved.bytes, saved.length);
            buffer_truncate(&dli->later_stamps, 0);
            memcpy(id, record.checkpoint, CHECKPOINT_ID_SIZE);
        }
        buffer_truncate(&saved, 0);
    }
    ok = ok && buffer_check(&saved, err) && buffer_check(found, err) &&
         buffer_check(&dli->later_stamps, err);
    buffer_free(&saved);
    return ok;
}

static bool find_checkpoint(struct dli *dli, struct buffer *found, uint8_t *id, struct error *err)
{
    const struct dd *dd = dd_require(dli->env->dds, "IMSLOGR", err);
    struct log_reader reader = {0};
    bool ok = dd != NULL && log_reader_open(&reader, dli->env->dds, dd, &LOG_FORMAT, err);
    for (bool has_log = true; ok && has_log;)
        ok = log_reader_next(&reader, &has_log, err) &&
             (!has_log || read_checkpoints(dli, &reader, found, id, err));
    log_reader_close(&reader);
    if (ok && found->length == 0)
        return fail(err, MSG_RESTART_REFUSED,
                    "%s has no %s checkpoint from after an XRST" HINT
                    "give the log of the run that is restarted; if that took no checkpoint, run it "
                    "from the start",
                    dd->values[0].label, dli->has_restart_id ? "such" : "committed");
    return ok;
}

/*
 * Repositions a database PCB as IMS does, by a GU with the saved concatenated key. The status of
 * that GU stays in the PCB.
 */
static bool restore_position(struct pcb *pcb, struct unpacker *from, struct error *err)
{
    uint8_t bytes[MAX_CONCATENATED_KEY_LENGTH];
    char name[NAME_SIZE];
    if (pcb->gsam != NULL) {
        unpack_bytes(from, bytes, GSAM_POSITION_SIZE);
        return from->overran || gsam_restart(pcb->gsam, bytes, err);
    }
    unpack_name(from, NAME_LENGTH, name);
    size_t length = smaller(unpack_number(from, 2), sizeof bytes);
    unpack_bytes(from, bytes, length);
    if (name[0] == '\0' || (pcb->definition->options & PROCESS_LOAD) != 0)
        return true;
    if (!pcb_open(pcb, err))
        return false;
    const struct view_segment *type = pcb->state == PCB_OPEN ? view_find(&pcb->view, name) : NULL;
    if (type == NULL || type->key_offset + type->key_length != length)
        return answer(pcb, "GE");

    struct ssa *ssa = pcb->dli->ssas;
    enum search_outcome outcome = SEARCH_NOT_FOUND;
    ssa->depth = type->level;
    for (; type != NULL; type = type->parent) {
        const uint8_t *key = type->key_length > 0 ? bytes + type->key_offset : NULL;
        ssa->levels[type->level] = (struct level_search){
            .type = type, .is_given = true, .key = key, .lowest = key, .highest = key};
    }
    if (!search_path(pcb, SEARCH_FROM_START, ssa, ssa->depth, &outcome, err))
        return false;
    pcb->parentage = outcome == SEARCH_FOUND ? ssa->depth : 0;
    return answer(pcb, outcome == SEARCH_FOUND ? "  " : "GE");
}

static bool restore(struct dli *dli, const struct buffer *saved, const struct call *call,
                    struct error *err)
{
    struct unpacker from = {.next = (const uint8_t *)saved->bytes, .left = saved->length};
    char psb[NAME_SIZE];
    unpack_name(&from, NAME_LENGTH, psb);
    if (!text_equal(psb, dli->psb->name))
        return fail(err, MSG_RESTART_REFUSED,
                    "the checkpoint in IMSLOGR is of PSB %s, not %s" HINT
                    "give the log of the run that is restarted",
                    psb, dli->psb->name);
    uint64_t count = unpack_number(&from, 2);
    for (size_t i = 0; i < count; i++) {
        uint64_t length = unpack_number(&from, 4);
        if (i >= call->argument_count || length > call->arguments[i].length)
            return fail(err, MSG_RESTART_REFUSED,
                        "the checkpoint saved %" PRIu64
                        " bytes as area %zu, for which XRST has no room" HINT
                        "give XRST the areas that CHKP had",
                        length, i + 1);
        unpack_bytes(&from, call->arguments[i].bytes, length);
    }
    for (size_t i = 0; i < dli->psb->pcb_count; i++)
        if (!restore_position(&dli->pcbs[i], &from, err))
            return false;
    return (!from.overran && from.left == 0) ||
           fail(err, MSG_RESTART_REFUSED,
                "PSB %s has other PCBs than at the checkpoint" HINT
                "restart with the PSB as it was",
                psb);
}

bool checkpoint_restart(struct dli *dli, struct call *call, const char **status, struct error *err)
{
    const uint8_t *area = call->area.bytes;
    if (area == NULL || call->area.length < CHECKPOINT_ID_SIZE)
        *status = "AB";
    else if (dli->is_extended)
        *status = "AD";
    if (*status != NULL)
        return true;
    dli->is_extended = true;
    if (!dli->wants_restart && area[0] != ' ' && area[0] != EBCDIC_BLANK && area[0] != 0)
        checkpoint_request_restart(dli, area);
    if (!dli->wants_restart)
        return true;
    if (transaction_is_open(update_transaction(dli->session.update)))
        return fail(err, MSG_RESTART_REFUSED,
                    "XRST comes after an update" HINT "make XRST the program's first call");

    struct buffer saved = {0};
    bool ok = find_checkpoint(dli, &saved, call->area.bytes, err) &&
              check_open_databases(dli, err) && restore(dli, &saved, call, err);
    call->returned = CHECKPOINT_ID_SIZE;
    buffer_free(&saved);
    return ok;
}
