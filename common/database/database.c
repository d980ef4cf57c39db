#include "database/database.h"

#include "base/text.h"
#include "database/dedb/mirroring.h"
#include "database/lineage/currency.h"
#include "database/organization.h"
#include "io/lock.h"
#include "recon/former.h"
#include "recon/partitions.h"
#include "recon/registration.h"
#include "store/structure.h"

#include <inttypes.h>
#include <stdlib.h>

/* A scan gains nothing from a cache larger than the processor's. */
#define SCAN_CACHE (2 * MIB + 64 * KIB)

static void close_sets(struct database *database)
{
    for (size_t set = 0; set < MAX_DATA_SETS; set++)
        data_set_close(store_data_set(&database->store, set));
}

/* An area has `copies` and no `value`. */
static bool lock_set(struct environment *env, const struct dd_value *value,
                     const struct area_copies *copies, enum usage usage, struct data_set *set,
                     struct error *err)
{
    enum file_mode mode = usage <= USE_APPLICATION_READ ? FILE_READ : FILE_UPDATE;
    if (copies->count > 0 || value == NULL)
        return mirroring_open(env, copies, mode, set, err);
    set->path = value->path;
    return data_set_lock_file(&set->file, value->path, mode, value->label, err);
}

/* When a file is missing, DBRC is still asked, since a flag such as RECOV NEEDED explains more. */
static bool is_absence(const struct error *err)
{
    return err->id == MSG_NOT_LOADED || err->id == MSG_NO_AREA_COPY;
}

static bool lock_all(struct database *const *databases, size_t count, struct error *err)
{
    bool ok = true;
    for (size_t i = 0; i < count; i++)
        for (size_t set = 0; ok && set < databases[i]->store.layout.set_count; set++)
            ok = lock_set(databases[i]->env, databases[i]->definition.files[set],
                          &databases[i]->copies, databases[i]->usage,
                          store_data_set(&databases[i]->store, set), err);
    for (size_t i = 0; i < count && !ok; i++)
        close_sets(databases[i]);
    return ok;
}

static bool check_pairing(struct database *database, size_t ordinal, struct error *err)
{
    struct data_set *set = store_data_set(&database->store, ordinal);
    const struct data_set *first = store_data_set(&database->store, 0);
    const struct header *header = &set->header;
    if (text_equal(header->database, database->store.layout.sets[ordinal].database) &&
        !identity_equal(&header->load, &first->header.load))
        return fail(err, MSG_OTHER_LOAD, "%s is from another load (%s) than %s (%s)",
                    set->file.label, clock_format(header->loaded_at).text, first->file.label,
                    clock_format(first->header.loaded_at).text);
    if (!definition_check_data_set(&database->definition, &database->store.layout, ordinal, set,
                                   err))
        return false;
    if (header->update_count != first->header.update_count)
        return fail(err, MSG_OTHER_LOAD,
                    "%s has had %" PRIu64 " updates since the load, but %s has had %" PRIu64,
                    set->file.label, header->update_count, first->file.label,
                    first->header.update_count);
    if (header->update_stamp != first->header.update_stamp)
        return fail(err, MSG_OTHER_LOAD, "%s has had other updates since the load than %s",
                    set->file.label, first->file.label);
    return true;
}

static void open_codepage(struct database *database)
{
    struct environment *env = database->env;
    const char *name = store_header(&database->store)->codepage;
    codepage_open_for_keys(&database->store.codepage, name);

    struct error unused;
    struct codepage asked;
    if (env->codepages.forced != NULL &&
        codepage_choose(&env->codepages, NULL, NULL, &asked, &unused) &&
        !text_equal(asked.name, name))
        sink_say(env->sink, MSG_IGNORED,
                 "--codepage is ignored: %s has had code page %s since it was loaded",
                 database->dbd->name, name);
}

static bool attach_sets(struct database *database, struct error *err)
{
    struct store *store = &database->store;
    const uint64_t shares = larger(store->layout.set_count, 1);
    const uint64_t cache = database->cache != 0
                               ? database->cache / shares
                               : smaller(SCAN_CACHE, database->env->memory / 4 / shares);
    for (size_t set = 0; set < store->layout.set_count; set++)
        if (!data_set_attach(store_data_set(store, set), cache, err) ||
            !check_pairing(database, set, err))
            return false;
    open_codepage(database);
    return true;
}

