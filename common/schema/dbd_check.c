/* What can be resolved and checked only once a source has been read to its end. */
#include "base/text.h"
#include "schema/dbd_statements.h"

#include <inttypes.h>

enum { MOST_DEDB_SEGMENTS = 127, LONGEST_INDEX_KEY = 255 };

#define complain(compiler, place, ...) \
    diagnose((compiler)->diagnostics, place, MSG_DBD_ERROR, __VA_ARGS__)

static bool is_one_of(const struct dbd *dbd, const char *organizations)
{
    return text_find_word(organizations, access_name(dbd->access)) >= 0;
}

static void resolve_fields(struct compiler *compiler, const struct dbd_xdfld *xdfld,
                           struct field_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        const struct dbd_field *field = xdfld->source->fields;
        while (field != NULL && !text_equal(field->name, list->names[i]))
            field = field->next;
        if (field == NULL) {
            complain(compiler, xdfld->place, "%s, the source of %s, has no field %s",
                     xdfld->source->name, xdfld->name, list->names[i]);
            continue;
        }
        if (field->role == FIELD_CONCATENATED_KEY &&
            field->offset + field->length > segment_concatenated_key_length(xdfld->source))
            complain(compiler, field->place,
                     "%s ends past the %" PRIu32 "-byte concatenated key of %s", field->name,
                     segment_concatenated_key_length(xdfld->source), xdfld->source->name);
        if (field->role != FIELD_DATA && list == &xdfld->search)
            complain(compiler, xdfld->place, "%s can be in SUBSEQ or DDATA, but not in SRCH",
                     field->name);
        list->fields[i] = field;
        list->length += field->length;
    }
}

static void check_xdfld(struct compiler *compiler, const struct dbd_segment *target,
                        struct dbd_xdfld *xdfld)
{
    xdfld->source = dbd_find_segment(compiler->dbd, xdfld->source_name);
    if (xdfld->source == NULL || xdfld->source->code == 0 ||
        !segment_is_under(xdfld->source, target)) {
        complain(compiler, xdfld->place,
                 "SEGMENT=%s is neither the target %s nor a real dependent of it",
                 xdfld->source_name, target->name);
        return;
    }
    resolve_fields(compiler, xdfld, &xdfld->search);
    resolve_fields(compiler, xdfld, &xdfld->subsequence);
    resolve_fields(compiler, xdfld, &xdfld->duplicate_data);
    if (xdfld->constant.is_given + xdfld->search.length + xdfld->subsequence.length >
        LONGEST_INDEX_KEY)
        complain(compiler, xdfld->place,
                 "CONST, SRCH and SUBSEQ of %s add up to more than %d bytes", xdfld->name,
                 LONGEST_INDEX_KEY);
}

static void check_lchildren(struct compiler *compiler, const struct dbd_segment *segment)
{
    const struct dbd *dbd = compiler->dbd;
    for (struct dbd_lchild *lchild = segment->lchildren; lchild != NULL; lchild = lchild->next) {
        /*
         * A virtual child can be reached only through a logical child pointer, so one is implied.
         */
        const struct dbd_segment *pair = dbd_find_segment(dbd, lchild->pair);
        if (lchild->pointer == LCHILD_NONE && pair != NULL && pair->code == 0 &&
            access_is_direct(dbd->access))
            lchild->pointer = LCHILD_SINGLE;
        if (lchild->xdfld != NULL)
            check_xdfld(compiler, segment, lchild->xdfld);
        else if (lchild->role == LCHILD_PRIMARY_INDEX &&
                 (dbd->access != ACCESS_HIDAM || lchild != dbd_primary_index(dbd)))
            complain(compiler, lchild->child.place,
                     "the index %s needs an XDFLD after its LCHILD" HINT
                     "only a HIDAM root has a primary index; remove this LCHILD if the database "
                     "was HIDAM",
                     lchild->child.database);
        else if (lchild->role == LCHILD_LOGICAL_CHILD && lchild->pointer != LCHILD_NONE &&
                 !access_is_direct(dbd->access))
            complain(compiler, lchild->child.place,
                     "ACCESS=%s has no logical child pointers" HINT "code POINTER=NONE",
                     access_name(dbd->access));
    }
}

static void check_maps(struct compiler *compiler, const struct dbd_segment *segment)
{
    for (struct field_map *map = segment->maps; map != NULL; map = map->next) {
        map->control_segment = dbd_find_segment(compiler->dbd, map->control_segment_name);
        if (map->control_segment == NULL || !segment_is_under(segment, map->control_segment)) {
            complain(compiler, map->place, "CTLSEGNM=%s is not on the path from the root to %s",
                     map->control_segment_name, segment->name);
            continue;
        }
        map->control_field = segment_find_field(map->control_segment, map->depending_on);
        if (map->control_field == NULL)
            complain(compiler, map->place, "DEPENDINGON=%s names no field of %s", map->depending_on,
                     map->control_segment_name);
    }
}

