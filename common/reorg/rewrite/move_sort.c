#include "reorg/rewrite/move_sort.h"

#include "base/text.h"
#include "database/haldb/indirect_entries.h"
#include "database/haldb/load_rules.h"
#include "database/walk.h"
#include "io/lock.h"

#include <inttypes.h>

/* A former partition may have the name of a present one. The first to be read gives the scope. */
static bool add_scope(struct move_sort *moves, const struct database *old, bool keeps_records,
                      struct error *err)
{
    const struct header *header = store_header(&old->store);
    struct scope scope = partition_scope(old->dbd, header);
    if (keeps_records)
        scope.segment_count = database_segment_count(old);
    if (header_is_empty(header))
        scope.codepage[0] = '\0'; /* an empty data set may have any code page */
    return coverage_find(&moves->coverage, scope.name) != NULL ||
           coverage_add(&moves->coverage, &scope, err);
}

struct database *move_sort_open_partition(struct move_sort *moves, size_t part, struct error *err)
{
    struct rewrite *rewrite = moves->rewrite;
    const bool keeps_records = moves->keeps_records[part];
    struct database *old = database_open_prepared(
        parts_prepare(&rewrite->parts, part, keeps_records ? USE_REORGANIZATION : USE_LOAD, err),
        err);
    if (old == NULL || (database_hand_over(old, &rewrite->publication, err) &&
                        add_scope(moves, old, keeps_records, err)))
        return old;
    database_close(old);
    return NULL;
}

struct routing {
    struct move_sort *moves;
    const struct codepage *codepage;
    size_t part; /* of the latest root */
};

/* The sort's anchor is the number of the partition that is to have the record. */
static bool route_and_add(struct routing *routing, const struct segment *segment, struct error *err)
{
    struct move_sort *moves = routing->moves;
    moves->sorted_bytes += segment->length;
    return (segment->type->parent != NULL ||
            partitions_place(&moves->rewrite->parts.partitions, segment_key(segment),
                             routing->codepage, &routing->part, err)) &&
           root_sort_add(moves->sort, &(struct placed_segment){*segment, routing->part, {0}}, err);
}

static bool sort_records(struct move_sort *moves, struct database *old, struct error *err)
{
    struct routing routing = {moves, &old->store.codepage, 0};
    struct segment segment = {0};
    struct walk walk = {0};
    bool ok = walk_open(&walk, old, err);
    while (ok && (ok = walk_next(&walk, &segment, err)) && segment.type != NULL)
        ok = route_and_add(&routing, &segment, err);
    walk_close(&walk);
    return ok;
}

/* Whether a former partition has the same name, as it does after a new DSNPREFX. */
static bool is_renamed(const struct move_sort *moves, const char *name)
{
    const struct inheritance *settled = &moves->formers->settled;
    for (size_t i = 0; i < settled->count; i++)
        if (text_equal(settled->list[i].former.name, name))
            return true;
    return false;
}

/*
 * Readies the files of a partition to be replaced without being read. It gives up any claim on them
 * as inputs, and with `locks` takes their locks for the publication.
 */
static bool release_files(struct move_sort *moves, size_t part, bool locks, struct error *err)
{
    struct rewrite *rewrite = moves->rewrite;
    const char *name = parts_name(&rewrite->parts, part);
    const struct partition_letters letters = partition_letters(rewrite->parts.dbd);
    for (const char *letter = letters.text; *letter != '\0'; letter++) {
        const struct dd_value *value = NULL;
        struct file file = {0};
        if (!dbrc_find_file(rewrite->env->dbrc, name, partition_dd(name, *letter).text, &value,
                            err))
            return false;
        claim_release(rewrite->env->dds, value->path);
        const uint64_t deadline = dd_lock_deadline(rewrite->env->dds);
        while (locks && !published_open(&file, value->path, FILE_UPDATE, value->label, err) &&
               err->id != MSG_JOURNAL_LOST)
            if (!lock_should_retry(deadline, err))
                return false;
        const bool ok =
            !file.is_open || publication_inherit_lock(&rewrite->publication, &file, err);
        file_close(&file);
        if (!ok)
            return false;
    }
    return true;
}

/*
 * A partition may lack its files only if it is new, or if its records are in a former partition.
 * Any other missing file is a loss, which the commit of a move must not make final.
 */