static bool check_registration(const struct database *database, struct error *err)
{
    if (database->usage <= USE_APPLICATION_READ)
        return true;
    bool ok = true;
    for (size_t i = 0; ok && i < database->copies.count; i++)
        ok = registration_check(database->env->dbrc, database->copies.list[i].file, err);
    for (size_t set = 0;
         ok && database->copies.count == 0 && set < database->store.layout.set_count; set++)
        ok = registration_check(database->env->dbrc, database->definition.files[set], err);
    return ok;
}

/* Each data set is looked at even after one is refused, so that one run flags them all. */
static bool check_currency(struct database *database, struct error *err)
{
    const struct store *store = &database->store;
    bool ok = true;
    for (size_t set = 0; set < store->layout.set_count; set++) {
        struct error fault;
        if (!currency_check(database->env, &store->layout.sets[set],
                            store_const_data_set(store, set), database->usage, &database->has_gap,
                            &fault) &&
            ok) {
            *err = fault;
            ok = false;
        }
    }
    return ok;
}

bool databases_open(struct database *const *databases, size_t count, struct error *err)
{
    uint64_t deadline = count > 0 ? dd_lock_deadline(databases[0]->env->dds) : 0;
    bool is_locked = false;
    do
        is_locked = lock_all(databases, count, err);
    while (!is_locked && lock_should_retry(deadline, err));

    for (size_t i = 0; i < count && (is_locked || is_absence(err)); i++)
        if (!definition_authorize(databases[i]->env, &databases[i]->store.layout,
                                  databases[i]->usage, err))
            return false;
    if (!is_locked)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!mirroring_confirm(databases[i]->env, &databases[i]->store.layout,
                               &databases[i]->copies, err) ||
            !check_registration(databases[i], err) || !attach_sets(databases[i], err))
            return false;
    for (size_t i = 0; i < count; i++)
        if (!check_currency(databases[i], err))
            return false;
    return true;
}

static bool find_files(struct database *database, struct library *library, const char *name,
                       const char *dd, struct error *err)
{
    struct environment *env = database->env;
    struct layout *layout = &database->store.layout;
    const struct dbd *dbd = NULL;
    if (dd != NULL && !library_find_dbd(library, name, &dbd, err))
        return false;
    if (dbd == NULL || !organization_of(dbd)->has_copies)
        return definition_read(env, library, name, CLAIM_INPUT, &database->definition, layout, err);
    return definition_plan_for(env, library, name, dd, &database->definition, layout, err) &&
           mirroring_find(env, layout, CLAIM_INPUT, &database->copies, err);
}

struct database *database_prepare_for(struct environment *env, struct library *library,
                                      const char *name, const char *dd, enum usage usage,
                                      struct error *err)
{
    struct database *database = allocate(sizeof *database, err);
    if (database == NULL)
        return NULL;
    database->env = env;
    database->usage = usage;
    bool ok = find_files(database, library, name, dd, err);
    database->dbd = database->definition.dbd;
    if (ok)
        return database;
    database_close(database);
    return NULL;
}

struct database *database_prepare(struct environment *env, struct library *library,
                                  const char *name, enum usage usage, struct error *err)
{
    return database_prepare_for(env, library, name, NULL, usage, err);
}

struct database *database_open_prepared(struct database *database, struct error *err)
{
    if (database == NULL || databases_open(&database, 1, err))
        return database;
    database_close(database);
    return NULL;
}

struct database *database_open(struct environment *env, struct library *library, const char *name,
                               struct error *err)
{
    return database_open_prepared(database_prepare(env, library, name, USE_READ, err), err);
}

struct database *database_open_shadows(struct environment *env, struct library *library,
                                       const char *name, const char *dd,
                                       const struct file *const *files, struct error *err)
{
    struct database *database = allocate(sizeof *database, err);
    if (database == NULL)
        return NULL;
    struct store *store = &database->store;
    database->env = env;
    bool ok =
        definition_plan_for(env, library, name, dd, &database->definition, &store->layout, err);
    database->dbd = database->definition.dbd;
    for (size_t set = 0; ok && set < store->layout.set_count; set++)
        ok = file_duplicate(&store_data_set(store, set)->file, files[set], err);
    if (ok && attach_sets(database, err))
        return database;
    database_close(database);
    return NULL;
}

