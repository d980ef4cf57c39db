#include "partitions.h"

#include "base/text.h"
#include "data_sets.h"
#include "files.h"
#include "groups.h"
#include "ranges.h"
#include "recon/former.h"
#include "recon/partitions.h"
#include "recon/setbacks.h"
#include "records.h"
#include "selection.h"
#include "step/step.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { INITIAL_BLOCK_SIZE = 4096, LARGEST_BLOCK = 32768, LARGEST_COUNT = (1 << 24) - 1 };

static const struct operand_spec NAME[] = {
    {"DBD", .use = TAKES_VALUE}, {"PART", .use = TAKES_VALUE}, {0}};

static const struct operand_spec SETTINGS[] = {
    {"DSNPREFX", .use = TAKES_VALUE},
    {"KEYSTRNG", .use = TAKES_VALUE},
    {"RANDOMZR", .use = TAKES_VALUE},
    {"ANCHOR", .use = TAKES_VALUE},
    {"HIBLOCK", .use = TAKES_VALUE},
    {"BYTES", .use = TAKES_VALUE},
    {"FBFF", .use = TAKES_VALUE},
    {"FSPF", .use = TAKES_VALUE},
    {"BLOCKSZE", .use = TAKES_LIST},
    {"ENABLE DISABLE", .use = TAKES_WORD},
    {"ALTERSZ NOALTRSZ", IS_REFUSED,
     .reason = "there is no online alter; unload, change BLOCKSZE, and reload"},
    {0},
};

/* A partition while it is made or changed. */
struct partition_edit {
    struct session *session;
    struct command *command;
    struct recon_record master;
    const struct dbd *dbd;
    struct recon_record partition;
    const char *cause; /* why it must be initialized again, or NULL */
};

const struct dbd *master_find_dbd(struct session *session, const char *name, struct error *err)
{
    if (session->library == NULL)
        session->library = library_open(&session->step->dds, &session->step->sink, err);
    const struct dbd *dbd =
        session->library != NULL ? library_require_dbd(session->library, name, err) : NULL;
    if (dbd == NULL)
        return NULL;
    if (!access_is_partitioned(dbd->access))
        error_set(err, MSG_COMMAND_CONFLICT,
                  "%s is %s, which is no HALDB" HINT
                  "TYPHALDB is for PHDAM, PHIDAM and PSINDEX; dbdgen --to-haldb converts a DBD",
                  name, access_name(dbd->access));
    else if (segment_key_length(dbd->by_code[1]) == 0)
        error_set(err, MSG_COMMAND_CONFLICT,
                  "the root of %s has no key to choose a partition by" HINT "give it a SEQ field",
                  name);
    else
        return dbd;
    return NULL;
}

static bool select_master(struct partition_edit *edit, struct error *err)
{
    const char *name = edit->master.key.database;
    if (!select_database(edit->session, edit->command, &edit->master, err))
        return false;
    if (is_partition(&edit->master))
        return fail(err, MSG_COMMAND_CONFLICT, "%s is a partition" HINT "give DBD(%s) PART(%s)",
                    name, edit->master.members, name);
    if (!is_master(&edit->master))
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s is not registered as a HALDB" HINT
                    "if it is one, give DELETE.DB, and INIT.DB DBD(%s) TYPHALDB",
                    name, name);
    edit->partition.key = recon_key(RECON_PARTITION, name, "");
    return command_name(edit->command, "PART", edit->partition.key.name, err);
}

static bool select_partition(struct partition_edit *edit, struct error *err)
{
    const struct recon_key *key = &edit->partition.key;
    return select_master(edit, err) &&
           (recon_get(edit->session->catalog, *key, &edit->partition) ||
            fail(err, MSG_RECORD_MISSING,
                 "%s has no partition %s" HINT "LIST.DB DBD(%s) shows those that it has",
                 key->database, key->name, key->database));
}

/* Stores an attribute, and notes whether that changes the layout. `initial` is its default. */
static bool set_attribute(struct partition_edit *edit, const char *keyword, const char *value,
                          const char *initial, struct error *err)
{
    struct kept_operand old;
    if (!kept_operand_find(edit->partition.operands, keyword, &old))
        old = (struct kept_operand){.value = initial, .length = strlen(initial)};
    if (text_find_word("RANDOMZR ANCHOR HIBLOCK BLOCKSZE", keyword) >= 0 &&
        (old.length != strlen(value) || memcmp(old.value, value, old.length) != 0))
        edit->cause = "its blocks are to be laid out differently";
    return command_keep(edit->command, keyword, value, &edit->partition, err);
}

