#include "conversion.h"

#include "base/text.h"
#include "dd/claim.h"
#include "io/path.h"
#include "psindex.h"
#include "rewriting.h"
#include "schema/related.h"
#include "step/output/json.h"
#include "step/program.h"
#include "step/step.h"

#include <inttypes.h>

struct haldb_conversion {
    struct step *step;
    const struct dbd *const *dbds;
    const struct dd_value *files;
    size_t count;
    struct relations relations;
};

static const struct dbd *find_given(const struct haldb_conversion *conversion, const char *name)
{
    for (size_t i = 0; i < conversion->count; i++)
        if (dbd_has_name(conversion->dbds[i], name))
            return conversion->dbds[i];
    return NULL;
}

static bool require_given(const struct haldb_conversion *conversion, const struct dbd *dbd,
                          const struct segment_reference *reference, struct error *err)
{
    if (reference->segment[0] == '\0')
        return true;
    const struct dbd *other = find_given(conversion, reference->database);
    if (other == NULL)
        return fail_at(err, reference->place, MSG_CONVERSION_REFUSED,
                       "%s is tied to %s, which is not among the sources to convert" HINT
                       "a HALDB can be tied only to other HALDBs, so name that source too",
                       dbd->name, reference->database);
    return !access_is_partitioned(other->access) ||
           fail_at(err, reference->place, MSG_CONVERSION_REFUSED,
                   "%s is tied to %s, which is a HALDB already" HINT
                   "name the source that %s had before its conversion",
                   dbd->name, other->name, other->name);
}

static bool is_convertible(const struct dbd *dbd)
{
    return text_find_word("HDAM HIDAM HISAM SHISAM INDEX", access_name(dbd->access)) >= 0;
}

static bool check_database(const struct haldb_conversion *conversion, const struct dbd *dbd,
                           const struct dd_value *file, struct error *err)
{
    struct file_status status;
    if (!is_convertible(dbd))
        return dbd->access == ACCESS_LOGICAL || access_is_partitioned(dbd->access) ||
               fail_at(err, dbd->place, MSG_CONVERSION_REFUSED,
                       "ACCESS=%s has no HALDB form" HINT "leave this source out",
                       access_name(dbd->access));
    if (file->kind != DD_PATH || !path_get_status(file->path, &status) || !status.is_regular)
        return fail(err, MSG_CONVERSION_REFUSED,
                    "%s cannot be read a second time" HINT "save the source in a file",
                    file->label);
    if (find_given(conversion, dbd->name) != dbd)
        return fail_at(err, dbd->place, MSG_CONVERSION_REFUSED,
                       "two of the sources define %s" HINT "leave one out", dbd->name);
    if (dbd->alias_count > 0)
        return fail_at(err, dbd->place, MSG_CONVERSION_REFUSED,
                       "%s is a shared index, which a PSINDEX cannot be" HINT
                       "first give each of its indexes a DBD of its own",
                       dbd->name);
    for (size_t i = 0; i < dbd->segment_count; i++) {
        const struct dbd_segment *segment = dbd->segments[i];
        if (!require_given(conversion, dbd, &segment->logical_parent, err) ||
            !require_given(conversion, dbd, &segment->sources[0], err))
            return false;
        for (const struct dbd_lchild *lchild = segment->lchildren; lchild != NULL;
             lchild = lchild->next)
            if (lchild->role != LCHILD_PRIMARY_INDEX &&
                !require_given(conversion, dbd, &lchild->child, err))
                return false;
    }
    return true;
}

static bool check_virtual_child(const struct haldb_conversion *conversion,
                                const struct dbd_segment *segment, struct error *err)
{
    const struct relationship *relationship = conversion->relations.relationships;
    size_t left = conversion->relations.relationship_count;
    for (; left > 0 && relationship->pair != segment; left--)
        relationship++;
    if (left == 0)
        return fail_at(err, segment->place, MSG_CONVERSION_REFUSED,
                       "no LCHILD pairs the virtual child %s" HINT
                       "add PAIR=%s to the LCHILD that names %s",
                       segment->name, segment->name, segment->sources[0].segment);
    const struct dbd_segment *real = relationship->child;
    if (real->max_length - relationship->key_length +
            segment_concatenated_key_length(real->parent) >
        MAX_SEGMENT_LENGTH)
        return fail_at(err, segment->place, MSG_CONVERSION_REFUSED,
                       "as a real segment %s would be longer than %d bytes" HINT "shorten %s",
                       segment->name, MAX_SEGMENT_LENGTH, real->name);
    if (relationship->twin_key_length > segment_key_length(segment)) {
        step_say(conversion->step, MSG_CONVERSION_WARNING,
                 "%s has several sequence fields, and as a real segment is ordered by %s alone" HINT
                 "if they are adjacent, define one sequence field over them all",
                 segment->name, segment->key->name);
        step_raise(conversion->step, RC_WARNING);
    }
    return true;
}

static bool check_index(const struct secondary_index *index, struct error *err)
{
    const struct dbd_xdfld *xdfld = index->lchild->xdfld;
    if (index->dbd->segments[0]->key == NULL)
        return fail_at(
            err, xdfld->place, MSG_CONVERSION_REFUSED,
            "a PSINDEX finds its target's partition by the root key, and %s has none" HINT
            "give the root a sequence field",
            index->dbd->name);
    if (psindex_key_length(index) > MAX_KEY_LENGTH ||
        (psindex_needs_subsequence(index) && xdfld->subsequence.count == MAX_XDFLD_FIELDS))
        return fail_at(
            err, xdfld->place, MSG_CONVERSION_REFUSED,
            "the key of %s has no room for the 8-byte /SX field that keeps it unique" HINT
            "shorten SRCH or SUBSEQ",
            index->name);
    return true;
}

