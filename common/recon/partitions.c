#include "recon/partitions.h"

#include "base/crc32c.h"
#include "base/text.h"
#include "schema/trail.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct partition_letters partition_letters(const struct dbd *master)
{
    struct partition_letters letters = {""};
    for (size_t group = 0; group < larger(master->group_count, 1); group++)
        letters.text[group] = (char)('A' + group);
    text_append(letters.text, sizeof letters.text, "%s",
                master->access == ACCESS_PHIDAM  ? "XL"
                : master->access == ACCESS_PHDAM ? "L"
                                                 : "");
    return letters;
}

struct partition_dd partition_dd(const char *partition, char letter)
{
    struct partition_dd dd = {""};
    text_append(dd.text, sizeof dd.text, "%s%c", partition, letter);
    return dd;
}

const char *partition_dsn(struct arena *arena, const struct recon_record *partition, char letter,
                          struct error *err)
{
    return arena_print(arena, err, "%s.%c%05" PRIu64, partition->path, letter, partition->size);
}

static size_t key_length_of(const struct dbd *dbd)
{
    return segment_key_length(dbd->by_code[1]);
}

/* The text after KEYWORD= in a record's operands, or NULL. */
static const char *find_operand(const struct recon_record *record, const char *keyword)
{
    for (const char *line = record->operands; *line != '\0';
         line += strcspn(line, "\n"), line += *line == '\n')
        if (text_starts_with(line, keyword) && line[strlen(keyword)] == '=')
            return line + strlen(keyword) + 1;
    return NULL;
}

/* Leaves `name` alone if there is none. */
static void read_name(const struct recon_record *record, const char *keyword, char name[NAME_SIZE])
{
    const char *text = find_operand(record, keyword);
    if (text != NULL)
        text_copy(name, smaller(NAME_SIZE, strcspn(text, "\n") + 1), text);
}

void partitions_find_exit(const struct catalog *catalog, const char *master, char name[NAME_SIZE])
{
    struct recon_record record;
    name[0] = '\0';
    if (recon_get(catalog, recon_key(RECON_DATABASE, master, ""), &record))
        read_name(&record, "PSNAME", name);
}

/*
 * A checksum of the exit's name and of the enabled partitions' ids and strings, which shows when
 * the exit might choose differently. It is 0 only if there is no exit.
 */
static uint32_t digest_selection(const struct catalog *catalog, const char *master)
{
    struct recon_record record;
    char name[NAME_SIZE];
    partitions_find_exit(catalog, master, name);
    if (name[0] == '\0')
        return 0;
    uint32_t digest = crc32c(0, name, strlen(name) + 1);
    for (struct recon_scan scan = recon_scan(catalog, RECON_PARTITION, master, NULL);
         recon_next(&scan, &record);) {
        if ((record.flags & FLAG_DISABLED) != 0)
            continue;
        uint8_t id[2];
        put16(id, record.size);
        digest = crc32c(digest, id, sizeof id);
        digest = crc32c(digest, record.members, strlen(record.members) + 1);
    }
    return digest | 1;
}

/* A high key is padded with X'FF', since a change to the DBD may have lengthened the root key. */
static void decode(const struct recon_record *record, bool has_exit, struct partition *partition)
{
    size_t length = 0;
    *partition = (struct partition){.id = (uint16_t)record->size, .flags = record->flags};
    text_copy(partition->name, sizeof partition->name, record->key.name);
    if (!text_to_bytes(record->members, partition->high_key, sizeof partition->high_key, &length))
        length = 0;
    partition->string_length = (uint16_t)length;
    memset(partition->high_key + length, has_exit ? 0 : 0xFF, sizeof partition->high_key - length);
}

static int compare_partitions(const void *one, const void *other)
{
    const struct partition *first = one;
    const struct partition *second = other;
    int order = ((first->flags & FLAG_DISABLED) != 0) - ((second->flags & FLAG_DISABLED) != 0);
    order = order != 0 ? order : memcmp(first->high_key, second->high_key, sizeof first->high_key);
    order = order != 0 ? order : first->string_length - second->string_length;
    return order != 0 ? order : first->id - second->id;
}