static bool read_number(struct partition_edit *edit, const char *keyword, uint32_t least,
                        uint32_t most, uint32_t initial, struct error *err)
{
    uint64_t number = 0;
    char texts[2][16] = {"", ""};
    if (!command_has(edit->command, keyword))
        return true;
    if (!command_number(edit->command, keyword, least, most, &number, err))
        return false;
    if (number == 1 && text_equal(keyword, "FBFF"))
        return fail_at(err, command_value(edit->command, keyword)->place, MSG_SYNTAX,
                       "FBFF(1) would leave every block free" HINT "give 0, or from 2 to 100");
    text_append(texts[0], sizeof texts[0], "%" PRIu64, number);
    text_append(texts[1], sizeof texts[1], "%" PRIu32, initial);
    return set_attribute(edit, keyword, texts[0], texts[1], err);
}

/* BLOCKSZE has a size for each data set group. A group whose item is empty keeps its size. */
static bool read_block_sizes(struct partition_edit *edit, struct error *err)
{
    const struct value *sizes = command_value(edit->command, "BLOCKSZE");
    char texts[2][MAX_DATA_SET_GROUPS * 12] = {"", ""};
    struct kept_operand old;
    if (!command_has(edit->command, "BLOCKSZE"))
        return true;
    const size_t groups = larger(edit->dbd->group_count, 1);
    const char *next =
        kept_operand_find(edit->partition.operands, "BLOCKSZE", &old) ? old.value : "";
    if (!value_check_count(sizes, "BLOCKSZE", groups, err))
        return false;
    for (size_t i = 0; i < groups; i++) {
        char *end = NULL;
        uint32_t size = INITIAL_BLOCK_SIZE;
        if (isdigit((unsigned char)*next)) {
            size = (uint32_t)strtoul(next, &end, 10);
            next = end + (*end == ',');
        }
        if (!value_number(value_item(sizes, i), "BLOCKSZE", 2, LARGEST_BLOCK, &size, err))
            return false;
        text_append(texts[0], sizeof texts[0], "%s%" PRIu32, i > 0 ? "," : "", size);
        text_append(texts[1], sizeof texts[1], "%s%d", i > 0 ? "," : "", INITIAL_BLOCK_SIZE);
    }
    return set_attribute(edit, "BLOCKSZE", texts[0], texts[1], err);
}

static bool read_attributes(struct partition_edit *edit, struct error *err)
{
    const struct dbd *dbd = edit->dbd;
    const struct dbd_randomizer *randomizer = &dbd->randomizer;
    const char *unsuited = command_find(
        edit->command, dbd->access == ACCESS_PHDAM    ? ""
                       : dbd->access == ACCESS_PHIDAM ? "RANDOMZR ANCHOR HIBLOCK BYTES"
                                                      : "RANDOMZR ANCHOR HIBLOCK BYTES FBFF FSPF");
    char name[NAME_SIZE] = "";
    if (unsuited != NULL)
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s does not suit %s, which is %s" HINT "leave it out", unsuited, dbd->name,
                    access_name(dbd->access));
    return command_name(edit->command, "RANDOMZR", name, err) &&
           (name[0] == '\0' || set_attribute(edit, "RANDOMZR", name, randomizer->name, err)) &&
           read_number(edit, "ANCHOR", 1, 255, randomizer->anchors_per_block, err) &&
           read_number(edit, "HIBLOCK", 0, LARGEST_COUNT, randomizer->blocks, err) &&
           read_number(edit, "BYTES", 0, LARGEST_COUNT, randomizer->byte_limit, err) &&
           read_number(edit, "FBFF", 0, 100, 0, err) && read_number(edit, "FSPF", 0, 99, 0, err) &&
           read_block_sizes(edit, err);
}

