#include "haldb_show.h"

#include "base/codepage.h"
#include "base/text.h"
#include "ranges.h"
#include "recon/partitions.h"
#include "records.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const struct operand_spec DESCRIPTION[] = {
    {"PSNAME", KEEPS_VALUE, .label = "PSNAME"},
    {"DBORG", KEEPS_VALUE, .label = "DBORG"},
    {"DSORG", KEEPS_VALUE, .label = "DSORG"},
    {0},
};

/* An attribute that was never given takes its value from the DBD, and is not listed. */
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

static void show_kept_number(struct record_printer *printer, const struct recon_record *record,
                             const char *keyword, const char *label)
{
    struct kept_operand kept;
    if (kept_operand_find(record->operands, keyword, &kept))
        show_number(printer, label, strtoull(kept.value, NULL, 10));
}

static void show_id(struct record_printer *printer, const char *label, uint64_t id)
{
    char digits[24] = "";
    text_append(digits, sizeof digits, "%05" PRIu64, id);
    show_text(printer, label, digits);
}

/* Shows the enabled partitions before and after this one in key order. */
static void show_neighbors(struct record_printer *printer, const struct recon_record *partition)
{
    struct recon_scan scan =
        recon_scan(printer->session->catalog, RECON_PARTITION, partition->key.database, NULL);
    struct recon_record previous = {0};
    struct recon_record next = {0};
    for (struct recon_record other; !is_disabled(partition) && recon_next(&scan, &other);) {
        int order = is_disabled(&other) ? 0 : partitions_compare(&other, partition);
        if (order < 0 && (previous.size == 0 || partitions_compare(&other, &previous) > 0))
            previous = other;
        if (order > 0 && (next.size == 0 || partitions_compare(&other, &next) < 0))
            next = other;
    }
    show_text(printer, "PREVIOUS PARTITION", previous.key.name);
    show_text(printer, "NEXT PARTITION", next.key.name);
    show_break(printer);
}

/* Shows the key in hexadecimal, and also as text if it is printable without its X'FF' padding. */
static void show_high_key(struct record_printer *printer, const struct recon_record *partition)
{
    const bool has_exit = master_has_exit(printer->session->catalog, partition->key.database);
    uint8_t key[MAX_SELECTION_STRING];
    size_t length = 0;
    struct kept_operand kept;
    char name[CODEPAGE_NAME_SIZE] = DEFAULT_CODEPAGE;
    struct codepage codepage;
    (void)text_to_bytes(partition->members, key, sizeof key, &length);
    show_number(printer, "KEY LENGTH", length);
    while (length > 0 && key[length - 1] == 0xFF)
        length--;
    if (kept_operand_find(partition->operands, "CODEPAGE", &kept))
        text_copy(name, smaller(kept.length + 1, sizeof name), kept.value);
    codepage_open_for_keys(&codepage, name);
    const struct key_text text = codepage_format_key(&codepage, key, length);
    if (length > 0 && text.text[0] == 'C')
        show_text(printer, has_exit ? "SELECTION STRING" : "HIGH KEY", text.text);
    show_text(printer, has_exit ? "SELECTION STRING HEX" : "HIGH KEY HEX", partition->members);
    show_break(printer);
}

static void show_partition(struct record_printer *printer, const struct recon_record *partition)
{
    show_text(printer, "MASTER DB", partition->key.database);
    show_id(printer, "PARTITION ID", partition->size);
    show_text(printer, "DSN PREFIX", partition->path);
    show_break(printer);
    show_neighbors(printer, partition);
    show_high_key(printer, partition);
    for (const struct operand_spec *spec = NUMBERS; spec->keywords != NULL; spec++)
        show_kept_number(printer, partition, spec->keywords, spec->label);
    show_kept(printer, partition, TEXTS);
    show_yes_no(printer, "PARTITION INIT NEEDED", (partition->flags & FLAG_INIT_NEEDED) != 0);
    show_yes_no(printer, "PARTITION DISABLED", is_disabled(partition));
    show_break(printer);
}

void haldb_show(struct record_printer *printer, const struct recon_record *database)
{
    const struct catalog *catalog = printer->session->catalog;
    struct recon_record partition;
    if (is_master(database)) {
        show_id(printer, "CURRENT PARTITION ID", database->size);
        show_number(printer, "PARTITIONS",
                    count_records(catalog, RECON_PARTITION, database->key.database, NULL));
        show_kept_number(printer, database, "GROUPS", "DATA SET GROUP MEMBERS");
        show_kept(printer, database, DESCRIPTION);
    } else if (partition_get(catalog, database->key.database, &partition)) {
        show_partition(printer, &partition);
    }
}