static void check_segment(struct compiler *compiler, const struct dbd_segment *segment)
{
    const struct dbd *dbd = compiler->dbd;
    const char *access = access_name(dbd->access);
    if (segment->parent != NULL && is_one_of(dbd, "SHISAM SHSAM INDEX PSINDEX MSDB"))
        complain(compiler, segment->place, "ACCESS=%s has roots only, so %s cannot be a dependent",
                 access, segment->name);
    if (segment->is_variable && is_one_of(dbd, "SHISAM SHSAM HSAM INDEX PSINDEX MSDB"))
        complain(compiler, segment->place, "ACCESS=%s has no variable-length segments", access);
    if (segment_is_logical_child(segment) &&
        (segment->parent == NULL || !is_one_of(dbd, "HDAM HIDAM HISAM PHDAM PHIDAM")))
        complain(compiler, segment->place,
                 "a logical child is a dependent in an HD or HISAM database");
    if (segment->code == 0 && (segment->parent == NULL || !is_one_of(dbd, "HDAM HIDAM")))
        complain(compiler, segment->place,
                 "a virtual logical child (SOURCE=) is a dependent in an HDAM or HIDAM database");
    if (segment->is_sequential_dependent && (segment->code != 2 || segment->key != NULL))
        complain(compiler, segment->place,
                 "a sequential dependent is the root's first child, and has no sequence field");
    if (segment->parent != NULL && segment->parent->is_sequential_dependent)
        complain(compiler, segment->place, "%s is a sequential dependent, which has no children",
                 segment->parent->name);
    check_lchildren(compiler, segment);
    check_maps(compiler, segment);
}

static void check_root(struct compiler *compiler, const struct dbd_segment *root)
{
    const struct dbd *dbd = compiler->dbd;
    const char *access = access_name(dbd->access);
    if (is_one_of(dbd, "HIDAM PHIDAM HISAM SHISAM DEDB") &&
        (root->key == NULL || root->key->sequence != SEQUENCE_UNIQUE))
        complain(compiler, root->key != NULL ? root->key->place : root->place,
                 "the root of a %s database needs a unique sequence field" HINT
                 "code FIELD NAME=(name,SEQ,U) for %s",
                 access, root->name);
    else if (root->key == NULL && access_is_index(dbd->access))
        complain(compiler, root->place, "an index segment needs a sequence field");
    else if (root->key == NULL && is_one_of(dbd, "HDAM PHDAM"))
        diagnose(compiler->diagnostics, root->place, MSG_DBD_WARNING,
                 "%s has no sequence field, so all roots share one anchor point", root->name);

    if (dbd->access == ACCESS_HIDAM && dbd_primary_index(dbd) == NULL)
        complain(compiler, root->place,
                 "a HIDAM root needs a primary index" HINT
                 "add LCHILD NAME=(segment,indexdbd),POINTER=INDX after %s",
                 root->name);
    if (access_is_index(dbd->access) && root->lchildren == NULL)
        complain(compiler, root->place,
                 "an index needs an LCHILD that names its target" HINT
                 "add LCHILD NAME=(segment,dbd),INDEX=field");
}

static void check_database(struct compiler *compiler)
{
    const struct dbd *dbd = compiler->dbd;
    const char *access = access_name(dbd->access);
    bool is_randomized = is_one_of(dbd, "HDAM PHDAM DEDB");
    if (is_randomized && dbd->randomizer.name[0] == '\0')
        complain(compiler, dbd->place,
                 "ACCESS=%s needs RMNAME=" HINT "for example RMNAME=(DFSHDC40,2,500)", access);
    if (!is_randomized && dbd->randomizer.name[0] != '\0')
        diagnose(compiler->diagnostics, dbd->place, MSG_DBD_WARNING,
                 "ACCESS=%s has no use for RMNAME", access);
    if (dbd->data_set_count == 0 && !access_is_partitioned(dbd->access) &&
        !is_one_of(dbd, "LOGICAL MSDB"))
        complain(compiler, dbd->place, "ACCESS=%s needs %s statement", access,
                 dbd->access == ACCESS_DEDB ? "an AREA" : "a DATASET");
    if (dbd->segment_count == 0 && dbd->access != ACCESS_GSAM)
        complain(compiler, dbd->place, "%s has no SEGM statement", dbd->name);
    if (dbd->access == ACCESS_DEDB && dbd->segment_count > MOST_DEDB_SEGMENTS)
        complain(compiler, dbd->segments[MOST_DEDB_SEGMENTS]->place,
                 "a DEDB has at most %d segment types", MOST_DEDB_SEGMENTS);
}

void check_whole_dbd(struct compiler *compiler)
{
    check_database(compiler);
    for (size_t i = 0; i < compiler->dbd->segment_count; i++) {
        const struct dbd_segment *segment = compiler->dbd->segments[i];
        check_segment(compiler, segment);
        if (segment->parent == NULL)
            check_root(compiler, segment);
    }
}
