/* The X statement: a secondary index, from DFSURIDX and from what its data set already holds. */
#include "dataset/work.h"
#include "dd/work_files.h"
#include "reorg/index_build.h"
#include "reorg/sources.h"
#include "result.h"

struct building {
    struct index_build build;
    const struct request *request;
    const struct operation *operation;
    struct control control;
    struct data_set existing; /* of a shared index; else closed */
    bool only_extracted;      /* this is the output for DFSEXTDS, with the chosen part alone */
    size_t chosen;            /* the part with the statement's constant */
    bool is_replaced[MAX_SHARED_INDEXES]; /* by the work file's entries */
};

static bool is_wanted(const struct building *building, size_t part)
{
    return part < building->build.part_count &&
           (!building->only_extracted || part == building->chosen);
}

static bool find_constant(const struct building *building, const struct operation *operation,
                          size_t *part, struct error *err)
{
    const struct index_build *build = &building->build;
    uint8_t constant = 0;
    size_t length = 0;
    if (!codepage_encode(&build->codepage, operation->constant, &constant, 1, &length, err))
        return false;
    for (*part = 0; *part < build->part_count; ++*part)
        if (build->parts[*part].index.lchild->xdfld->constant.is_given &&
            build->parts[*part].constant == constant)
            return true;
    return fail(err, MSG_SYNTAX,
                "no index in %s has the constant '%s'" HINT "give the CONST of its XDFLD",
                operation->database, operation->constant);
}

/*
 * Whether any X statement for this data set and work file replaces the part. So all those
 * statements give the same data set, and their outputs can be reloaded in any order.
 */
static bool is_taken_from_work_file(const struct building *building, size_t part, bool *is_taken,
                                    struct error *err)
{
    *is_taken = building->only_extracted;
    for (const struct operation *other = building->request->operations;
         other < building->request->operations + building->request->count; other++) {
        size_t named = part;
        if (other->action == ACTION_UNLOAD ||
            !dbd_has_name(building->build.definition.dbd, other->database) ||
            !text_equal(other->work_file, building->operation->work_file))
            continue;
        if (other->action == ACTION_REPLACE && !find_constant(building, other, &named, err))
            return false;
        *is_taken = *is_taken || named == part;
    }
    return true;
}

static size_t find_part(const struct index_build *build, const char *name)
{
    size_t part = 0;
    while (part < build->part_count && !text_equal(build->parts[part].name, name))
        part++;
    return part;
}

static bool learn_codepage(struct building *building, const char *name, struct error *err)
{
    return index_build_set_codepage(&building->build, name, err) &&
           (building->operation->action < ACTION_REPLACE ||
            find_constant(building, building->operation, &building->chosen, err));
}

static bool take_source(struct building *building, const struct work_source *source,
                        const char *label, struct error *err)
{
    struct index_build *build = &building->build;
    for (const struct planned_index *index = building->control.indexes;
         index < building->control.indexes + building->control.index_count; index++) {
        size_t part = find_part(build, index->name);
        if (index->database != source->database || part == build->part_count)
            continue;
        if (index->entry_length != build->layout.tree.entry_length)
            return fail(err, MSG_PLAN_DIFFERS,
                        "the work file's entries for %s have another length than its DBD now gives "
                        "them" HINT "reload with the new DBDs, or build with the old",
                        index->name);
        if (!learn_codepage(building, source->codepage, err) ||
            !is_taken_from_work_file(building, part, &building->is_replaced[part], err))
            return false;
        if (!building->is_replaced[part])
            continue;
        if (!source_check_current(&building->control, source, label, build->env, err))
            return false;
        build->ties.list[part].value = tie_for_index(&source->load, index->name);
    }
    return true;
}

