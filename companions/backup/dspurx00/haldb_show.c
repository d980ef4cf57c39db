/* What the listing of a master or a partition has beyond that of any database. */
#include "base/text.h"
#include "haldb.h"
#include "selection.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const struct operand_spec DESCRIPTION[] = {
    {"PSNAME", KEEPS_VALUE, .label = "PSNAME"},
    {"DBORG", KEEPS_VALUE, .label = "DBORG"},
    {"DSORG", KEEPS_VALUE, .label = "DSORG"},
    {0},
};

/* Those that were never given are the DBD's, and are not listed. */
static const struct operand_spec NUMBERS[] = {
    {"ANCHOR", .label = "ANCHOR"},
    {"HIBLOCK", .label = "HIGH BLOCK#"},
    {"BYTES", .label = "BYTES"},
    {"FBFF", .label = "FREE BLOCK FREQ FACTOR"},
    {"FSPF", .label = "FREE SPACE PERCENTAGE"},
    {0},
};

static const struct operand_spec TEXTS[] = {
    {"RANDOMZR", KEEPS_VALUE, .label = "RANDOMIZER"},
    {"BLOCKSZE", KEEPS_VALUE, .label = "BLOCK SIZE"},
    {0},
};

static void show_kept_number(struct sheet *sheet, const struct recon_record *record,
                             const char *keyword, const char *label)
{
    struct kept_operand kept;
    if (kept_operand_find(record->operands, keyword, &kept))
        show_number(sheet, label, strtoull(kept.value, NULL, 10));
}

static void show_id(struct sheet *sheet, const char *label, uint64_t id)
{
    char digits[24] = "";
    text_append(digits, sizeof digits, "%05" PRIu64, id);
    show_text(sheet, label, digits);
}

/* Those before and after it among the enabled ones. */
static void show_neighbors(struct sheet *sheet, const struct recon_record *partition)
{
    struct recon_scan scan =
        recon_scan(sheet->session->catalog, RECON_PARTITION, partition->key.database, NULL);
    struct recon_record previous = {0};
    struct recon_record next = {0};
    for (struct recon_record other; !is_disabled(partition) && recon_next(&scan, &other);) {
        int order = is_disabled(&other) ? 0 : partitions_compare(&other, partition);
        if (order < 0 && (previous.size == 0 || partitions_compare(&other, &previous) > 0))
            previous = other;
        if (order > 0 && (next.size == 0 || partitions_compare(&other, &next) < 0))
            next = other;
    }
    show_text(sheet, "PREVIOUS PARTITION", previous.key.name);
    show_text(sheet, "NEXT PARTITION", next.key.name);
    show_break(sheet);
}

/* In characters too, if it has any to show before its padding. */
static void show_high_key(struct sheet *sheet, const struct recon_record *partition)
{
    const bool has_exit = master_has_exit(sheet->session->catalog, partition->key.database);
    uint8_t key[MAX_SELECTION_STRING];
    size_t length = 0;
    struct kept_operand kept;
    char name[CODEPAGE_NAME_SIZE] = DEFAULT_CODEPAGE;
    struct codepage codepage;
    (void)text_to_bytes(partition->members, key, sizeof key, &length);
    show_number(sheet, "KEY LENGTH", length);
    while (length > 0 && key[length - 1] == 0xFF)
        length--;
    if (kept_operand_find(partition->operands, "CODEPAGE", &kept))
        text_copy(name, smaller(kept.length + 1, sizeof name), kept.value);
    codepage_open_for_keys(&codepage, name);
    const struct key_text text = codepage_format_key(&codepage, key, length);
    if (length > 0 && text.text[0] == 'C')
        show_text(sheet, has_exit ? "SELECTION STRING" : "HIGH KEY", text.text);
    show_text(sheet, has_exit ? "SELECTION STRING HEX" : "HIGH KEY HEX", partition->members);
    show_break(sheet);
}

static void show_partition(struct sheet *sheet, const struct recon_record *partition)
{
    show_text(sheet, "MASTER DB", partition->key.database);
    show_id(sheet, "PARTITION ID", partition->size);
    show_text(sheet, "DSN PREFIX", partition->path);
    show_break(sheet);
    show_neighbors(sheet, partition);
    show_high_key(sheet, partition);
    for (const struct operand_spec *spec = NUMBERS; spec->keywords != NULL; spec++)
        show_kept_number(sheet, partition, spec->keywords, spec->label);
    show_kept(sheet, partition, TEXTS);
    show_yes_no(sheet, "PARTITION INIT NEEDED", (partition->flags & FLAG_INIT_NEEDED) != 0);
    show_yes_no(sheet, "PARTITION DISABLED", is_disabled(partition));
    show_break(sheet);
}

void haldb_show(struct sheet *sheet, const struct recon_record *database)
{
    const struct catalog *catalog = sheet->session->catalog;
    struct recon_record partition;
    if (is_master(database)) {
        show_id(sheet, "CURRENT PARTITION ID", database->size);
        show_number(sheet, "PARTITIONS",
                    count_records(catalog, RECON_PARTITION, database->key.database, NULL));
        show_kept_number(sheet, database, "GROUPS", "DATA SET GROUP MEMBERS");
        show_kept(sheet, database, DESCRIPTION);
    } else if (partition_get(catalog, database->key.database, &partition)) {
        show_partition(sheet, &partition);
    }
}
