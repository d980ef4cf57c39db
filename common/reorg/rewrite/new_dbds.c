#include "reorg/rewrite/new_dbds.h"

#include "base/text.h"
#include "reorg/rewrite/compatibility.h"
#include "reorg/rewrite/install.h"

bool new_dbds_add(struct rewrite *rewrite, const struct dd_value *file, const struct dbd *dbd,
                  struct error *err)
{
    struct environment *env = rewrite->env;
    struct new_dbd added = {.file = *file, .dbd = dbd};
    if (rewrite->new_dbd_count == 0)
        rewrite->library = library_open(env->dds, env->sink, err);
    if (rewrite->library == NULL ||
        !library_find_dbd(rewrite->old_library, dbd->name, &added.old, err))
        return false;
    for (size_t i = 0; i < rewrite->new_dbd_count; i++)
        if (text_equal(rewrite->new_dbds[i].dbd->name, dbd->name))
            return fail(err, MSG_USAGE, "both %s and %s define %s" HINT "give one of them",
                        rewrite->new_dbds[i].file.label, file->label, dbd->name);
    struct new_dbd *list =
        arena_extend(env->arena, rewrite->new_dbds, rewrite->new_dbd_count, sizeof added, err);
    if (list == NULL)
        return false;
    list[rewrite->new_dbd_count++] = added;
    rewrite->new_dbds = list;
    return library_add(rewrite->library, dbd, err);
}

bool new_dbds_check(struct rewrite *rewrite, struct error *err)
{
    bool ok = true;
    for (size_t i = 0; ok && i < rewrite->new_dbd_count; i++) {
        struct new_dbd *source = &rewrite->new_dbds[i];
        ok = compatibility_check(rewrite, source, err) && install_prepare(rewrite, source, err) &&
             (source->old == NULL || access_is_index(source->old->access) ||
              compatibility_check_relatives(rewrite, source->old, err));
    }
    return ok;
}

void new_dbds_explain(const struct rewrite *rewrite, struct error *err)
{
    if (rewrite->new_dbd_count > 0 && err->id == MSG_STRUCTURE_DIFFERS)
        error_set_hint(err,
                       "if another step has just restructured it, run this one again; else put "
                       "the old DBD back in IMS, and give the changed one as another file");
    else if (rewrite->new_dbd_count > 0 && err->id == MSG_KEY_ORDER)
        error_set_hint(err, "only roots are sorted; keep the order of the SEGM statements, and "
                            "keys that leave dependents in their order");
}
