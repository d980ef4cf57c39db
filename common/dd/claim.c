#include "dd/claim.h"

#include "base/bytes.h"
#include "base/format.h"
#include "base/text.h"
#include "dd/keep.h"
#include "io/lock.h"
#include "io/path.h"

static bool writes(enum claim_kind kind)
{
    return kind != CLAIM_INPUT && kind != CLAIM_MENTION;
}

static bool are_one_file(const struct claim *a, const struct claim *b)
{
    if (a->exists || b->exists)
        return a->exists && b->exists && a->status.is_regular && same_file(&a->status, &b->status);
    return a->resolved != NULL && b->resolved != NULL && text_equal(a->resolved, b->resolved);
}

static bool collide(const struct claim *a, const struct claim *b)
{
    if (a->kind == CLAIM_MENTION || b->kind == CLAIM_MENTION)
        return (a->kind == CLAIM_REPORT || b->kind == CLAIM_REPORT) && are_one_file(a, b);
    if (a->is_standard && b->is_standard && writes(a->kind) == writes(b->kind))
        return true;
    return (writes(a->kind) || writes(b->kind)) && are_one_file(a, b);
}

bool path_holds_format(const char *path, const struct format *format)
{
    struct file file;
    struct error unused;
    uint8_t stamp[FORMAT_STAMP_SIZE];
    size_t length = 0;
    bool holds = file_open(&file, path, FILE_READ, path, &unused) &&
                 file_read_at(&file, 0, stamp, sizeof stamp, &length, &unused) &&
                 format_has_magic(stamp, length, format);
    file_close(&file);
    return holds;
}

static bool identify(struct dd_table *dds, struct claim *claim, const struct dd_value *value,
                     struct error *err)
{
    claim->is_standard =
        writes(claim->kind) ? dd_is_standard_output(value) : value->kind == DD_STANDARD;
    if (claim->is_standard) {
        struct file stream =
            file_standard(writes(claim->kind) ? STANDARD_OUTPUT : STANDARD_INPUT, "");
        claim->exists = file_get_status(&stream, &claim->status);
    } else if (value->kind == DD_PATH) {
        struct path resolved;
        struct error unused;
        claim->exists = path_get_status(value->path, &claim->status);
        if (!claim->exists && path_resolve(&resolved, value->path, value->label, &unused)) {
            claim->resolved = arena_print(dds->arena, err, "%s", resolved.text);
            return claim->resolved != NULL;
        }
    }
    return true;
}

static bool check_collisions(struct dd_table *dds, const struct claim *claim, struct error *err)
{
    for (struct claim *other = dds->claims; other != NULL; other = other->next) {
        /* An earlier output, such as a log, may have been created since it was claimed. */
        if (claim->kind == CLAIM_OUTPUT && claim->exists && other->kind == CLAIM_OUTPUT &&
            !other->exists && other->resolved != NULL)
            other->exists = path_get_status(other->resolved, &other->status);
        if (!collide(claim, other))
            continue;
        other->is_contested = true;
        if (claim->is_standard && other->is_standard)
            return fail(err, MSG_DD_CONFLICT,
                        "%s and %s cannot share one standard stream" HINT "give one of them a file",
                        other->label, claim->label);
        const struct claim *output = writes(claim->kind) ? claim : other;
        const struct claim *second = output == claim ? other : claim;
        return fail(err, MSG_DD_CONFLICT, "the output %s is the same file as %s%s", output->label,
                    second->kind == CLAIM_INPUT ? "the input " : "", second->label);
    }
    return true;
}

static bool find_only_copy(const struct dd_table *dds, const struct dd_value *value,
                           bool *is_only_copy, struct error *loss, struct error *err)
{
    const struct output_guard *guard = &dds->guard;
    *is_only_copy = false;
    return guard->find_only_copy == NULL ||
           guard->find_only_copy(guard->context, value, is_only_copy, loss, err);
}

/*
 * For an output that cannot keep the file that it replaces, and so must not replace an only copy.
 */
