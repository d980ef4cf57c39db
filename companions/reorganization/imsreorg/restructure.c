#include "restructure.h"

#include "base/text.h"
#include "hazards.h"
#include "install.h"
#include "schema/dbd_compile.h"
#include "schema/refit.h"
#include "schema/relations.h"
#include "step/reports/sources.h"
#include "store/structure.h"

#include <inttypes.h>
#include <stdlib.h>

typedef void describer(const struct dbd *dbd, struct buffer *text);

/* Without memory to tell, they count as different, which is the careful answer. */
static bool differ(const struct dbd *one, const struct dbd *other, describer *describe)
{
    struct buffer texts[2] = {0};
    describe(one, &texts[0]);
    describe(other, &texts[1]);
    bool is_same = !texts[0].failed && !texts[1].failed &&
                   text_equal(buffer_text(&texts[0]), buffer_text(&texts[1]));
    buffer_free(&texts[0]);
    buffer_free(&texts[1]);
    return !is_same;
}

bool restructure_changes_relationships(const struct job *job)
{
    for (const struct new_source *source = job->sources; source < job->sources + job->source_count;
         source++)
        if (source->old != NULL &&
            differ(source->old, source->dbd, structure_describe_relationships))
            return true;
    return false;
}

static bool compile_source(struct job *job, const char *text, struct new_source *source,
                           struct error *err)
{
    struct diagnostics *diagnostics = diagnostics_open_file(job->step, text, &source->file, err);
    if (diagnostics == NULL)
        return false;
    source->dbd = dbd_compile(&job->step->dds, &job->step->sink, &source->file, diagnostics);
    bool ok = diagnostics_check(diagnostics, err);
    free(diagnostics);
    if (!ok || !library_find_dbd(job->old_library, source->dbd->name, &source->old, err))
        return false;
    for (const struct new_source *earlier = job->sources; earlier < source; earlier++)
        if (text_equal(earlier->dbd->name, source->dbd->name))
            return fail(err, MSG_USAGE, "both %s and %s define %s" HINT "give one of them",
                        earlier->file.label, source->file.label, source->dbd->name);
    return (source->file.kind == DD_PATH && !publication_is_direct(source->file.path))
               ? library_add(job->library, source->dbd, err)
               : fail(err, MSG_USAGE, "--new-dbd takes a file, not %s", text);
}

static bool check_kind(const struct job *job, const struct new_source *source, struct error *err)
{
    const struct dbd *old = source->old;
    const struct dbd *dbd = source->dbd;
    if (old == NULL)
        return (dbd->access == ACCESS_INDEX && !job_is_divided(job)) ||
               fail(err, MSG_RESTRUCTURE_REFUSED,
                    "%s defines %s, which IMS does not have" HINT
                    "keep the database's name; only an index of a database without partitions can "
                    "be new",
                    source->file.label, dbd->name);
    if (access_is_partitioned(old->access) != access_is_partitioned(dbd->access) ||
        (old->access == ACCESS_DEDB) != (dbd->access == ACCESS_DEDB) ||
        access_is_index(old->access) != access_is_index(dbd->access))
        return fail(err, MSG_RESTRUCTURE_REFUSED,
                    "%s cannot go from %s to %s in one step" HINT
                    "use dfsurgu0 and dfsurgl0; docs/haldb.md describes a migration",
                    dbd->name, access_name(old->access), access_name(dbd->access));
    if (job_is_divided(job) && old != job->parts.dbd)
        return fail(err, MSG_RESTRUCTURE_REFUSED,
                    "%s defines %s, not %s" HINT
                    "a HALDB or a DEDB is restructured as a whole, and by itself",
                    source->file.label, dbd->name, job->parts.dbd->name);
    if (job_is_divided(job) &&
        (dbd->access == ACCESS_PSINDEX || differ(old, dbd, structure_describe_relationships) ||
         differ(old, dbd, structure_describe_indexes)))
        return fail(err, MSG_RESTRUCTURE_REFUSED,
                    "%s changes the relationships or the indexes of a HALDB" HINT
                    "unload with MIGRATX=YES, and reload the database and its indexes",
                    source->file.label);
    return true;
}