static bool sort_partition(struct move_sort *moves, size_t part, struct error *err)
{
    struct environment *env = moves->rewrite->env;
    const char *name = parts_name(&moves->rewrite->parts, part);
    if (is_renamed(moves, name) &&
        former_partitions_outrank_files(env, moves->rewrite->parts.partitions.master_name, name))
        return release_files(moves, part, true, err);
    struct database *old = move_sort_open_partition(moves, part, err);
    const bool ok = old != NULL
                        ? sort_records(moves, old, err)
                        : err->id == MSG_NOT_LOADED &&
                              (is_renamed(moves, name) || partition_is_new(env->dbrc, name)) &&
                              release_files(moves, part, false, err);
    database_close(old);
    return ok;
}

static bool sort_former(struct move_sort *moves, const struct recon_record *former,
                        struct error *err)
{
    struct environment *env = moves->rewrite->env;
    struct database *old = database_open_former(env, moves->rewrite->parts.dbd, former, err);
    const bool ok =
        old != NULL && add_scope(moves, old, false, err) && sort_records(moves, old, err);
    if (ok)
        sink_say(
            env->sink, MSG_REORGANIZATION_NOTE,
            "%" PRIu64
            " segment%s from the former partition %s; its files, such as %s, are left as they are",
            database_segment_count(old), database_segment_count(old) == 1 ? " comes" : "s come",
            former->key.name, store_label(&old->store, 0));
    database_close(old);
    return ok;
}

struct entry_source {
    struct routing routing;
    const struct store *store;
    struct indirect_path path;
};

static bool add_entry(void *context, const struct segment *source, struct error *err)
{
    struct entry_source *entries = context;
    const struct indexer *indexer = entries->routing.moves->indexer;
    uint8_t entry[MAX_ENTRY_LENGTH];
    uint8_t data[MAX_ENTRY_LENGTH];
    bool has_entry = false;
    indirect_path_enter(&entries->path, entries->store, source);
    if (!indirect_make_entry(&entries->path, indexer, source, entry, &has_entry, err))
        return false;
    if (!has_entry)
        return true;
    const struct segment segment = entry_as_segment(indexer->index->index_dbd, entry, data);
    return route_and_add(&entries->routing, &segment, err);
}

static bool index_partition(struct move_sort *moves, const struct part_list *indexed, size_t part,
                            struct error *err)
{
    struct environment *env = moves->rewrite->env;
    if (partition_is_new(env->dbrc, parts_name(indexed, part)))
        return true;
    struct database *database = parts_open(indexed, part, err);
    if (database == NULL)
        return false;
    struct entry_source entries = {{moves, &database->store.codepage, 0},
                                   .store = &database->store};
    const bool ok = cursor_for_each(&database->store, add_entry, &entries, err);
    database_close(database);
    return ok;
}

/*
 * The old index is locked first, and never read, since it may be damaged. While it is locked, no
 * commit can change the entries that it should hold. So each partition of the indexed HALDB is
 * unlocked as soon as it has been read.
 */
static bool sort_entries(struct move_sort *moves, struct error *err)
{
    struct rewrite *rewrite = moves->rewrite;
    struct part_list indexed;
    struct scope whole = {0};
    text_copy(whole.codepage, sizeof whole.codepage, moves->codepage);
    bool ok =
        coverage_add(&moves->coverage, &whole, err) &&
        parts_read(rewrite->env, rewrite->library, moves->indexer->index->dbd->name, &indexed, err);
    for (size_t part = 0; ok && part < rewrite->parts.count; part++)
        ok = release_files(moves, part, true, err);
    for (size_t part = 0; ok && part < indexed.count; part++)
        ok = index_partition(moves, &indexed, part, err);
    return ok;
}

bool move_sort_fill(struct move_sort *moves, struct error *err)
{
    if (moves->indexer != NULL)
        return sort_entries(moves, err);
    for (size_t part = 0; part < moves->rewrite->parts.count; part++)
        if (!moves->keeps_records[part] && !sort_partition(moves, part, err))
            return false;
    for (size_t i = 0; i < moves->formers->count; i++)
        if (!sort_former(moves, &moves->formers->waiting[i], err))
            return false;
    return true;
}
