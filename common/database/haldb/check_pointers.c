/*
 * The relationships and indexes of a HALDB. Every partition of it and of its relatives is read in
 * turn, and both ends of each pointer meet in one sort.
 */
#include "store/hd/indirect.h"

#include "base/crc32c.h"
#include "base/text.h"
#include "database/check/check.h"
#include "database/check/passes.h"
#include "database/haldb/matching.h"
#include "database/parts.h"
#include "database/relations/indexer.h"
#include "dd/work_files.h"
#include "schema/key_path.h"
#include "store/btree.h"
#include "store/hd/cursor.h"

#include <inttypes.h>
#include <string.h>

/* Relationships are numbered first, and then indexes. */
enum subject { SUBJECT_POINTER, SUBJECT_PAIR, SUBJECT_ENTRY };

/* Of a pointer: its target, and its holder. Of an entry: the one expected, and the one stored. */
enum role { ROLE_FIRST, ROLE_SECOND };

enum {
    KEY_SUBJECT = 0,
    KEY_NUMBER = 1,
    KEY_IDENTITY = 3,
    KEY_DIGEST = 11,
    KEY_ROLE = 15,
    KEY_SIZE
};

/* A record's data, which a key for the message follows. */
struct end {
    uint8_t pointer_set[POINTER_SET_SIZE];
    uint32_t count;
    bool is_listed;
    char partition[NAME_SIZE];
};

struct pointer_pass {
    struct environment *env;
    struct library *library;
    struct check *check; /* NULL if only `balance` is wanted */
    uint64_t balance;    /* of the two ends of every pointer, which cancel if they agree */
    struct relations relations;
    struct indexer *indexers;
    uint64_t entry_count;
    struct sort *sort;
    struct store *store;
    const struct partitions *partitions; /* of which that is the one at `part` */
    size_t part;
    struct key_path key_path; /* of ILKs */
    /* The records with one key, apart from the role. */
    uint8_t group[KEY_ROLE];
    uint64_t counts[2];
    struct end ends[2];
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    size_t key_length;
    uint8_t latest_target[KEY_DIGEST]; /* the start of its sort key; no ILK is 0 */
};

struct heading {
    enum subject subject;
    size_t number;
    uint64_t identity;
    uint32_t digest;
    enum role role;
};

/* A logical parent stands for as many pointers as it counts. An index's targets have no counter. */
static void add_to_balance(struct pointer_pass *pass, struct heading heading, uint32_t count)
{
    const uint64_t value = mix64(mix64(heading.identity) + ((uint64_t)heading.digest << 32) +
                                 (heading.number << 2) + heading.subject);
    if (heading.subject == SUBJECT_POINTER && heading.number >= pass->relations.relationship_count)
        return;
    if (heading.role == ROLE_SECOND)
        pass->balance -= value;
    else
        pass->balance += heading.subject == SUBJECT_POINTER ? value * count : value;
}

static bool add(struct pointer_pass *pass, struct heading heading, struct end end,
                const uint8_t *key, size_t length, struct error *err)
{
    if (pass->check == NULL) {
        add_to_balance(pass, heading, end.count);
        return true;
    }
    uint8_t *record = sort_add(pass->sort, KEY_SIZE, sizeof end + length, err);
    if (record == NULL)
        return false;
    record[KEY_SUBJECT] = (uint8_t)heading.subject;
    put16(record + KEY_NUMBER, heading.number);
    put64(record + KEY_IDENTITY, heading.identity);
    put32(record + KEY_DIGEST, heading.digest);
    record[KEY_ROLE] = (uint8_t)heading.role;
    text_copy(end.partition, sizeof end.partition, pass->store->layout.dbd->name);
    memcpy(record + KEY_SIZE, &end, sizeof end);
    memcpy(record + KEY_SIZE + sizeof end, key, length);
    return true;
}