static bool read_definition(struct partition_edit *edit, struct error *err)
{
    struct command *command = edit->command;
    struct recon_record *partition = &edit->partition;
    if (command_has(command, "DISABLE"))
        partition->flags |= FLAG_DISABLED;
    if (command_has(command, "ENABLE"))
        partition->flags &= ~(uint64_t)FLAG_DISABLED;
    edit->dbd = master_find_dbd(edit->session, edit->master.key.database, err);
    return edit->dbd != NULL &&
           command_path(command, command_value(command, "DSNPREFX"), &partition->path, err) &&
           (partition->path[0] != '\0' ||
            fail(err, MSG_SYNTAX, "the value of DSNPREFX is empty")) &&
           (!command_has(command, "KEYSTRNG") ||
            range_read_key(edit->session, command, edit->dbd, partition, err)) &&
           read_attributes(edit, err);
}

static bool store_data_set(struct partition_edit *edit, struct recon_record *data_set,
                           struct error *err)
{
    const struct recon_record *partition = &edit->partition;
    const char letter = data_set->key.name[strlen(partition->key.name)];
    if (command_has(edit->command, "DSNPREFX")) {
        data_set->path = partition_dsn(&edit->command->arena, partition, letter, err);
        if (data_set->path == NULL || !files_claim(edit->session, data_set, err))
            return false;
    }
    return data_set_store(edit->session, edit->command, data_set, err);
}

static bool create_data_sets(struct partition_edit *edit, struct error *err)
{
    const char *name = edit->partition.key.name;
    const struct dbd *dbd = edit->dbd;
    const struct partition_letters letters = partition_letters(dbd);
    for (size_t i = 0; letters.text[i] != '\0'; i++) {
        const char letter = letters.text[i];
        struct recon_record data_set = {.key = recon_key(RECON_DATA_SET, name, name),
                                        .flags = FLAG_COPY_RECOMMENDED,
                                        .most_kept = 2};
        text_append(data_set.key.name, sizeof data_set.key.name, "%c", letter);
        data_set.operands = arena_print(
            &edit->command->arena, err, "DSID=%03zu\nDBORG=%s\nDSORG=%s\n", i + 1,
            letter == 'X' || letter == 'L' ? "INDEX" : access_name(dbd->access),
            letter != 'X' && letter != 'L' && dbd->access_method != NULL ? dbd->access_method
                                                                         : "VSAM");
        if (data_set.operands == NULL || !store_data_set(edit, &data_set, err))
            return false;
    }
    return true;
}

static bool check_name_and_limits(const struct partition_edit *edit, struct error *err)
{
    const struct catalog *catalog = edit->session->catalog;
    const char *master = edit->master.key.database;
    const char *name = edit->partition.key.name;
    struct recon_record other;
    const struct dbd *namesake = NULL;
    if (strlen(name) == NAME_LENGTH || isdigit((unsigned char)name[0]))
        return fail_at(
            err, command_value(edit->command, "PART")->place, MSG_SYNTAX,
            "%s cannot be the name of a partition" HINT
            "give up to 7 characters, the first no digit; a letter is added for each DD name",
            name);
    if (recon_get(catalog, recon_key(RECON_DATABASE, name, ""), &other))
        return fail(err, MSG_RECORD_EXISTS, "%s is already registered as a %s%s", name,
                    is_partition(&other) ? "partition of " : "database", other.members);
    if (!library_find_dbd(edit->session->library, name, &namesake, err))
        return false;
    if (namesake != NULL)
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s is the name of a DBD" HINT "give the partition a name of its own", name);
    if (count_records(catalog, RECON_PARTITION, master, NULL) >= MAX_PARTITIONS)
        return fail(err, MSG_PARTITION_LIMIT, "%s already has %d partitions, the most that it can",
                    master, MAX_PARTITIONS);
    return edit->master.size < LAST_PARTITION_ID ||
           fail(err, MSG_PARTITION_LIMIT,
                "%s has used all %d partition ids" HINT
                "unload it, give DELETE.DB, define it anew, and reload it",
                master, LAST_PARTITION_ID);
}