static bool take_record(struct building *building, const struct frame_reader *reader,
                        const uint8_t *record, size_t length, struct error *err)
{
    struct work_source source;
    if (record[0] != WORK_ENTRY)
        return work_unpack_source(record, length, &source)
                   ? take_source(building, &source, reader->label, err)
                   : frame_reject(reader, err);
    size_t number = length >= WORK_BODY ? get16(record + WORK_NUMBER) : SIZE_MAX;
    if (number >= building->control.index_count ||
        length != (size_t)WORK_BODY + building->control.indexes[number].entry_length)
        return frame_reject(reader, err);
    size_t part = find_part(&building->build, building->control.indexes[number].name);
    return !is_wanted(building, part) || !building->is_replaced[part] ||
           index_build_add(&building->build, record + WORK_BODY, err);
}

static bool read_work_file(struct building *building, struct error *err)
{
    const struct environment *env = building->build.env;
    const char *name = building->operation->work_file;
    const struct dd *dd = dd_require(env->dds, name, err);
    if (dd == NULL || dd_is_dummy(dd))
        return dd != NULL;
    struct input input = {0};
    struct frame_reader reader;
    const uint8_t *record = NULL;
    size_t length = 0;
    bool ok = frame_reader_open_dd(&reader, env->dds, name, &input, &INDEX_WORK_FORMAT, err) &&
              control_read(&building->control, &reader, env->arena, err);
    do
        ok = ok && frame_read(&reader, &record, &length, err) &&
             (record == NULL || take_record(building, &reader, record, length, err));
    while (ok && record != NULL);
    input_close(&input);
    return ok;
}

static bool keep_existing(struct building *building, struct error *err)
{
    struct index_build *build = &building->build;
    bool is_kept[MAX_SHARED_INDEXES];
    if (!learn_codepage(building, building->existing.header.codepage, err))
        return false;
    for (size_t part = 0; part < build->part_count; part++)
        is_kept[part] = is_wanted(building, part) && !building->is_replaced[part];
    return index_build_keep(build, &building->existing, is_kept, err);
}

/* The old data set is opened only for entries that the work file does not replace. */
static bool read_existing(struct building *building, struct error *err)
{
    struct index_build *build = &building->build;
    bool is_needed = false;
    for (size_t part = 0; part < build->part_count; part++)
        is_needed = is_needed || !building->is_replaced[part];
    if (!is_needed || (build->part_count == 1 && building->operation->action != ACTION_EXTRACT))
        return true;
    if (database_open_data_set(build->env, &build->definition, &build->layout, 0,
                               &building->existing, err))
        return keep_existing(building, err);
    return err->id == MSG_NOT_LOADED;
}

static bool gather_entries(struct building *building, struct error *err)
{
    struct index_build *build = &building->build;
    const struct operation *operation = building->operation;
    const struct dd *unused = NULL;
    size_t set = 0;
    if (!definition_find_set(&build->layout, operation->database, operation->data_set, &set, err) ||
        !dd_find(build->env->dds, operation->data_set, &unused, err) ||
        !read_work_file(building, err) || !read_existing(building, err))
        return false;
    size_t named = operation->action >= ACTION_REPLACE ? building->chosen
                                                       : find_part(build, operation->database);
    if (operation->action == ACTION_EXTRACT ? build->ties.list[named].value == 0
                                            : !building->is_replaced[named])
        return fail(err, MSG_WORK_FILE_MISSING,
                    "%s has no entries for index %s" HINT
                    "give the DFSURIDX of a run in which %s was loaded",
                    operation->work_file, build->parts[named].name,
                    build->parts[named].index.dbd->name);
    return !building->only_extracted || index_build_stand_alone(build, named, err);
}

bool build_index(struct step *step, struct library *library, const struct request *request,
                 const struct operation *operation, bool only_extracted,
                 struct operation_result *result, struct error *err)
{
    struct building building = {
        .request = request, .operation = operation, .only_extracted = only_extracted};
    bool ok = index_build_open(&building.build, &step->env, library, operation->database,
                               step->env.memory / 4 * 3, err) &&
              gather_entries(&building, err) &&
              dd_open_scratch(&step->dds, &result->scratch, err) &&
              index_build_finish(&building.build, &result->scratch, operation->block_sizes[0],
                                 &result->headers[0], err);
    if (ok)
        result_describe_index(result, building.build.definition.dbd);
    data_set_close(&building.existing);
    index_build_close(&building.build);
    return ok;
}
