/* The benchmark: each step against a durable copy of the same bytes, taking turns. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include <stdbool.h>
#include <stdint.h>

/* Both are shell commands. `reset` is not timed, and is followed by a sync. */
struct contestant {
    const char *reset;
    const char *command;
};

/* Runs a command that must succeed. */
void prepare(const char *command);
/* Prints a row: the medians, their ratio, and our peak memory. A yardstick may have no command. */
void race(const char *title, struct contestant ours, struct contestant yardstick,
          const char *yardstick_title);
/* The same against dd of a file. */
void race_with_dd(const char *title, const char *reset, const char *command, const char *file);

void write_source(const char *path, const char *text);

/* An unload's records, written without the product's code. */
struct unload_file;
struct unload_file *unload_begin(const char *path, const char *const *names, const int *levels,
                                 int type_count);
void unload_add(struct unload_file *file, int type, const uint8_t *data, int length);
void unload_end(struct unload_file *file);
void put_digits(uint8_t *to, int length, uint64_t number);
void put_noise(uint8_t *to, int length);

enum { RECORD_IN_UNLOAD = 140 + 9 * 240 }; /* an account and its entries */

/* Writes the file "unload" and the HIDAM database's sources, LEDGER and LEDGERX. */
void make_ledger(uint64_t size);
/* The sources alone. */
void define_ledger(void);

/* The groups of rows. `size` is that of the unload, in bytes. */
void bench_reorganization(uint64_t size);
void bench_resolution(uint64_t size);
void bench_backup(uint64_t size);
void bench_calls(uint64_t size);
void bench_fastpath(uint64_t size);
void bench_haldb(uint64_t size);
void bench_tables(uint64_t size);

#endif