/* A pointer finds its target only if the key that it holds is the target's, hence the digest. */
static bool add_target(struct pointer_pass *pass, size_t number, const struct segment *segment,
                       uint64_t count, size_t key_length, struct error *err)
{
    const uint8_t *key = pass->key_path.key;
    struct end end = {.count = (uint32_t)count};
    uint64_t listed = 0;
    if (pass->check != NULL && !indirect_look_up(pass->store, segment->ilk, &listed, err))
        return false;
    end.is_listed = listed == segment->addresses.own;
    indirect_put(end.pointer_set, store_header(pass->store), segment->addresses.own, segment->ilk);
    return add(pass,
               (struct heading){SUBJECT_POINTER, number, segment->ilk, crc32c(0, key, key_length),
                                ROLE_FIRST},
               end, key, key_length, err);
}

static bool add_pointer(struct pointer_pass *pass, size_t number, const uint8_t *pointer_set,
                        const uint8_t *key, size_t key_length, struct error *err)
{
    struct end end = {0};
    memcpy(end.pointer_set, pointer_set, POINTER_SET_SIZE);
    return add(pass,
               (struct heading){SUBJECT_POINTER, number, get64(pointer_set + SET_ILK),
                                crc32c(0, key, key_length), ROLE_SECOND},
               end, key, key_length, err);
}

/* Both halves of a pair have the same two parents and the same intersection data. */
static bool add_child(struct pointer_pass *pass, const struct relationship *relationship,
                      const struct segment *child, struct error *err)
{
    const struct relationship *list = pass->relations.relationships;
    const struct relationship *opposite = relations_find_opposite(&pass->relations, relationship);
    const uint8_t *key = child->data + logical_key_offset(child->type);
    const uint8_t *intersection = key + relationship->key_length;
    if (!relationship_check_child(relationship, child, err) ||
        !add_pointer(pass, (size_t)(relationship - list), child->pointer_set, key,
                     relationship->key_length, err))
        return false;
    if (opposite == NULL)
        return true;
    bool is_second = opposite < relationship;
    const uint64_t parents[] = {get64(child->pointer_set + SET_ILK),
                                pass->key_path.addresses[child->type->level - 1]};
    const struct heading heading = {
        SUBJECT_PAIR, (size_t)((is_second ? opposite : relationship) - list),
        mix64(parents[is_second]) + parents[!is_second],
        crc32c(0, intersection, (size_t)(child->data + child->length - intersection)),
        (enum role)is_second};
    return add(pass, heading, (struct end){0}, key, relationship->key_length, err);
}

static bool add_entry(struct pointer_pass *pass, size_t index, const uint8_t *entry, enum role role,
                      struct error *err)
{
    const struct indexer *indexer = &pass->indexers[index];
    const struct entry_layout *layout = &indexer->layout;
    size_t lasting = entry_pointer_offset(layout) + SET_ILK;
    uint32_t digest =
        crc32c(crc32c(0, entry, layout->key_length), entry + lasting,
               indexer->system_length + SOURCE_IDENTITY_SIZE + layout->pointer_size - lasting);
    return add(pass,
               (struct heading){SUBJECT_ENTRY, pass->relations.relationship_count + index,
                                get64(entry + layout->key_length), digest, role},
               (struct end){0}, entry, layout->key_length, err);
}

static bool add_indexed(struct pointer_pass *pass, size_t number, const struct segment *segment,
                        struct error *err)
{
    const struct indexer *indexer = &pass->indexers[number];
    uint8_t pointer_set[POINTER_SET_SIZE];
    uint8_t entry[MAX_ENTRY_LENGTH];
    bool has_entry = false;
    if (segment->type == indexer->index->target &&
        !add_target(pass, pass->relations.relationship_count + number, segment, 0,
                    pass->key_path.key_lengths[1], err))
        return false;
    if (segment->type != indexer->xdfld->source)
        return true;
    indirect_put(pointer_set, NULL, 0, pass->key_path.addresses[indexer->index->target->level]);
    return indexer_make(
               indexer,
               &(struct index_source){segment, pass->key_path.key, segment->ilk, 0, pointer_set},
               entry, &has_entry, err) &&
           (!has_entry || add_entry(pass, number, entry, ROLE_FIRST, err));
}