static bool check_all(struct haldb_conversion *conversion, struct library *library,
                      struct error *err)
{
    for (size_t i = 0; i < conversion->count; i++)
        if (!check_database(conversion, conversion->dbds[i], &conversion->files[i], err))
            return false;
    for (size_t i = 0; i < conversion->count; i++)
        if (is_convertible(conversion->dbds[i]) &&
            !relations_add(&conversion->relations, library, conversion->dbds[i],
                           &conversion->step->arena, err))
            return false;
    for (size_t i = 0; i < conversion->count; i++)
        for (size_t k = 0; k < conversion->dbds[i]->segment_count; k++)
            if (conversion->dbds[i]->segments[k]->code == 0 &&
                !check_virtual_child(conversion, conversion->dbds[i]->segments[k], err))
                return false;
    for (size_t i = 0; i < conversion->relations.index_count; i++)
        if (!check_index(&conversion->relations.indexes[i], err))
            return false;
    return true;
}

/* Sets `reason` if the DBD gets no new source. */
static bool find_reason_to_skip(const struct haldb_conversion *conversion, const struct dbd *dbd,
                                const char **reason, struct error *err)
{
    *reason = is_convertible(dbd) ? NULL : "needs no change";
    if (dbd->access != ACCESS_INDEX)
        return true;
    const struct dbd_segment *entry = dbd->segments[0];
    const struct dbd_lchild *lchild = related_index_target(
        dbd, entry, find_given(conversion, entry->lchildren->child.database), err);
    if (lchild != NULL && lchild->role != LCHILD_SECONDARY_INDEX)
        *reason = "is no longer needed: each PHIDAM partition has its own primary index";
    return lchild != NULL;
}

static bool write_source(const struct haldb_conversion *conversion, size_t number,
                         const char *directory, struct publication *publication, struct error *err)
{
    struct step *step = conversion->step;
    const struct dbd *dbd = conversion->dbds[number];
    struct dd_value target = {
        .kind = DD_PATH, .path = arena_print(&step->arena, err, "%s/%s.dbd", directory, dbd->name)};
    target.label = target.path;
    struct buffer source = {0};
    bool ok =
        target.path != NULL && claim_value(&step->dds, &target, CLAIM_OUTPUT, err) != NULL &&
        rewrite_source(step, &conversion->files[number], dbd, &conversion->relations, &source, err);
    const struct file *file =
        ok ? dd_create_claimed(&step->dds, &target, SHADOW_SEQUENTIAL, publication, err) : NULL;
    ok = file != NULL && file_write_at(file, 0, source.bytes, source.length, err);
    buffer_free(&source);
    return ok;
}

/*
 * A HALDB has no DATASET statements, so this tells the user which INIT.PART operands replace them.
 */
static void note_data_sets(struct step *step, const struct dbd *dbd)
{
    for (size_t i = 0; access_is_direct(dbd->access) && i < dbd->data_set_count; i++) {
        const struct dbd_data_set *set = &dbd->data_sets[i];
        char operands[64] = "";
        if (set->sizes[0] > 0)
            text_append(operands, sizeof operands, " BLOCKSZE(%" PRIu32 ")", set->sizes[0]);
        if (set->free_block_interval > 0 || set->free_percent > 0)
            text_append(operands, sizeof operands, " FBFF(%" PRIu32 ") FSPF(%" PRIu32 ")",
                        set->free_block_interval, set->free_percent);
        if (operands[0] != '\0')
            step_say(step, MSG_CONVERSION_NOTE,
                     "%s: data set %s is now group %c; INIT.PART takes its%s", dbd->name, set->dd,
                     (int)('A' + i), operands);
    }
}

static void report(struct step *step, const struct dbd *dbd, const char *reason,
                   const char *directory)
{
    if (reason != NULL) {
        step_say(step, MSG_CONVERSION_NOTE, "%s %s", dbd->name, reason);
        return;
    }
    const char *access = access_name(partitioned_access(dbd->access));
    step_say(step, MSG_CONVERSION_NOTE, "%s is %s in %s/%s.dbd", dbd->name, access, directory,
             dbd->name);
    note_data_sets(step, dbd);
    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "name", dbd->name);
    json_text(&step->statistics, "access", access);
    json_end(&step->statistics);
}

bool convert_to_haldb(struct step *step, struct library *library, const struct dbd *const *dbds,
                      const struct dd_value *files, size_t count, const char *directory,
                      struct error *err)
{
    struct haldb_conversion conversion = {
        .step = step, .dbds = dbds, .files = files, .count = count};
    if (!path_is_directory(directory))
        return fail(err, MSG_CONVERSION_REFUSED,
                    "--to-haldb %s is not a directory" HINT "make an empty one for the new sources",
                    directory);
    const char **reasons = arena_allocate(&step->arena, count * sizeof(const char *), err);
    struct publication publication = {0};
    bool ok = reasons != NULL && check_all(&conversion, library, err);
    for (size_t i = 0; ok && i < count; i++)
        ok = find_reason_to_skip(&conversion, dbds[i], &reasons[i], err) &&
             (reasons[i] != NULL || write_source(&conversion, i, directory, &publication, err));
    ok = ok && publication_commit(&publication, err);
    publication_close(&publication);
    if (!ok)
        return false;
    json_begin_array(&step->statistics, "converted");
    for (size_t i = 0; i < count; i++)
        report(step, dbds[i], reasons[i], directory);
    json_end(&step->statistics);
    return true;
}
