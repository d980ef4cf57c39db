#include "survey.h"

#include "store/hd/cursor.h"

#include <string.h>

struct measuring {
    struct proposal *proposal;
    uint8_t numbers[MAX_SEGMENT_TYPES + 1]; /* of the types, by code */
    uint8_t key[MAX_KEY_LENGTH];
    struct amount amounts[MAX_SEGMENT_TYPES]; /* of the current record */
    const struct relationship *relationship;  /* whose real children are being read */
    size_t pair_number;
    uint64_t seen;
};

static size_t number_of(const struct dbd *dbd, const struct dbd_segment *type)
{
    size_t number = 0;
    while (dbd->segments[number] != type)
        number++;
    return number;
}

static bool hand_over(struct measuring *measuring, struct error *err)
{
    bool ok = proposal_add(measuring->proposal, measuring->key, measuring->amounts, err);
    memset(measuring->amounts, 0,
           measuring->proposal->sizes.type_count * sizeof *measuring->amounts);
    return ok;
}

static void show_progress(struct measuring *measuring)
{
    if (++measuring->seen % PROGRESS_INTERVAL == 0)
        listing_progress(&measuring->proposal->step->listing, "measuring segments", measuring->seen,
                         0);
}

static bool take_segment(void *context, const struct segment *segment, struct error *err)
{
    struct measuring *measuring = context;
    show_progress(measuring);
    if (segment->type->parent == NULL) {
        if (measuring->amounts[0].segments > 0 && !hand_over(measuring, err))
            return false;
        memcpy(measuring->key, segment_key(segment), measuring->proposal->key_length);
    }
    struct amount *amount = &measuring->amounts[measuring->numbers[segment->type->code]];
    amount->segments++;
    amount->data_bytes += segment->length;
    return true;
}

/* A real child starts with its logical parent's key, and so with that of the root that gains its
 * pair. */
static bool take_real_child(void *context, const struct segment *segment, struct error *err)
{
    struct measuring *measuring = context;
    const struct relationship *relationship = measuring->relationship;
    show_progress(measuring);
    if (segment->type != relationship->child || is_cut_off(segment->delete_byte))
        return true;
    if (!relationship_check_child(relationship, segment, err))
        return false;
    memcpy(measuring->key, segment->data + logical_key_offset(segment->type),
           measuring->proposal->key_length);
    measuring->amounts[measuring->pair_number] =
        (struct amount){1, segment->length - relationship->key_length +
                               segment_concatenated_key_length(segment->type->parent)};
    return hand_over(measuring, err);
}

static bool survey_part(struct measuring *measuring, const struct part_list *parts, size_t part,
                        struct error *err)
{
    struct database *database = parts_open(parts, part, err);
    if (database == NULL)
        return false;
    if (part == 0)
        measuring->proposal->codepage = database->store.codepage;
    uint64_t before = measuring->seen;
    bool ok = (part > 0 || proposal_begin(measuring->proposal, err)) &&
              cursor_for_each(&database->store, take_segment, measuring, err) &&
              database_check_total(database, measuring->seen - before, err) &&
              (measuring->amounts[0].segments == 0 || hand_over(measuring, err));
    database_close(database);
    return ok;
}

static bool survey_pair(struct measuring *measuring, const struct part_list *parts,
                        const struct relationship *relationship, struct error *err)
{
    struct database *database =
        database_open(parts->env, parts->library, relationship->child_dbd->name, err);
    measuring->relationship = relationship;
    measuring->pair_number = number_of(parts->dbd, relationship->pair);
    bool ok =
        database != NULL && cursor_for_each(&database->store, take_real_child, measuring, err);
    if (!ok)
        error_locate(err, "reading %s to size the virtual child %s", relationship->child_dbd->name,
                     relationship->pair->name);
    database_close(database);
    return ok;
}

bool measure_roots(const struct part_list *parts, struct proposal *proposal, struct error *err)
{
    const struct dbd *dbd = parts->dbd;
    struct measuring measuring = {.proposal = proposal};
    struct relations relations = {0};
    if (dbd->code_count < dbd->segment_count &&
        !relations_add(&relations, parts->library, dbd, parts->env->arena, err))
        return false;
    for (size_t code = 1; code <= dbd->code_count; code++)
        measuring.numbers[code] = (uint8_t)number_of(dbd, dbd->by_code[code]);
    for (size_t part = 0; part < parts->count; part++)
        if (!survey_part(&measuring, parts, part, err))
            return false;
    for (size_t i = 0; i < relations.relationship_count; i++) {
        const struct relationship *relationship = &relations.relationships[i];
        if (relationship->parent_dbd == dbd && relationship->pair != NULL &&
            relationship->pair->code == 0 && !survey_pair(&measuring, parts, relationship, err))
            return false;
    }
    return true;
}