static bool add_segment(void *context, const struct segment *segment, struct error *err)
{
    struct pointer_pass *pass = context;
    key_path_enter(&pass->key_path, segment, segment->ilk);
    for (size_t i = 0; i < pass->relations.relationship_count; i++) {
        const struct relationship *relationship = &pass->relations.relationships[i];
        if ((relationship->parent == segment->type &&
             !add_target(pass, i, segment,
                         store_logical_children(pass->store, segment, relationship->lchild).count,
                         relationship->key_length, err)) ||
            (relationship->child == segment->type && !is_cut_off(segment->delete_byte) &&
             !add_child(pass, relationship, segment, err)))
            return false;
    }
    for (size_t i = 0; i < pass->relations.index_count; i++)
        if (!add_indexed(pass, i, segment, err))
            return false;
    return true;
}

/* No search finds an entry outside its partition's key range. PINIT bars the partition anyway. */
static bool is_misplaced(const struct pointer_pass *pass, const uint8_t *entry)
{
    const struct partitions *partitions = pass->partitions;
    return pass->check == NULL && !partitions_have_exit(partitions) &&
           (partitions->list[pass->part].flags & FLAG_INIT_NEEDED) == 0 &&
           partitions_select(partitions, entry) != pass->part;
}

static bool add_stored_entries(struct pointer_pass *pass, size_t number, struct error *err)
{
    const struct entry_layout *layout = &pass->indexers[number].layout;
    struct btree_cursor cursor = {.set = store_index(pass->store)};
    for (const uint8_t *entry = NULL; btree_next(&cursor, &entry, err);) {
        if (entry == NULL)
            return true;
        const uint8_t *pointer = entry + entry_pointer_offset(layout);
        pass->entry_count++;
        pass->balance += is_misplaced(pass, entry);
        if (!add_entry(pass, number, entry, ROLE_SECOND, err) ||
            !add_pointer(pass, pass->relations.relationship_count + number, pointer,
                         pointer + POINTER_SET_SIZE, layout->pointer_size - POINTER_SET_SIZE, err))
            break;
    }
    return false;
}

/* Its entries alone do not show a bad space map, wrong totals or a key out of range. */
static bool check_index_partition(struct check *check, struct database *partition,
                                  struct error *err)
{
    struct check own = {.database = partition,
                        .library = check->library,
                        .most_listed = check->most_listed,
                        .findings = check->findings};
    bool ok = check_database(&own, err);
    check->findings = own.findings;
    check->is_incomplete = check->is_incomplete || own.is_incomplete;
    return ok;
}

static bool read_partition(struct pointer_pass *pass, struct database *partition, size_t index,
                           struct error *err)
{
    pass->store = &partition->store;
    if (index == SIZE_MAX)
        return cursor_for_each(pass->store, add_segment, pass, err);
    return (pass->check == NULL || check_index_partition(pass->check, partition, err)) &&
           add_stored_entries(pass, index, err);
}

/* `index` is the number of the one that it is, or SIZE_MAX. For a balance, all that a partition
 * holds counts, whatever RECON's flags say. */
static bool read_haldb(struct pointer_pass *pass, const struct dbd *master, size_t index,
                       struct error *err)
{
    struct part_list parts;
    const enum usage usage = pass->check != NULL ? USE_READ : USE_COMPARISON;
    bool ok = parts_read(pass->env, pass->library, master->name, &parts, err);
    for (size_t part = 0; ok && part < parts.count; part++) {
        pass->partitions = &parts.partitions;
        pass->part = part;
        struct database *partition =
            database_open_prepared(parts_prepare(&parts, part, usage, err), err);
        ok = partition != NULL ? read_partition(pass, partition, index, err)
                               : usage == USE_COMPARISON && err->id == MSG_NOT_LOADED &&
                                     partition_needs_init(&pass->env->dbrc->recon->catalog,
                                                          parts_name(&parts, part));
        database_close(partition);
    }
    pass->partitions = NULL;
    return ok;
}

