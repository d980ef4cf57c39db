#include "ranges.h"

#include "base/codepage.h"
#include "base/text.h"
#include "fastpath/constant.h"
#include "io/lock.h"
#include "recon/partitions.h"
#include "records.h"
#include "step/step.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static bool encode_key(const struct command *command, const struct codepage *codepage,
                       struct constant *key, struct error *err)
{
    const struct value *value = value_unwrap(command_value(command, "KEYSTRNG"));
    if (command->may_hide_tab && strchr(value->text, ' ') != NULL)
        return fail_at(err, value->place, MSG_SYNTAX,
                       "on a line with tabs, a blank in a key cannot be told from a tab" HINT
                       "write the line without tabs");
    if (constant_kind(value) != CONSTANT_NONE)
        return constant_encode(value, "KEYSTRNG", codepage, key, err);
    if (!value->is_quoted && strpbrk(value->text, "abcdefghijklmnopqrstuvwxyz") != NULL)
        return fail_at(err, value->place, MSG_SYNTAX,
                       "a key with lower-case letters needs quotes" HINT
                       "code KEYSTRNG('%s'), or use capitals",
                       value->text);
    if (!codepage_encode(codepage, value->text, key->bytes, sizeof key->bytes, &key->length, err)) {
        error_at(err, value->place);
        return false;
    }
    return key->length > 0 ||
           fail_at(err, value->place, MSG_SYNTAX, "the value of KEYSTRNG is empty");
}

bool range_read_key(const struct session *session, struct command *command, const struct dbd *dbd,
                    struct recon_record *partition, struct error *err)
{
    const bool has_exit = master_has_exit(session->catalog, dbd->name);
    size_t length = has_exit ? MAX_SELECTION_STRING : segment_key_length(dbd->by_code[1]);
    struct codepage codepage;
    struct constant key;
    if (!codepage_choose(&session->step->env.codepages, NULL, dbd->encoding, &codepage, err) ||
        !encode_key(command, &codepage, &key, err))
        return false;
    if (key.length > length)
        return fail_at(err, command_value(command, "KEYSTRNG")->place, MSG_PARTITION_KEY,
                       "KEYSTRNG has %zu bytes, but %s of %s has %zu" HINT "shorten it", key.length,
                       has_exit ? "the longest selection string" : "the root key", dbd->name,
                       length);
    length = has_exit ? key.length : length;
    char *digits = arena_allocate(&command->arena, 2 * length + 1, err);
    if (digits == NULL)
        return false;
    for (size_t i = 0; i < length; i++)
        text_append(digits + 2 * i, 3, "%02X", i < key.length ? key.bytes[i] : 0xFFU);
    partition->members = digits;
    enum constant_kind kind = constant_kind(value_unwrap(command_value(command, "KEYSTRNG")));
    return command_keep(command, "CODEPAGE", codepage.name, partition, err) &&
           command_keep(command, "TEXTPAGE",
                        kind == CONSTANT_NONE || kind == CONSTANT_CHARACTERS ? codepage.name : "",
                        partition, err);
}

bool partition_check_idle(const struct session *session, const char *name, struct error *err)
{
    struct recon_scan scan = recon_scan(session->catalog, RECON_DATA_SET, name, NULL);
    struct path path;
    for (struct recon_record data_set; recon_next(&scan, &data_set);) {
        if (!recon_resolve(session->recon, data_set.path, &path, err))
            return false;
        if (lock_is_held(path.text))
            return fail(err, MSG_COMMAND_CONFLICT,
                        "partition %s is in use" HINT
                        "give the command again when that job has ended",
                        name);
    }
    return true;
}

bool partition_warn_of_data(const struct session *session, const char *name, const char *fate,
                            struct error *err)
{
    struct recon_scan scan = recon_scan(session->catalog, RECON_DATA_SET, name, NULL);
    struct recon_record data_set;
    struct path path;
    struct header header;
    if (!recon_next(&scan, &data_set))
        return true;
    if (!recon_resolve(session->recon, data_set.path, &path, err))
        return false;
    if (header_peek(path.text, &header) && !header_is_empty(&header))
        step_say(session->step, MSG_PARTITION_HAS_DATA,
                 "partition %s is %s, and its records with it; they are still in %s" HINT "%s",
                 name, fate, data_set.path,
                 text_equal(fate, "deleted")
                     ? "imsreorg, with the HALDB's name, moves them to the partitions that remain"
                     : "to keep them in the HALDB, enable it, and delete it instead");
    return true;
}

