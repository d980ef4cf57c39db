#include "step/guard.h"

#include "recon/history.h"
#include "recon/scans.h"
#include "recon/unloads.h"

static bool check_backups(void *context, const struct dd_value *value, enum claim_kind kind,
                          struct error *err)
{
    struct step *step = context;
    return (kind == CLAIM_OUTPUT && step->program->rewrites_backups) ||
           history_check_backups(&step->dbrc, value, err);
}

static bool is_scan_output(struct step *step, const struct dd_value *value)
{
    const struct dd *dd = NULL;
    struct error unused;
    return step->program->scan_output != NULL &&
           dd_find(&step->dds, step->program->scan_output, &dd, &unused) && dd != NULL &&
           dd->values == value;
}

/* Whether the file is a SCANCOPY that a LASTSCAN delete relies on. */
static bool is_awaited_scan(const struct dd_value *value, struct error *loss)
{
    struct tag_text tag;
    struct header area;
    if (value->kind != DD_PATH || !tag_read(value->path, TAG_SCAN, &tag) ||
        !scan_tag_is_relied_on(&tag, NULL, 0, &area))
        return false;
    scan_describe_loss(value->label, &area, loss);
    return true;
}

static bool find_only_copy(void *context, const struct dd_value *value, bool *is_only_copy,
                           struct error *loss, struct error *err)
{
    struct step *step = context;
    *is_only_copy = !is_scan_output(step, value) && is_awaited_scan(value, loss);
    return *is_only_copy || unloads_find_only_copy(&step->dbrc, value, is_only_copy, loss, err);
}

struct output_guard step_guard(struct step *step)
{
    return (struct output_guard){step, check_backups, find_only_copy};
}