static bool refuse_only_copy(struct dd_table *dds, const struct dd_value *value, struct error *err)
{
    struct error loss;
    bool is_only_copy = false;
    return find_only_copy(dds, value, &is_only_copy, &loss, err) &&
           (!is_only_copy || dds->options.discards || fail(err, MSG_DD_CONFLICT, "%s", loss.text));
}

static const struct claim *try_claim(struct dd_table *dds, const struct dd_value *value,
                                     enum claim_kind kind, struct error *err)
{
    struct claim *claim = arena_allocate(dds->arena, sizeof *claim, err);
    if (claim == NULL)
        return NULL;
    claim->kind = kind;
    claim->label = value->label;
    if (!identify(dds, claim, value, err) || !check_collisions(dds, claim, err))
        return NULL;
    bool replaces_file = writes(kind) && !claim->is_standard && claim->status.is_regular;
    if (replaces_file && kind != CLAIM_DATA_SET &&
        path_holds_format(value->path, &DATA_SET_FORMAT)) {
        error_set(err, MSG_DD_CONFLICT, "the output %s would replace a database data set",
                  value->label);
        return NULL;
    }
    if (replaces_file && kind != CLAIM_RECON && path_holds_format(value->path, &RECON_FORMAT)) {
        error_set(err, MSG_DD_CONFLICT, "the output %s would replace a copy of RECON",
                  value->label);
        return NULL;
    }
    const struct output_guard *guard = &dds->guard;
    if (replaces_file && kind != CLAIM_RECON && guard->check_backups != NULL &&
        !guard->check_backups(guard->context, value, kind, err))
        return NULL;
    if (replaces_file && kind == CLAIM_REPORT && !refuse_only_copy(dds, value, err))
        return NULL;
    claim->next = dds->claims;
    dds->claims = claim;
    return claim;
}

/* Another job may take a (+n) at any time, and register it. That is no conflict, but a reason to
 * move on. */
const struct claim *claim_value(struct dd_table *dds, const struct dd_value *value,
                                enum claim_kind kind, struct error *err)
{
    const struct claim *claim = NULL;
    if (!writes(kind))
        return try_claim(dds, value, kind, err);
    (void)dd_skip_taken_generation(dds, value);
    do
        claim = try_claim(dds, value, kind, err);
    while (claim == NULL && dd_skip_taken_generation(dds, value));
    return claim;
}

bool claim_path(struct dd_table *dds, const char *path, const char *label, enum claim_kind kind,
                struct error *err)
{
    return claim_value(dds, &(struct dd_value){DD_PATH, path, label}, kind, err) != NULL;
}

bool claim_check_overwrite(struct dd_table *dds, const struct dd_value *value, struct error *err)
{
    if (claim_value(dds, value, CLAIM_OUTPUT, err) == NULL)
        return false;
    /* The new claim is dropped, since the program may open the file again to extend or read it. */
    dds->claims = dds->claims->next;
    return refuse_only_copy(dds, value, err);
}

void claim_drop(struct dd_table *dds, const char *path, enum claim_kind kind)
{
    struct claim released = {.kind = CLAIM_INPUT};
    struct error unused;
    if (path == NULL || !identify(dds, &released, &(struct dd_value){DD_PATH, path, path}, &unused))
        return;
    for (struct claim *claim = dds->claims; claim != NULL; claim = claim->next)
        if (claim->kind == kind && are_one_file(claim, &released))
            claim->kind = CLAIM_MENTION;
}

void claim_release(struct dd_table *dds, const char *path)
{
    claim_drop(dds, path, CLAIM_INPUT);
}

bool dd_open_input(struct dd_table *dds, const struct dd *dd, struct input *input,
                   struct error *err)
{
    *input = (struct input){0};
    struct input_source *sources = arena_allocate(dds->arena, dd->count * sizeof *sources, err);
    if (sources == NULL)
        return false;
    for (size_t i = 0; i < dd->count; i++) {
        const struct dd_value *value = &dd->values[i];
        if (claim_value(dds, value, CLAIM_INPUT, err) == NULL)
            return false;
        sources[i] = (struct input_source){
            .path = value->kind == DD_DUMMY ? "/dev/null" : value->path, .label = value->label};
    }
    return input_open(input, sources, dd->count, err);
}