void partition_require_init(const struct session *session, struct recon_record *partition,
                            const char *cause)
{
    if ((partition->flags & FLAG_INIT_NEEDED) == 0)
        step_say(session->step, MSG_PARTITION_MARKED,
                 "partition %s now has PARTITION INIT NEEDED, because %s; imsreorg %s moves "
                 "its records, where initializing it discards them",
                 partition->key.name, cause, partition->key.database);
    partition->flags |= FLAG_INIT_NEEDED;
}

/* Finds the enabled partition that would own this one's keys if this one did not exist. */
static bool find_successor(const struct catalog *catalog, const struct recon_record *partition,
                           struct recon_record *successor)
{
    struct recon_scan scan = recon_scan(catalog, RECON_PARTITION, partition->key.database, NULL);
    bool is_found = false;
    for (struct recon_record other; recon_next(&scan, &other);) {
        if (is_disabled(&other) || other.size == partition->size ||
            strcmp(other.members, partition->members) < 0 ||
            (is_found && strcmp(other.members, successor->members) > 0))
            continue;
        *successor = other;
        is_found = true;
    }
    return is_found;
}

static bool has_range(const struct recon_record *partition)
{
    return partition != NULL && !is_disabled(partition);
}

/* PINIT is not set, or the next dfsupnt0 would empty partitions that had not been unloaded. */
bool range_note_reselection(struct session *session, const char *master, struct error *err)
{
    struct recon_scan scan = recon_scan(session->catalog, RECON_PARTITION, master, NULL);
    bool has_data = false;
    for (struct recon_record partition; recon_next(&scan, &partition);) {
        if (is_disabled(&partition) || (partition.flags & FLAG_INIT_NEEDED) != 0)
            continue;
        has_data = true;
        if (!partition_check_idle(session, partition.key.name, err))
            return false;
    }
    if (has_data)
        step_say(
            session->step, MSG_PARTITION_MARKED,
            "the selection exit may now look for keys of %s in other partitions than hold them" HINT
            "reload those that it affects; imscheck %s finds each such key",
            master, master);
    return true;
}

bool range_move(struct session *session, const struct recon_record *before,
                const struct recon_record *after, struct error *err)
{
    const struct recon_record *const states[] = {after, before};
    struct recon_record successors[COUNT_OF(states)];
    size_t count = 0;
    assert(before != NULL || after != NULL);
    if (has_range(before) && has_range(after) && text_equal(before->members, after->members))
        return true;
    const char *master = (after != NULL ? after : before)->key.database;
    if (master_has_exit(session->catalog, master))
        return range_note_reselection(session, master, err);
    for (size_t i = 0; i < COUNT_OF(states); i++) {
        struct recon_record *successor = &successors[count];
        if (!has_range(states[i]) || !find_successor(session->catalog, states[i], successor))
            continue;
        if (text_equal(successor->members, states[i]->members))
            return fail(err, MSG_PARTITION_KEY, "partition %s already has the high key X'%s'",
                        successor->key.name, successor->members);
        if (!partition_check_idle(session, successor->key.name, err))
            return false;
        count += count == 0 || successors[0].size != successor->size;
    }
    for (size_t i = 0; i < count; i++) {
        successors[i].time = clock_now();
        partition_require_init(session, &successors[i], "its key range changes");
        if (!recon_put(session->catalog, &successors[i], err))
            return false;
    }
    return true;
}

static int compare_ids(const void *left, const void *right)
{
    const struct recon_record *a = left;
    const struct recon_record *b = right;
    return (a->size > b->size) - (a->size < b->size);
}

int partitions_compare(const void *left, const void *right)
{
    const struct recon_record *a = left;
    const struct recon_record *b = right;
    int order = strcmp(a->members, b->members);
    return order != 0 ? order : compare_ids(a, b);
}

bool partitions_gather(const struct catalog *catalog, const char *master,
                       enum partition_order order, struct arena *arena, struct partition_list *list,
                       struct error *err)
{
    struct recon_scan scan = recon_scan(catalog, RECON_PARTITION, master, NULL);
    *list = (struct partition_list){0};
    for (struct recon_record partition; recon_next(&scan, &partition);) {
        list->records = arena_extend(arena, list->records, list->count, sizeof partition, err);
        if (list->records == NULL)
            return false;
        list->records[list->count++] = partition;
    }
    if (list->count > 0)
        qsort(list->records, list->count, sizeof *list->records,
              order == BY_ID ? compare_ids : partitions_compare);
    return true;
}