static bool lock_former(struct database *database, const struct recon_record *former,
                        struct error *err)
{
    const struct partition_letters letters = partition_letters(database->dbd);
    for (size_t set = 0; set < database->store.layout.set_count; set++) {
        const char *path = former_path(database->env->dbrc->recon, former, letters.text[set], err);
        if (path == NULL || !data_set_lock_file(&store_data_set(&database->store, set)->file, path,
                                                FILE_READ, path, err))
            return false;
    }
    return true;
}

struct database *database_open_former(struct environment *env, const struct dbd *master,
                                      const struct recon_record *former, struct error *err)
{
    const struct dbd *dbd = partition_describe(env->dbrc->recon, master, former, err);
    struct database *database = dbd != NULL ? allocate(sizeof *database, err) : NULL;
    if (database == NULL)
        return NULL;
    database->env = env;
    database->dbd = database->definition.dbd = dbd;
    layout_plan(&database->store.layout, dbd, NULL);
    structure_describe(dbd, &database->definition.structure);
    if (buffer_check(&database->definition.structure, err) && lock_former(database, former, err) &&
        attach_sets(database, err))
        return database;
    database_close(database);
    return NULL;
}

bool database_hand_over(const struct database *database, struct publication *publication,
                        struct error *err)
{
    const struct data_set *sets = store_const_data_set(&database->store, 0);
    const struct mirrors *mirrors = sets[0].mirrors;
    bool ok = true;
    for (size_t i = 0; i < database->copies.count; i++)
        claim_release(database->env->dds, database->copies.list[i].file->path);
    for (size_t i = 0;
         ok && i < (mirrors != NULL ? mirrors->count : database->store.layout.set_count); i++) {
        claim_release(database->env->dds, sets[i].path);
        ok = publication_inherit_lock(
            publication, mirrors != NULL ? &mirrors->list[i].file : &sets[i].file, err);
    }
    return ok;
}

bool database_open_data_set(struct environment *env, const struct definition *definition,
                            const struct layout *layout, size_t ordinal, struct data_set *set,
                            struct error *err)
{
    const struct dd_value *value = NULL;
    uint64_t deadline = dd_lock_deadline(env->dds);
    struct area_copies copies = {0};
    if (!(organization_of(layout->dbd)->has_copies
              ? mirroring_find(env, layout, CLAIM_INPUT, &copies, err)
              : definition_find_file(env, layout, ordinal, CLAIM_INPUT, &value, err)))
        return false;
    while (!lock_set(env, value, &copies, USE_READ, set, err))
        if (!lock_should_retry(deadline, err))
            return false;
    return dbrc_authorize(env->dbrc, layout->sets[ordinal].database, layout->sets[ordinal].dd,
                          USE_READ, err) &&
           mirroring_confirm(env, layout, &copies, err) &&
           data_set_attach(set, smaller(SCAN_CACHE, env->memory / 4), err) &&
           definition_check_data_set(definition, layout, ordinal, set, err) &&
           currency_require(env, &layout->sets[ordinal], set, err);
}

bool database_open_randomizer(struct database *database, struct error *err)
{
    return store_open_randomizer(&database->store, database->env->dds, err);
}

uint64_t database_segment_count(const struct database *database)
{
    uint64_t count = 0;
    for (size_t set = 0; set < database->store.layout.set_count; set++)
        count += store_set_header(&database->store, set)->segment_count;
    return count;
}

bool database_check_total(const struct database *database, uint64_t reached, struct error *err)
{
    uint64_t expected = database_segment_count(database);
    return reached == expected ||
           fail(err, MSG_SEGMENT_TOTAL,
                "%s holds %" PRIu64 " segments, but its pointers lead to %" PRIu64 HINT
                "imscheck names them; restore the database from a copy",
                database->dbd->name, expected, reached);
}

void database_close(struct database *database)
{
    if (database == NULL)
        return;
    mirroring_report(database->env, store_data_set(&database->store, 0));
    close_sets(database);
    buffer_free(&database->definition.structure);
    free(database->store.joined);
    free(database);
}