static bool create(struct session *session, struct command *command, struct error *err)
{
    struct partition_edit edit = {
        session, command,
        .partition = {.flags = FLAG_INIT_NEEDED, .path = "", .members = "", .operands = ""}};
    if (!select_master(&edit, err) || !read_definition(&edit, err) ||
        !check_name_and_limits(&edit, err))
        return false;
    if (!command_has(command, "KEYSTRNG") &&
        !master_has_exit(session->catalog, edit.master.key.database))
        return fail(err, MSG_SYNTAX,
                    "INIT.PART needs KEYSTRNG" HINT "give the partition's high key");
    edit.partition.size = ++edit.master.size;
    const struct recon_record database = {
        .key = recon_key(RECON_DATABASE, edit.partition.key.name, ""),
        .flags = (edit.master.flags & ~(uint64_t)FLAG_PARTITIONED) | FLAG_PARTITION,
        .members = edit.master.key.database,
        .operands = edit.master.operands};
    return recon_put(session->catalog, &edit.master, err) &&
           recon_put(session->catalog, &database, err) && create_data_sets(&edit, err) &&
           range_move(session, NULL, &edit.partition, err) &&
           recon_put(session->catalog, &edit.partition, err);
}

bool partition_note_setback(struct session *session, const struct recon_record *partition,
                            struct error *err)
{
    const struct unit unit = unit_of_record(partition);
    return partition->link == 0 ||
           setback_add(session->recon, &unit, NULL, &(struct data_state){0}, err);
}

static bool change(struct session *session, struct command *command, struct error *err)
{
    struct partition_edit edit = {session, command, .cause = NULL};
    struct recon_record *partition = &edit.partition;
    if (!select_partition(&edit, err))
        return false;
    const struct recon_record before = *partition;
    if (!read_definition(&edit, err))
        return false;
    if (!text_equal(before.path, partition->path)) {
        edit.cause = "its data sets have other names (to keep them, move them and give NOPINIT)";
        if (!former_add(session->recon, &before, err))
            return false;
    }
    if (!text_equal(before.members, partition->members) ||
        (is_disabled(&before) && !is_disabled(partition))) {
        edit.cause = "its key range changes";
        partition->time = clock_now();
    }
    if ((edit.cause != NULL || before.flags != partition->flags) &&
        !partition_check_idle(session, partition->key.name, err))
        return false;
    struct recon_scan scan =
        recon_scan(session->catalog, RECON_DATA_SET, partition->key.name, NULL);
    for (struct recon_record data_set; recon_next(&scan, &data_set);)
        if (!store_data_set(&edit, &data_set, err))
            return false;
    if (!range_move(session, &before, partition, err) ||
        (is_disabled(&before) != is_disabled(partition) &&
         !partition_note_setback(session, partition, err)) ||
        (!is_disabled(&before) && is_disabled(partition) &&
         !partition_warn_of_data(session, partition->key.name, "disabled", err)))
        return false;
    if (edit.cause != NULL)
        partition_require_init(session, partition, edit.cause);
    return recon_put(session->catalog, partition, err);
}

bool partition_remove(struct session *session, const struct recon_record *partition,
                      struct error *err)
{
    const char *name = partition->key.name;
    return partition_check_idle(session, name, err) &&
           delete_records(session->catalog, 0, name, NULL, err) &&
           recon_delete(session->catalog, partition->key, err) &&
           groups_note_deletion(session, recon_key(RECON_DATABASE, name, ""), err);
}

static bool erase(struct session *session, struct command *command, struct error *err)
{
    struct partition_edit edit = {session, command, .cause = NULL};
    return select_partition(&edit, err) &&
           partition_check_idle(session, edit.partition.key.name, err) &&
           range_move(session, &edit.partition, NULL, err) &&
           partition_warn_of_data(session, edit.partition.key.name, "deleted", err) &&
           partition_note_setback(session, &edit.partition, err) &&
           (edit.partition.link == 0 || former_add(session->recon, &edit.partition, err)) &&
           partition_remove(session, &edit.partition, err);
}

const struct command_spec PARTITION_COMMANDS[] = {
    {"INIT.PART", CHANGES_RECON, create, "DBD PART DSNPREFX",
     .operands = {NAME, SETTINGS, DATA_SET_SETTINGS}},
    {"CHANGE.PART", CHANGES_RECON, change, "DBD PART",
     .operands = {NAME, SETTINGS, DATA_SET_SETTINGS}},
    {"DELETE.PART", CHANGES_RECON, erase, "DBD PART", .operands = {NAME}},
    {0},
};