/* A relative that the new DBD no longer mentions must not mention it either. */
static bool check_relatives(struct job *job, const struct dbd *old, struct error *err)
{
    struct arena *arena = &job->step->arena;
    struct relations before = {0};
    struct relations after = {0};
    if (!relations_add(&before, job->old_library, old, arena, err))
        return false;
    for (size_t end = 0; end < SIDES * before.relationship_count; end++) {
        const struct relationship *relationship = &before.relationships[end / SIDES];
        const struct dbd *relative = library_require_dbd(
            job->library,
            (end % SIDES == SIDE_PARENT ? relationship->parent_dbd : relationship->child_dbd)->name,
            err);
        if (relative == NULL || !relations_add(&after, job->library, relative, arena, err))
            return false;
    }
    return true;
}

bool restructure_read(struct job *job, struct error *err)
{
    struct step *step = job->step;
    job->library = job->old_library;
    if (step_option(step, "new-dbd") == NULL)
        return true;
    job->library = library_open(&step->dds, &step->sink, err);
    job->sources = arena_allocate(&step->arena, step->option_count * sizeof *job->sources, err);
    bool ok = job->library != NULL && job->sources != NULL;
    for (size_t i = 0; ok && i < step->option_count; i++)
        ok = !text_equal(step->options[i].spec->name, "new-dbd") ||
             compile_source(job, step->options[i].text, &job->sources[job->source_count++], err);
    for (struct new_source *source = job->sources; ok && source < job->sources + job->source_count;
         source++)
        ok = check_kind(job, source, err) && hazards_check(job, source, err) &&
             install_prepare(job, source, err) &&
             (source->old == NULL || access_is_index(source->old->access) ||
              check_relatives(job, source->old, err));
    return ok;
}

static const char *parent_name(const struct dbd_segment *type)
{
    return type->parent != NULL ? type->parent->name : "";
}

void translation_plan(struct translation *translation, const struct dbd *from, const struct dbd *to)
{
    translation->to = to;
    for (size_t code = 1; code <= from->code_count; code++) {
        const struct dbd_segment *old = from->by_code[code];
        const struct dbd_segment *type = dbd_find_segment(to, old->name);
        bool is_kept = type != NULL && type->code != 0 &&
                       text_equal(parent_name(old), parent_name(type)) &&
                       type->is_sequential_dependent == old->is_sequential_dependent;
        translation->types[code] = is_kept ? type : NULL;
    }
}

bool translate(struct translation *translation, struct segment *segment, struct error *err)
{
    const struct dbd_segment *old = segment->type;
    const struct dbd_segment *type = segment->type = translation->types[old->code];
    enum refit refit = REFIT_NONE;
    if (type == NULL)
        return fail(err, MSG_RESTRUCTURE_REFUSED,
                    "%s has segments of type %s, which the new DBD does not store under the same "
                    "parent" HINT "keep the type, or delete its segments first",
                    translation->to->name, old->name);
    return segment_refit(segment, translation->room, &refit, err) &&
           (refit != REFIT_CUT_WITH_CONTENT ||
            fail(err, MSG_RESTRUCTURE_REFUSED,
                 "a %s has data past the %" PRIu32 " bytes that the new DBD gives it", type->name,
                 type->max_length));
}

void restructure_explain(const struct job *job, struct error *err)
{
    if (job->source_count > 0 && err->id == MSG_STRUCTURE_DIFFERS)
        error_set_hint(err,
                       "if another step has just restructured it, run this one again; else put "
                       "the old DBD back in IMS, and give the changed one as another file");
    else if (job->source_count > 0 && err->id == MSG_KEY_ORDER)
        error_set_hint(err, "only roots are sorted; keep the order of the SEGM statements, and "
                            "keys that leave dependents in their order");
}

void restructure_close(struct job *job)
{
    for (size_t i = 0; i < job->source_count; i++)
        buffer_free(&job->sources[i].text);
}
