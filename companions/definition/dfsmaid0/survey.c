#include "survey.h"

#include "store/hd/cursor.h"

#include <string.h>

struct size_survey {
    struct proposal *proposal;
    /* for each segment code, the type's number in struct sizes */
    uint8_t numbers[MAX_SEGMENT_TYPES + 1];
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

static bool flush_record(struct size_survey *survey, struct error *err)
{
    bool ok = proposal_add(survey->proposal, survey->key, survey->amounts, err);
    memset(survey->amounts, 0, survey->proposal->sizes.type_count * sizeof *survey->amounts);
    return ok;
}

static void show_progress(struct size_survey *survey)
{
    if (++survey->seen % PROGRESS_INTERVAL == 0)
        listing_progress(&survey->proposal->step->listing, "measuring segments", survey->seen, 0);
}

static bool take_segment(void *context, const struct segment *segment, struct error *err)
{
    struct size_survey *survey = context;
    show_progress(survey);
    if (segment->type->parent == NULL) {
        if (survey->amounts[0].segments > 0 && !flush_record(survey, err))
            return false;
        memcpy(survey->key, segment_key(segment), survey->proposal->key_length);
    }
    struct amount *amount = &survey->amounts[survey->numbers[segment->type->code]];
    amount->segments++;
    amount->data_bytes += segment->length;
    return true;
}

/*
 * A HALDB needs a stored pair for each real logical child, under that child's logical parent. The
 * child has that parent's concatenated key, which starts with the key of the root whose record will
 * grow.
 */
static bool take_real_child(void *context, const struct segment *segment, struct error *err)
{
    struct size_survey *survey = context;
    const struct relationship *relationship = survey->relationship;
    show_progress(survey);
    if (segment->type != relationship->child || is_cut_off(segment->delete_byte))
        return true;
    if (!relationship_check_child(relationship, segment, err))
        return false;
    memcpy(survey->key, segment->data + logical_key_offset(segment->type),
           survey->proposal->key_length);
    survey->amounts[survey->pair_number] =
        (struct amount){1, segment->length - relationship->key_length +
                               segment_concatenated_key_length(segment->type->parent)};
    return flush_record(survey, err);
}

static bool survey_part(struct size_survey *survey, const struct part_list *parts, size_t part,
                        struct error *err)
{
    struct database *database = parts_open(parts, part, err);
    if (database == NULL)
        return false;
    if (part == 0)
        survey->proposal->codepage = database->store.codepage;
    uint64_t before = survey->seen;
    bool ok = (part > 0 || proposal_begin(survey->proposal, err)) &&
              cursor_for_each(&database->store, take_segment, survey, err) &&
              database_check_total(database, survey->seen - before, err) &&
              (survey->amounts[0].segments == 0 || flush_record(survey, err));
    database_close(database);
    return ok;
}

static bool survey_pair(struct size_survey *survey, const struct part_list *parts,
                        const struct relationship *relationship, struct error *err)
{
    struct database *database =
        database_open(parts->env, parts->library, relationship->child_dbd->name, err);
    survey->relationship = relationship;
    survey->pair_number = number_of(parts->dbd, relationship->pair);
    bool ok = database != NULL && cursor_for_each(&database->store, take_real_child, survey, err);
    if (!ok)
        error_locate(err, "reading %s to size the virtual child %s", relationship->child_dbd->name,
                     relationship->pair->name);
    database_close(database);
    return ok;
}

bool measure_roots(const struct part_list *parts, struct proposal *proposal, struct error *err)
{
    const struct dbd *dbd = parts->dbd;
    struct size_survey survey = {.proposal = proposal};
    struct relations relations = {0};
    if (dbd->code_count < dbd->segment_count &&
        !relations_add(&relations, parts->library, dbd, parts->env->arena, err))
        return false;
    for (size_t code = 1; code <= dbd->code_count; code++)
        survey.numbers[code] = (uint8_t)number_of(dbd, dbd->by_code[code]);
    for (size_t part = 0; part < parts->count; part++)
        if (!survey_part(&survey, parts, part, err))
            return false;
    for (size_t i = 0; i < relations.relationship_count; i++) {
        const struct relationship *relationship = &relations.relationships[i];
        if (relationship->parent_dbd == dbd && relationship->pair != NULL &&
            relationship->pair->code == 0 && !survey_pair(&survey, parts, relationship, err))
            return false;
    }
    return true;
}