bool dd_read_whole(struct dd_table *dds, const struct dd_value *value, size_t limit,
                   struct buffer *content, struct error *err)
{
    if (value->kind == DD_DUMMY)
        return true;
    struct file file = file_standard(STANDARD_INPUT, value->label);
    bool ok = claim_value(dds, value, CLAIM_INPUT, err) != NULL &&
              (value->kind == DD_STANDARD ||
               (published_settle(value->path, value->label, err) &&
                file_open(&file, value->path, FILE_READ, value->label, err))) &&
              file_read_rest(&file, limit, content, err);
    file_close(&file);
    if (ok && content->length > limit)
        return fail(err, MSG_FORMAT_FOREIGN,
                    "%s is longer than the limit of %zu MiB for such a file", value->label,
                    limit / MIB);
    return ok;
}

static struct file *add_when_free(struct dd_table *dds, const struct dd_value *value,
                                  enum shadow_kind kind, struct publication *publication,
                                  struct error *err)
{
    const char *path = value->kind == DD_PATH ? value->path : "/dev/null";
    uint64_t deadline = dd_lock_deadline(dds);
    struct file *file = NULL;
    do {
        (void)dd_skip_taken_generation(dds, value);
        file = publication_add(publication, path, kind, value->label, err);
    } while (file == NULL && lock_should_retry(deadline, err));
    return file;
}

static bool keep_only_copy(struct dd_table *dds, const struct dd_value *value,
                           struct publication *publication, const struct file *file,
                           struct error *err)
{
    struct error loss;
    bool is_only_copy = false;
    return file->is_stream ||
           (find_only_copy(dds, value, &is_only_copy, &loss, err) &&
            (!is_only_copy || dd_keep_replaced(dds, publication, &file, 1, &loss, err)));
}

struct file *dd_create_claimed(struct dd_table *dds, const struct dd_value *value,
                               enum shadow_kind kind, struct publication *publication,
                               struct error *err)
{
    if (dd_is_standard_output(value) && kind == SHADOW_SEQUENTIAL)
        return publication_add_standard_output(publication, value->label, err);
    for (;;) {
        struct file *file = add_when_free(dds, value, kind, publication, err);
        if (file == NULL)
            return NULL;
        /* Only under the shadow's lock is a free generation sure to stay free. */
        if (!dd_skip_taken_generation(dds, value)) {
            dd_fix_new_generation(dds, value);
            return keep_only_copy(dds, value, publication, file, err) ? file : NULL;
        }
        publication_withdraw(publication, file);
    }
}

struct file *dd_create(struct dd_table *dds, const struct dd *dd, enum shadow_kind kind,
                       struct publication *publication, struct error *err)
{
    if (!dd_check_single(dd, err) || claim_value(dds, &dd->values[0], CLAIM_OUTPUT, err) == NULL)
        return NULL;
    return dd_create_claimed(dds, &dd->values[0], kind, publication, err);
}

struct file *dd_create_required(struct dd_table *dds, const char *name,
                                struct publication *publication, struct error *err)
{
    const struct dd *dd = dd_require(dds, name, err);
    return dd != NULL ? dd_create(dds, dd, SHADOW_SEQUENTIAL, publication, err) : NULL;
}

bool dd_write_claimed(struct dd_table *dds, const struct dd_value *value,
                      const struct buffer *content, struct error *err)
{
    if (!buffer_check(content, err))
        return false;
    struct publication publication = {0};
    const struct file *file = dd_create_claimed(dds, value, SHADOW_SEQUENTIAL, &publication, err);
    bool ok = file != NULL && file_write_at(file, 0, content->bytes, content->length, err) &&
              publication_commit(&publication, err);
    publication_close(&publication);
    return ok;
}

bool dd_write_whole(struct dd_table *dds, const struct dd_value *value,
                    const struct buffer *content, struct error *err)
{
    return claim_value(dds, value, CLAIM_OUTPUT, err) != NULL &&
           dd_write_claimed(dds, value, content, err);
}
