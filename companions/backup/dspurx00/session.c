#include "session.h"

#include "dd/claim.h"
#include "recon/registration.h"
#include "step/program.h"
#include "step/step.h"

#include <assert.h>
#include <stdarg.h>

struct savepoint session_savepoint(const struct session *session)
{
    return (struct savepoint){
        .change_count = session->catalog->change_count,
        .last_event = session->catalog->last_event,
        .deletion_count = session->deleted_keys.change_count,
        .script_length = session->script.content.length,
        .export_length = session->export.content.length,
        .backup_lengths = {session->backups[0].content.length, session->backups[1].content.length}};
}

void session_roll_back(struct session *session, const struct savepoint *savepoint)
{
    assert(session->deleted_keys.change_count >= savepoint->deletion_count);
    recon_undo(session->catalog, savepoint->change_count);
    session->catalog->last_event = savepoint->last_event;
    recon_undo(&session->deleted_keys, savepoint->deletion_count);
    buffer_truncate(&session->script.content, savepoint->script_length);
    buffer_truncate(&session->export.content, savepoint->export_length);
    buffer_truncate(&session->backups[0].content, savepoint->backup_lengths[0]);
    buffer_truncate(&session->backups[1].content, savepoint->backup_lengths[1]);
}

bool session_open_output(struct session *session, const char *dd_name,
                         struct session_output *output, struct error *err)
{
    if (output->file == NULL)
        output->file = dd_create_required(&session->step->dds, dd_name, &session->publication, err);
    return output->file != NULL;
}

void session_warn(struct session *session, const char *format, ...)
{
    struct error warning;
    va_list arguments;
    va_start(arguments, format);
    error_set_list(&warning, MSG_COMMAND_WARNING, format, arguments);
    va_end(arguments);
    step_report(session->step, &warning);
    session->condition = RC_WARNING;
}

static bool write_output(struct session *session, const struct session_output *output,
                         struct error *err)
{
    if (output->content.length > 0)
        return buffer_check(&output->content, err) &&
               file_write_at(output->file, 0, output->content.bytes, output->content.length, err);
    publication_withdraw(&session->publication, output->file);
    return true;
}

bool session_commit(struct session *session, bool is_locked, struct error *err)
{
    const uint64_t mark = session->recon->changes_committed;
    if (!write_output(session, &session->backups[0], err) ||
        !write_output(session, &session->backups[1], err) ||
        !write_output(session, &session->script, err) ||
        !write_output(session, &session->export, err) ||
        !(is_locked ? recon_commit(session->recon, err)
                    : publication_commit(&session->publication, err)))
        return false;
    registration_follow_changes(session->recon, mark);
    return true;
}

void session_close(struct session *session)
{
    publication_close(&session->publication);
    catalog_free(&session->files);
    catalog_free(&session->deleted_keys);
    buffer_free(&session->script.content);
    buffer_free(&session->export.content);
    buffer_free(&session->backups[0].content);
    buffer_free(&session->backups[1].content);
}
