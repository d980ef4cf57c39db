#include "export.h"

#include "base/text.h"
#include "ranges.h"
#include "recon/partitions.h"
#include "records.h"

#include <inttypes.h>
#include <string.h>

#define CONTINUATION " -\n         "

static void add_quoted(struct buffer *deck, const char *keyword, const char *text, size_t length)
{
    buffer_print(deck, " %s('", keyword);
    for (size_t i = 0; i < length; i++)
        buffer_add(deck, text[i] == '\'' ? "''" : text + i, text[i] == '\'' ? 2 : 1);
    buffer_add_text(deck, "')");
}

/* Writes each of the blank-separated keywords that the record has as a kept operand. */
static void add_kept(struct buffer *deck, const struct recon_record *record, const char *keywords,
                     bool is_quoted)
{
    struct kept_operand kept;
    for (const char *rest = record->operands; kept_operand_find(rest, keywords, &kept);
         rest = kept.value + kept.length) {
        if (is_quoted)
            add_quoted(deck, kept.keyword, kept.value, kept.length);
        else
            buffer_print(deck, " %s(%.*s)", kept.keyword, (int)kept.length, kept.value);
    }
}

static void add_settings(struct buffer *deck, const struct recon_record *data_set)
{
    buffer_print(deck, " GENMAX(%" PRIu64 ") RECOVPD(%" PRIu64 ") %s", data_set->most_kept,
                 data_set->days_kept, (data_set->flags & FLAG_REUSE) != 0 ? "REUSE" : "NOREUSE");
    add_kept(deck, data_set, "DEFLTJCL ICJCL OICJCL RECOVJCL RECVJCL", true);
}

/*
 * If all the partition's data sets have the same settings, they are added to the INIT.PART that is
 * being written. Otherwise each data set gets a CHANGE.DBDS.
 */
static void add_data_sets(struct buffer *deck, const struct catalog *catalog, const char *partition)
{
    const struct recon_scan start = recon_scan(catalog, RECON_DATA_SET, partition, NULL);
    struct buffer first = {0};
    struct buffer other = {0};
    struct recon_record data_set;
    bool are_alike = true;
    for (struct recon_scan scan = start; are_alike && recon_next(&scan, &data_set);) {
        buffer_truncate(&other, 0);
        add_settings(&other, &data_set);
        if (first.length == 0)
            buffer_add_text(&first, buffer_text(&other));
        are_alike = text_equal(buffer_text(&first), buffer_text(&other));
    }
    if (are_alike)
        buffer_add_text(deck, buffer_text(&first));
    for (struct recon_scan scan = start; !are_alike && recon_next(&scan, &data_set);) {
        buffer_print(deck, "\nCHANGE.DBDS DBD(%s) DDN(%s)", partition, data_set.key.name);
        add_settings(deck, &data_set);
    }
    buffer_add_text(deck, "\n");
    deck->failed |= first.failed || other.failed;
    buffer_free(&first);
    buffer_free(&other);
}

static void add_partition(struct buffer *deck, const struct catalog *catalog,
                          const struct recon_record *partition)
{
    buffer_print(deck, "INIT.PART DBD(%s) PART(%s)", partition->key.database, partition->key.name);
    add_quoted(deck, "DSNPREFX", partition->path, strlen(partition->path));
    buffer_print(deck, "%s" CONTINUATION, is_disabled(partition) ? " DISABLE" : "");
    if (partition->members[0] != '\0')
        buffer_print(deck, " KEYSTRNG(X'%s')", partition->members);
    add_kept(deck, partition, "RANDOMZR ANCHOR HIBLOCK BYTES FBFF FSPF BLOCKSZE", false);
    add_data_sets(deck, catalog, partition->key.name);
}

static void skip_ids(struct buffer *deck, const char *master, uint64_t last_given, uint64_t wanted)
{
    if (wanted > last_given)
        buffer_print(deck, "CHANGE.DB DBD(%s) LASTID(%" PRIu64 ")\n", master, wanted);
}

bool haldb_export(struct session *session, struct command *command,
                  const struct recon_record *master, struct error *err)
{
    struct buffer *deck = &session->export.content;
    const char *name = master->key.database;
    struct partition_list list;
    uint64_t last_id = 0;
    char exit_name[NAME_SIZE];
    char selection[32] = "";
    partitions_find_exit(session->catalog, name, exit_name);
    text_append(selection, sizeof selection, exit_name[0] != '\0' ? "PARTSEL(%s)" : "HIKEY%s",
                exit_name);
    if (!is_master(master))
        return fail(err, MSG_COMMAND_CONFLICT,
                    "EXPORT is for a HALDB master, and %s is none" HINT
                    "LIST.DB TYPHALDB shows the masters",
                    name);
    if (!session_open_output(session, "EXPORT", &session->export, err) ||
        !partitions_gather(session->catalog, name, BY_ID, &command->arena, &list, err))
        return false;
    buffer_print(deck,
                 "* If the data sets already hold the data, add CHANGE.DB DBD(%s) NOPINIT.\n"
                 "INIT.DB DBD(%s) TYPHALDB %s %s %s",
                 name, name, selection,
                 (master->flags & FLAG_NONRECOVERABLE) != 0 ? "NONRECOV" : "RECOVABL",
                 (master->flags & FLAG_NO_COPY_REQUIRED) != 0 ? "NOICREQ" : "ICREQ");
    add_kept(deck, master, "SHARELVL", false);
    add_kept(deck, master, "GSGNAME", true);
    buffer_add_text(deck, "\n");
    for (size_t i = 0; i < list.count; i++) {
        skip_ids(deck, name, last_id, list.records[i].size - 1);
        add_partition(deck, session->catalog, &list.records[i]);
        last_id = list.records[i].size;
    }
    skip_ids(deck, name, last_id, master->size);
    return buffer_check(deck, err);
}
