#include "database/salvage/opening.h"

#include "io/lock.h"

struct damaged_database {
    struct database *database;
    damage_handler *handler;
    void *context;
};

/*
 * Damage only loses data. A wrong file or a wrong DBD would give wrong data, and is never passed
 * over.
 */
static bool can_be_passed_over(const struct error *err)
{
    return is_damage(err) || err->id == MSG_FORMAT_FOREIGN || err->id == MSG_NOT_LOADED ||
           err->id == MSG_OTHER_LOAD || err->id == MSG_JOURNAL_LOST ||
           err->id == MSG_NOT_AUTHORIZED || err->id == MSG_NO_AREA_COPY || err->id == MSG_IO;
}

/*
 * Takes a header whose checksum is wrong on trust. If the identity in it is wrong too, no block
 * will pass its own checksum.
 */
static bool read_header(const struct file *file, struct header *header, struct error *err)
{
    struct file_status status;
    if (header_read(file, header, err))
        return true;
    if (err->id != MSG_BLOCK_DAMAGED || header->block_size < BLOCK_UNIT ||
        header->block_size % BLOCK_UNIT != 0 || header->block_size > LARGEST_BLOCK_SIZE ||
        !file_get_status(file, &status))
        return false;
    header->block_count = status.size / header->block_size;
    return true;
}

static bool open_set(const struct damaged_database *damaged, size_t ordinal,
                     const struct dd_value *value, struct error *err)
{
    struct database *database = damaged->database;
    struct data_set *set = store_data_set(&database->store, ordinal);
    set->file.label = value->label;
    if (!lock_open(&set->file, value->path, FILE_READ, value->label, err) ||
        !(set->file.is_open || fail(err, MSG_NOT_LOADED, "%s does not exist", value->label)) ||
        !read_header(&set->file, &set->header, err))
        return false;
    if (!identity_equal(&set->header.load, &store_header(&database->store)->load))
        return fail(err, MSG_OTHER_LOAD, "%s is from another load", value->label);
    if (!data_set_start_pager(set, database->env->memory / 4 / database->store.layout.set_count,
                              err))
        return false;
    if (definition_check_data_set(&database->definition, &database->store.layout, ordinal, set,
                                  err))
        return true;
    if (err->id == MSG_BLOCK_DAMAGED)
        damaged->handler(damaged->context, err); /* so the DBD is taken on trust */
    return err->id == MSG_BLOCK_DAMAGED;
}

static const struct dd_value *file_of(const struct database *database, size_t set)
{
    const struct area_copies *copies = &database->copies;
    for (size_t i = 0; i < copies->count; i++)
        if (copies->list[i].is_available)
            return copies->list[i].file;
    return copies->count > 0 ? copies->list[0].file : database->definition.files[set];
}

static bool open_sets(const struct damaged_database *damaged, struct error *err)
{
    struct store *store = &damaged->database->store;
    for (size_t set = 0; set < store->layout.set_count; set++) {
        if (open_set(damaged, set, file_of(damaged->database, set), err))
            continue;
        if (set == 0 || !can_be_passed_over(err))
            return false;
        damaged->handler(damaged->context, err);
        data_set_close(store_data_set(store, set));
        store_data_set(store, set)->header =
            (struct header){.block_size = BLOCK_UNIT}; /* every pointer leads past its end */
    }
    codepage_open_for_keys(&store->codepage, store_header(store)->codepage);
    return true;
}

struct database *database_open_damaged(const struct part_list *parts, size_t part,
                                       damage_handler *handler, void *context, struct error *err)
{
    struct database *database = parts_open(parts, part, err);
    if (database != NULL || !can_be_passed_over(err))
        return database;
    handler(context, err);
    database = parts_prepare(parts, part, USE_READ, err);
    if (database == NULL || open_sets(&(struct damaged_database){database, handler, context}, err))
        return database;
    database_close(database);
    return NULL;
}
