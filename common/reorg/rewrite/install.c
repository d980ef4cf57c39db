#include "reorg/rewrite/install.h"

#include "base/text.h"
#include "schema/macro.h"

#include <assert.h>

static bool are_equal(const struct value *one, const struct value *other)
{
    bool is_same = one->is_list == other->is_list && one->count == other->count &&
                   text_equal(one->text, other->text);
    for (size_t i = 0; is_same && i < one->count; i++)
        is_same = are_equal(&one->items[i], &other->items[i]);
    return is_same;
}

static bool are_alike(const struct statement *one, const struct statement *other)
{
    bool is_same = text_equal(one->label, other->label) &&
                   text_equal(one->operation, other->operation) &&
                   one->operands.count == other->operands.count;
    for (size_t i = 0; is_same && i < one->operands.count; i++)
        is_same = text_equal(one->operands.list[i].keyword, other->operands.list[i].keyword) &&
                  are_equal(&one->operands.list[i].value, &other->operands.list[i].value);
    return is_same;
}

/* COPY looks beside a source first, so the text is read both where it is and where it will be. */
static bool check_members(struct environment *env, const struct new_dbd *source, struct error *err)
{
    struct macro_reader here = {
        .dds = env->dds, .sink = env->sink, .arena = env->arena, .path = source->file.path};
    if (!deck_parse(&source->text, source->file.label, env->arena, &here.sources[0].deck, err))
        return false;
    struct macro_reader there = here;
    there.path = source->target;
    for (;;) {
        struct statement statements[2];
        struct error unused;
        const enum macro_outcome outcome = macro_next(&here, &statements[0], &unused);
        if (outcome != macro_next(&there, &statements[1], &unused) ||
            (outcome == MACRO_STATEMENT && !are_alike(&statements[0], &statements[1])))
            return fail(err, MSG_RESTRUCTURE_REFUSED,
                        "%s has a COPY member that is missing from IMS, or differs there" HINT
                        "put the member in %s, under a name that the old source does not copy",
                        source->file.label, path_directory(source->target).text);
        if (outcome == MACRO_END)
            return true;
    }
}

bool install_prepare(struct rewrite *rewrite, struct new_dbd *source, struct error *err)
{
    struct environment *env = rewrite->env;
    source->target =
        source->old != NULL
            ? library_source_of(rewrite->old_library, source->old)
            : arena_print(
                  env->arena, err, "%s/%s.dbd",
                  path_directory(library_source_of(rewrite->old_library, rewrite->parts.dbd)).text,
                  source->dbd->name);
    if (source->target == NULL)
        return false;
    if (source->old == NULL && path_exists(source->target))
        return fail(err, MSG_RESTRUCTURE_REFUSED,
                    "%s exists, and does not define %s" HINT "rename it", source->target,
                    source->dbd->name);
    return dd_read_whole(env->dds, &source->file, LONGEST_SOURCE, &source->text, err) &&
           check_members(env, source, err);
}

static bool add_text(struct environment *env, const struct buffer *text, const char *path,
                     struct publication *publication, struct error *err)
{
    struct dd_value target;
    if (path == NULL || !dd_resolve_value(env->dds, "IMS", path, &target, err))
        return false;
    claim_release(env->dds, target.path);
    const struct file *file =
        claim_value(env->dds, &target, CLAIM_OUTPUT, err) != NULL
            ? dd_create_claimed(env->dds, &target, SHADOW_SEQUENTIAL, publication, err)
            : NULL;
    return file != NULL && file_write_at(file, 0, text->bytes, text->length, err);
}

/* The old source is kept, because older image copies and unloads still need it. */
static bool replace_source(struct rewrite *rewrite, const struct new_dbd *source, struct error *err)
{
    struct environment *env = rewrite->env;
    struct buffer old = {0};
    const char *path = source->target;
    const char *folder = arena_print(env->arena, err, "%s/replaced", path_directory(path).text);
    bool ok =
        folder != NULL && path_make_directory(folder, err) &&
        dd_read_whole(env->dds, &(struct dd_value){DD_PATH, path, path}, LONGEST_SOURCE, &old,
                      err) &&
        add_text(env, &old, arena_print(env->arena, err, "%s/%s(+1)", folder, path_name(path)),
                 &rewrite->publication, err) &&
        add_text(env, &source->text, path, &rewrite->publication, err);
    buffer_free(&old);
    return ok;
}

/*
 * A DBD with a new name does no harm before the commit, since no other DBD refers to it yet. It is
 * published first because, after a crash in the commit, the library could not find it by its name
 * if it were still a shadow.
 */
static bool add_source(struct rewrite *rewrite, const struct new_dbd *source, struct error *err)
{
    struct publication publication = {0};
    bool ok = add_text(rewrite->env, &source->text, source->target, &publication, err) &&
              publication_commit(&publication, err);
    publication_close(&publication);
    return ok;
}

bool install_sources(struct rewrite *rewrite, struct error *err)
{
    for (size_t i = 0; i < rewrite->new_dbd_count; i++) {
        const struct new_dbd *source = &rewrite->new_dbds[i];
        assert(source->target != NULL); /* new_dbds_check has passed it */
        if (!(source->old != NULL ? replace_source : add_source)(rewrite, source, err))
            return false;
    }
    return true;
}
