#include "session.h"

#include "dd/claim.h"
#include "recon/registration.h"
#include "step/program.h"
#include "step/step.h"

#include <stdarg.h>

bool session_open_product(struct session *session, const char *dd_name, struct product *product,
                          struct error *err)
{
    if (product->file == NULL)
        product->file =
            dd_create_required(&session->step->dds, dd_name, &session->publication, err);
    return product->file != NULL;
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

static bool write_product(struct session *session, const struct product *product, struct error *err)
{
    if (product->content.length > 0)
        return buffer_check(&product->content, err) &&
               file_write_at(product->file, 0, product->content.bytes, product->content.length,
                             err);
    publication_withdraw(&session->publication, product->file);
    return true;
}

bool session_commit(struct session *session, bool is_locked, struct error *err)
{
    const uint64_t mark = session->recon->changes_committed;
    if (!write_product(session, &session->backups[0], err) ||
        !write_product(session, &session->backups[1], err) ||
        !write_product(session, &session->script, err) ||
        !write_product(session, &session->export, err) ||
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
    catalog_free(&session->forgotten);
    buffer_free(&session->script.content);
    buffer_free(&session->export.content);
    buffer_free(&session->backups[0].content);
    buffer_free(&session->backups[1].content);
}