static bool read_all(struct pointer_pass *pass, const struct dbd *master,
                     const struct codepage *codepage, struct error *err)
{
    const struct relations *relations = &pass->relations;
    pass->indexers = arena_allocate(pass->env->arena,
                                    (relations->index_count + 1) * sizeof *pass->indexers, err);
    bool ok = pass->indexers != NULL;
    for (size_t i = 0; ok && i < relations->index_count; i++)
        ok = indexer_open(&pass->indexers[i], pass->env, &relations->indexes[i], codepage, err) &&
             read_haldb(pass, relations->indexes[i].index_dbd, i, err);
    for (size_t i = 0; ok && i < relations->relationship_count; i++) {
        const struct dbd *partner = relationship_partner(&relations->relationships[i], master);
        size_t first = 0;
        while (relationship_partner(&relations->relationships[first], master) != partner)
            first++;
        ok = partner == master || first < i || read_haldb(pass, partner, SIZE_MAX, err);
    }
    return ok && read_haldb(pass, master, SIZE_MAX, err);
}

static void finding(const struct pointer_pass *pass, enum role role, const char *fault)
{
    const struct relations *relations = &pass->relations;
    size_t number = get16(pass->group + KEY_NUMBER);
    bool is_index = number >= relations->relationship_count;
    struct error found;
    error_set(
        &found, is_index ? MSG_SECONDARY_ENTRY : MSG_LOGICAL_POINTER,
        "partition %s, %s %s, key %s: %s" HINT "%s", pass->ends[role].partition,
        is_index ? "index" : "the relationship of",
        is_index ? relations->indexes[number - relations->relationship_count].name
                 : relations->relationships[number].child->name,
        codepage_format_key(&pass->check->database->store.codepage, pass->key, pass->key_length)
            .text,
        fault,
        is_index ? "load the index from an unload of its database with MIGRATX=YES"
                 : "recover the related partitions to one point in time");
    check_report(pass->check, &found);
}

static void check_pointer(const struct pointer_pass *pass)
{
    const struct end *target = &pass->ends[ROLE_FIRST];
    const uint8_t *pointer_set = pass->ends[ROLE_SECOND].pointer_set;
    if (pass->counts[ROLE_FIRST] == 0)
        finding(pass, ROLE_SECOND, "a pointer leads to no segment with this key and its ILK");
    else if (memcmp(pointer_set, target->pointer_set, SET_ADDRESS) != 0 && !target->is_listed)
        finding(pass, ROLE_FIRST,
                "a pointer needs the ILDS, which lacks the segment; dfsprec0 rebuilds it");
    else if (memcmp(pointer_set, target->pointer_set, SET_ADDRESS) == 0 &&
             memcmp(pointer_set, target->pointer_set, POINTER_SET_SIZE) != 0)
        finding(pass, ROLE_SECOND, "a pointer has the wrong RBA");
}

/* Targets with one ILK sort next to each other, whatever their keys. */
static void check_target(struct pointer_pass *pass)
{
    struct error found;
    if (memcmp(pass->latest_target, pass->group, KEY_DIGEST) == 0) {
        error_set(
            &found, MSG_ILK_REPEATED,
            "partition %s: the segment with key %s has ILK X'%016" PRIX64 "', as has another",
            pass->ends[ROLE_FIRST].partition,
            codepage_format_key(&pass->check->database->store.codepage, pass->key, pass->key_length)
                .text,
            get64(pass->group + KEY_IDENTITY));
        check_report(pass->check, &found);
    }
    memcpy(pass->latest_target, pass->group, KEY_DIGEST);
}

static void end_group(struct pointer_pass *pass)
{
    const uint64_t *counts = pass->counts;
    enum role more = counts[ROLE_SECOND] > counts[ROLE_FIRST] ? ROLE_SECOND : ROLE_FIRST;
    bool has_counter = get16(pass->group + KEY_NUMBER) < pass->relations.relationship_count &&
                       counts[ROLE_FIRST] > 0;
    if (pass->group[KEY_SUBJECT] == SUBJECT_POINTER && has_counter &&
        pass->ends[ROLE_FIRST].count != counts[ROLE_SECOND])
        finding(pass, ROLE_FIRST, "the logical parent's counter is not the number of its children");
    if (pass->group[KEY_SUBJECT] == SUBJECT_PAIR && counts[0] != counts[1])
        finding(pass, more, "a child has no pair with the same parents and intersection data");
    if (pass->group[KEY_SUBJECT] == SUBJECT_ENTRY && counts[0] != counts[1])
        finding(pass, more,
                more == ROLE_FIRST ? "the entry is missing" : "the entry should not be there");
    pass->counts[0] = pass->counts[1] = 0;
}