bool partitions_read_into(struct dbrc *dbrc, const struct dbd *dbd, struct arena *arena,
                          struct partitions *partitions, struct error *err)
{
    const char *master = dbd->range != NULL ? dbd->master : dbd->name;
    struct recon *recon = recon_require(dbrc, err);
    struct recon_record record;
    size_t total = 0;
    *partitions = (struct partitions){.master = dbd, .master_name = master};
    if (recon == NULL) {
        error_locate(err, "%s is a HALDB, whose partitions are defined in RECON", master);
        return false;
    }
    partitions_find_exit(&recon->catalog, master, partitions->exit_name);
    partitions->selection = digest_selection(&recon->catalog, master);
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_PARTITION, master, NULL);
         recon_next(&scan, &record); total++) {
        partitions->list =
            arena_extend(arena, partitions->list, total, sizeof *partitions->list, err);
        if (partitions->list == NULL)
            return false;
        decode(&record, partitions_have_exit(partitions), &partitions->list[total]);
        partitions->count += (record.flags & FLAG_DISABLED) == 0;
    }
    if (partitions->count == 0)
        return fail(err, MSG_PARTITION_UNKNOWN, "RECON has no partition of %s%s", master,
                    total > 0 ? " that is enabled" : "");
    partitions->disabled_count = total - partitions->count;
    qsort(partitions->list, total, sizeof *partitions->list, compare_partitions);
    return true;
}

bool partitions_read(struct dbrc *dbrc, const struct dbd *master, struct partitions *partitions,
                     struct error *err)
{
    return partitions_read_into(dbrc, master, dbrc->arena, partitions, err);
}

static size_t select_by_exit(const struct partitions *partitions, const uint8_t *key)
{
    const struct ims_partition_request request = {
        sizeof request,
        partitions->master_name,
        key,
        segment_key_length(partitions->master->by_code[1]),
        (uint32_t)partitions->count,
        partitions->offered};
    uint32_t number = 0;
    assert(partitions->exit != NULL);
    bool is_chosen =
        partitions->exit(&request, &number) == 0 && number >= 1 && number <= partitions->count;
    return is_chosen ? number - 1 : partitions->count;
}

