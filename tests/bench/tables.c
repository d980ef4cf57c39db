/* Export and import, with 20 fields in each segment: text, packed, zoned and binary. */
#include <string.h>

#include "base/buffer.h"
#include "base/bytes.h"
#include "base/decimal.h"
#include "base/ebcdic.h"
#include "bench.h"

enum { FIELD_GROUPS = 5, NUMBERS_SIZE = 5 + 4 + 2 };

/* The first text is the key, and the second takes what the others leave over. */
static int text_length(int group, int key_length, int length)
{
    const int rest = length - key_length - FIELD_GROUPS * NUMBERS_SIZE;
    return group == 0 ? key_length
                      : rest / (FIELD_GROUPS - 1) + (group == 1 ? rest % (FIELD_GROUPS - 1) : 0);
}

static void write_copybook(const char *path, int key_length, int size)
{
    struct buffer source = {0};
    buffer_print(&source, "01 R.\n");
    for (int i = 0; i < FIELD_GROUPS; i++)
        buffer_print(&source,
                     "05 %s-T%d PIC X(%d).\n05 P%d PIC S9(7)V99 COMP-3.\n05 Z%d PIC 9(4).\n05 B%d "
                     "PIC S9(4) COMP.\n",
                     path, i, text_length(i, key_length, size), i, i, i);
    write_source(path, buffer_text(&source));
    buffer_free(&source);
}

static void fill(uint8_t *data, int key_length, int size, uint64_t key)
{
    static uint64_t counter;
    for (int i = 0; i < FIELD_GROUPS; i++) {
        const int length = text_length(i, key_length, size);
        const uint64_t bits = mix64(++counter);
        put_noise(data, length);
        memset(data + length - bits % 4, EBCDIC_BLANK, bits % 4);
        if (i == 0)
            put_digits(data, length, key);
        (void)decimal_to_packed((struct decimal){0, (int64_t)(bits % 2000000) - 500000},
                                data + length, 5);
        put_digits(data + length + 5, 4, bits >> 24);
        put16(data + length + 9, (bits >> 48) % 10000);
        data += length + NUMBERS_SIZE;
    }
}

#define LAYOUTS " --copybook ACCOUNT=A --copybook ENTRY=E --quiet"

void bench_tables(uint64_t size)
{
    struct unload_file *file =
        unload_begin("unload", (const char *[]){"ACCOUNT", "ENTRY"}, (const int[]){1, 2}, 2);
    uint8_t data[256];
    for (uint64_t root = 0; root < size / RECORD_IN_UNLOAD; root++) {
        for (int i = 0; i <= 9; i++) {
            fill(data, i == 0 ? 10 : 8, i == 0 ? 100 : 200, i == 0 ? 3 * root : (uint64_t)i);
            unload_add(file, i > 0, data, i == 0 ? 100 : 200);
        }
    }
    unload_end(file);
    define_ledger();
    write_copybook("A", 10, 100);
    write_copybook("E", 8, 200);
    prepare("dfsurgl0 LEDGER DFSUINPT=unload --quiet");
    race_with_dd("imsexport, CSV", "rm -rf t", "imsexport LEDGER --out t" LAYOUTS, "unload");
    race_with_dd("imsimport, CSV", "rm -f out", "imsimport LEDGER --in t DFSURGU1=out" LAYOUTS,
                 "unload");
}
