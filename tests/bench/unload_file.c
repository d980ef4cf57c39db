#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/ebcdic.h"
#include "bench.h"

enum { MOST_TYPES = 255, TYPE_ENTRY = 40, PREFIX = 35 };

struct unload_file {
    FILE *stream;
    int type_count;
    uint8_t table[8 + MOST_TYPES * TYPE_ENTRY];
    uint32_t counts[MOST_TYPES];
};

static void write_table(struct unload_file *file, uint8_t kind)
{
    size_t length = 8 + (size_t)file->type_count * TYPE_ENTRY;
    put16(file->table, length);
    file->table[5] = kind;
    put16(file->table + 6, length - 8);
    for (int type = 0; type < file->type_count; type++)
        put32(file->table + 8 + type * TYPE_ENTRY + 32, file->counts[type]);
    fwrite(file->table, length, 1, file->stream);
}

struct unload_file *unload_begin(const char *path, const char *const *names, const int *levels,
                                 int type_count)
{
    struct unload_file *file = calloc(1, sizeof *file);
    FILE *stream = fopen(path, "wb");
    if (file == NULL || stream == NULL) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    *file = (struct unload_file){.stream = stream, .type_count = type_count};
    for (int type = 0; type < type_count; type++) {
        uint8_t *entry = file->table + 8 + type * TYPE_ENTRY;
        ebcdic_put_name(entry, names[type]);
        entry[36] = (uint8_t)levels[type];
        entry[37] = (uint8_t)(type + 1);
    }
    write_table(file, 0x80);
    return file;
}

void unload_add(struct unload_file *file, int type, const uint8_t *data, int length)
{
    uint8_t record[1024] = {0};
    size_t size = round_up(4 + PREFIX + (size_t)length, 2);
    put16(record, size);
    record[4] = (uint8_t)(type + 1);
    record[5] = 0x80;
    put16(record + 6, PREFIX);
    put16(record + 8, (uint64_t)length);
    memcpy(record + 10, file->table + 8 + type * TYPE_ENTRY, NAME_LENGTH);
    memcpy(record + 4 + PREFIX, data, (size_t)length);
    fwrite(record, size, 1, file->stream);
    file->counts[type]++;
}

void unload_end(struct unload_file *file)
{
    write_table(file, 0x98);
    if (ferror(file->stream) || fclose(file->stream) != 0) {
        perror("bench: writing an unload");
        exit(EXIT_FAILURE);
    }
    free(file);
}

void put_digits(uint8_t *to, int length, uint64_t number)
{
    for (int i = length - 1; i >= 0; i--, number /= 10)
        to[i] = (uint8_t)(0xF0 + number % 10);
}

/* EBCDIC letters that no disk or file system can compress to nothing. */
void put_noise(uint8_t *to, int length)
{
    static uint64_t counter;
    uint64_t bits = 0;
    for (int i = 0; i < length; i++, bits >>= 4) {
        bits = i % 16 == 0 ? mix64(++counter) : bits;
        to[i] = (uint8_t)(0xC1 + (bits & 7) + (bits & 8) * 2);
    }
}