size_t partitions_select(const struct partitions *partitions, const uint8_t *key)
{
    size_t low = 0;
    if (partitions_have_exit(partitions))
        return select_by_exit(partitions, key);
    for (size_t high = partitions->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (memcmp(partitions->list[middle].high_key, key, key_length_of(partitions->master)) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t partitions_find_heir(const struct partitions *partitions, const struct recon_record *former)
{
    struct partition partition;
    decode(former, false, &partition);
    return smaller(partitions_select(partitions, partition.high_key), partitions->count - 1);
}

bool partitions_place(const struct partitions *partitions, const uint8_t *key,
                      const struct codepage *codepage, size_t *index, struct error *err)
{
    const struct dbd_segment *root = partitions->master->by_code[1];
    const struct partition *last = &partitions->list[partitions->count - 1];
    *index = partitions_select(partitions, key);
    if (*index < partitions->count)
        return true;
    if (partitions_have_exit(partitions))
        return fail(err, MSG_KEY_OUTSIDE,
                    "%s.so selects no partition of %s for %s" HINT
                    "define one that takes the key, or correct the exit",
                    partitions->exit_name, partitions->master_name,
                    describe_key(root, key, codepage).text);
    return fail(err, MSG_KEY_OUTSIDE, "%s is above the high key %s of the last partition, %s",
                describe_key(root, key, codepage).text,
                codepage_format_key(codepage, last->high_key, segment_key_length(root)).text,
                last->name);
}

bool partitions_give_range(const struct partitions *partitions, size_t index,
                           const struct key_range *range)
{
    if (range->selection != 0 || partitions->selection != 0)
        return range->selection == partitions->selection;
    return memcmp(range->high, partitions->list[index].high_key, sizeof range->high) == 0 &&
           range->has_low == (index > 0) &&
           (index == 0 ||
            memcmp(range->low, partitions->list[index - 1].high_key, sizeof range->low) == 0);
}

size_t partitions_index(const struct partitions *partitions, const char *name)
{
    for (size_t i = 0; i < partitions->count + partitions->disabled_count; i++)
        if (text_equal(partitions->list[i].name, name))
            return i;
    return SIZE_MAX;
}

/* A partition's lower bound is the greatest high key of an enabled partition below its own. */
static void find_range(const struct recon *recon, const struct recon_record *own,
                       struct key_range *range)
{
    struct recon_record record;
    struct partition partition;
    decode(own, false, &partition);
    *range = (struct key_range){.selection = digest_selection(&recon->catalog, own->key.database),
                                .id = partition.id,
                                .reorganization = (uint16_t)own->link};
    memcpy(range->high, partition.high_key, sizeof range->high);
    for (struct recon_scan scan =
             recon_scan(&recon->catalog, RECON_PARTITION, own->key.database, NULL);
         recon_next(&scan, &record);) {
        decode(&record, false, &partition);
        if ((record.flags & FLAG_DISABLED) != 0 ||
            memcmp(partition.high_key, range->high, sizeof range->high) >= 0 ||
            (range->has_low && memcmp(partition.high_key, range->low, sizeof range->low) < 0))
            continue;
        range->has_low = true;
        memcpy(range->low, partition.high_key, sizeof range->low);
    }
}

/* Reads one of an operand's comma-separated numbers. Leaves `number` alone if there is none. */
static void read_number(const struct recon_record *record, const char *keyword, size_t index,
                        uint32_t *number)
{
    const char *text = find_operand(record, keyword);
    for (; text != NULL && index > 0; index--) {
        text += strcspn(text, ",\n");
        text = *text == ',' ? text + 1 : NULL;
    }
    if (text != NULL && *text >= '0' && *text <= '9')
        *number = (uint32_t)strtoul(text, NULL, 10);
}

static void describe(const struct recon_record *record, struct dbd *dbd, struct dbd_data_set *sets)
{
    struct partition_letters letters = partition_letters(dbd);

    text_copy(dbd->master, sizeof dbd->master, dbd->name);
    text_copy(dbd->name, sizeof dbd->name, record->key.name);
    read_name(record, "RANDOMZR", dbd->randomizer.name);
    read_number(record, "ANCHOR", 0, &dbd->randomizer.anchors_per_block);
    read_number(record, "HIBLOCK", 0, &dbd->randomizer.blocks);
    read_number(record, "BYTES", 0, &dbd->randomizer.byte_limit);
    dbd->group_count = larger(dbd->group_count, 1);
    dbd->data_sets = sets;
    dbd->data_set_count = strlen(letters.text);
    for (size_t set = 0; set < dbd->data_set_count; set++) {
        text_copy(sets[set].dd, sizeof sets[set].dd,
                  partition_dd(dbd->name, letters.text[set]).text);
        if (set >= dbd->group_count)
            continue;
        read_number(record, "BLOCKSZE", set, &sets[set].sizes[0]);
        read_number(record, "FBFF", 0, &sets[set].free_block_interval);
        read_number(record, "FSPF", 0, &sets[set].free_percent);
    }
}

bool partition_needs_init(const struct catalog *catalog, const char *name)
{
    struct recon_record record;
    return partition_get(catalog, name, &record) && (record.flags & FLAG_INIT_NEEDED) != 0;
}

bool partition_is_new(const struct dbrc *dbrc, const char *name)
{
    struct recon_record record;
    return dbrc->recon != NULL && partition_get(&dbrc->recon->catalog, name, &record) &&
           (record.flags & FLAG_INIT_NEEDED) != 0 && record.link == 0;
}

const struct dbd *partition_describe(const struct recon *recon, const struct dbd *master,
                                     const struct recon_record *record, struct error *err)
{
    struct {
        struct dbd dbd;
        struct key_range range;
        struct dbd_data_set sets[MAX_DATA_SET_GROUPS + 2];
    } *own = arena_allocate(recon->dbrc->arena, sizeof *own, err);
    if (own == NULL)
        return NULL;
    own->dbd = *master;
    own->dbd.range = &own->range;
    find_range(recon, record, &own->range);
    describe(record, &own->dbd, own->sets);
    return &own->dbd;
}

bool partition_find(struct dbrc *dbrc, struct library *library, const char *name,
                    const struct dbd **dbd, struct error *err)
{
    struct recon *recon = NULL;
    struct recon_record record;
    *dbd = NULL;
    if (!recon_find(dbrc, &recon, err))
        return false;
    if (recon == NULL || !partition_get(&recon->catalog, name, &record))
        return true;
    const struct dbd *master = library_require_dbd(library, record.key.database, err);
    if (master == NULL)
        return false;
    if (!access_is_partitioned(master->access))
        return fail(err, MSG_PARTITION_UNKNOWN,
                    "RECON has %s as a partition of %s, whose DBD has ACCESS=%s" HINT
                    "use the DBD source of the HALDB",
                    name, master->name, access_name(master->access));
    *dbd = partition_describe(recon, master, &record, err);
    return *dbd != NULL;
}

bool partitions_mark_stale(struct recon *recon, const char *master, struct error *err)
{
    struct recon_record record;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_PARTITION, master, NULL);
         recon_next(&scan, &record);) {
        bool is_news = (record.flags & FLAG_INIT_NEEDED) == 0;
        record.flags |= FLAG_INIT_NEEDED;
        if (is_news && !recon_put(&recon->catalog, &record, err))
            return false;
    }
    return true;
}

bool partition_advance_reorganization(struct recon *recon, const char *name, struct error *err)
{
    struct recon_record record;
    if (!partition_get(&recon->catalog, name, &record))
        return true;
    record.link++;
    return recon_put(&recon->catalog, &record, err);
}

static bool is_spelt_alike(const struct recon_record *record, const char *one, const char *other)
{
    struct codepage pages[2];
    struct partition partition;
    bool is_alike = true;
    codepage_open_for_keys(&pages[0], one);
    codepage_open_for_keys(&pages[1], other);
    decode(record, false, &partition);
    for (size_t i = 0; i < partition.string_length && partition.high_key[i] != 0xFF; i++)
        is_alike = is_alike && pages[0].characters[partition.high_key[i]] ==
                                   pages[1].characters[partition.high_key[i]];
    return is_alike;
}

bool partitions_check_codepage(const struct recon *recon, const char *master, const char *codepage,
                               struct error *err)
{
    struct recon_record record;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_PARTITION, master, NULL);
         recon_next(&scan, &record);) {
        const char *kept = find_operand(&record, "TEXTPAGE");
        char own[CODEPAGE_NAME_SIZE] = "";
        if (kept != NULL)
            text_copy(own, smaller(sizeof own, strcspn(kept, "\n") + 1), kept);
        if (own[0] != '\0' && (record.flags & FLAG_DISABLED) == 0 && !text_equal(own, codepage) &&
            !is_spelt_alike(&record, own, codepage))
            return fail(
                err, MSG_CODEPAGE,
                "the KEYSTRNG of partition %s is text in %s, but the data is in %s" HINT
                "give its CHANGE.PART again with --codepage %s, or this step with --codepage %s",
                record.key.name, own, codepage, codepage, own);
    }
    return true;
}

bool partition_mark_loaded(struct recon *recon, const struct dbd *partition,
                           uint16_t reorganization, struct error *err)
{
    struct recon_record record;
    struct key_range range = {0};
    bool exists = recon_get(
        &recon->catalog, recon_key(RECON_PARTITION, partition->master, partition->name), &record);
    if (exists)
        find_range(recon, &record, &range);
    if (!exists || memcmp(&range, partition->range, sizeof range) != 0)
        return fail(err, MSG_PARTITION_CHANGED,
                    "partition %s has been redefined or loaded since the step began",
                    partition->name);
    record.flags &= ~(uint64_t)FLAG_INIT_NEEDED;
    record.link = reorganization;
    return recon_put(&recon->catalog, &record, err);
}