static bool compare_ends(struct pointer_pass *pass, struct error *err)
{
    for (struct sort_record record; sort_next(pass->sort, &record, err);) {
        if (record.key == NULL || memcmp(record.key, pass->group, KEY_ROLE) != 0)
            end_group(pass);
        if (record.key == NULL)
            return true;
        uint8_t role = record.key[KEY_ROLE];
        memcpy(pass->group, record.key, KEY_ROLE);
        memcpy(&pass->ends[role], record.data, sizeof(struct end));
        pass->key_length = record.data_length - sizeof(struct end);
        memcpy(pass->key, record.data + sizeof(struct end), pass->key_length);
        pass->counts[role]++;
        if (pass->group[KEY_SUBJECT] == SUBJECT_POINTER && role == ROLE_FIRST)
            check_target(pass);
        if (pass->group[KEY_SUBJECT] == SUBJECT_POINTER && role == ROLE_SECOND)
            check_pointer(pass);
    }
    return false;
}

bool check_indirect(struct check *check, const struct dbd *master, struct error *err)
{
    struct environment *env = check->database->env;
    struct pointer_pass *pass = arena_allocate(env->arena, sizeof *pass, err);
    if (pass == NULL)
        return false;
    const uint64_t event = env->dbrc->recon->catalog.last_event;
    const uint64_t findings = check->findings;
    pass->env = env;
    pass->library = check->library;
    pass->check = check;
    if (relations_add(&pass->relations, check->library, master, env->arena, err))
        pass->sort = dd_open_sort(env->dds, env->memory / 2, err);
    bool ok = pass->sort != NULL && read_all(pass, master, &check->database->store.codepage, err) &&
              compare_ends(pass, err) &&
              (check->findings > findings ||
               matching_record_all(env, check->library, master, event, err));
    check->entries_checked += pass->entry_count;
    sort_close(pass->sort);
    if (ok) {
        check->relationships_checked = pass->relations.relationship_count;
        check->indexes_checked = pass->relations.index_count;
    } else if (is_fault_of_files(err) || err->id == MSG_PARTITION_UNUSABLE) {
        check_report(check, err);
    } else if (err->id == MSG_DBD_NOT_FOUND || err->id == MSG_EXIT_ROUTINE ||
               err->id == MSG_PARTITION_UNKNOWN) {
        check_leave_out(check, err, "relationships and indexes are not checked");
    } else {
        return false;
    }
    return true;
}

static void keep_ties_with(struct relations *relations, const struct dbd *master,
                           const struct dbd *other)
{
    size_t kept = 0;
    for (size_t i = 0; i < relations->relationship_count; i++)
        if (relationship_partner(&relations->relationships[i], master) == other)
            relations->relationships[kept++] = relations->relationships[i];
    relations->relationship_count = kept;
    kept = 0;
    for (size_t i = 0; i < relations->index_count; i++)
        if (relations->indexes[i].index_dbd == other)
            relations->indexes[kept++] = relations->indexes[i];
    relations->index_count = kept;
}

bool check_match(struct environment *env, struct library *library, const struct dbd *master,
                 const struct dbd *other, bool *do_match, struct error *err)
{
    struct codepage codepage;
    char present[CODEPAGE_NAME_SIZE];
    struct pointer_pass *pass = arena_allocate(env->arena, sizeof *pass, err);
    if (pass == NULL || !relations_add(&pass->relations, library, master, env->arena, err))
        return false;
    pass->env = env;
    pass->library = library;
    keep_ties_with(&pass->relations, master, other);
    parts_find_codepage(env, master, present);
    codepage_open_for_keys(&codepage, present);
    const bool ok = read_all(pass, master, &codepage, err);
    *do_match = pass->balance == 0;
    return ok;
}
