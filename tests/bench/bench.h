/* The benchmark: each step against a durable copy of the same bytes, taking turns. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* `reset` and `command` are for the shell. The first is not timed, and is followed by a sync. */
struct contestant {
    const char *title;
    const char *reset;
    const char *command; /* NULL if its program is absent */
};

/* Runs a command that must succeed. */
void prepare(const char *command);
bool is_installed(const char *program);

/* BENCH_ROUNDS, or 5. */
int race_rounds(void);
/* How much a turn writes. */
void race_expect_size(uint64_t size);
/* Prints a row for each of the field: the medians, their ratio, and the peak memory. */
void race(struct contestant yardstick, const struct contestant *field, size_t count);
struct contestant dd_of(const char *file);
void race_with_dd(const char *title, const char *reset, const char *command, const char *file);

/* Never freed. */
const char *text(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* These end the run on a failure. */
FILE *opened(FILE *stream, const char *name);
void check_closed(int result);
void write_source(const char *path, const char *source);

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
/* `organization` follows ACCESS=, and has the data sets. */
void define_like_ledger(const char *name, const char *organization);
/* READER and UPDATER. */
void define_ledger_psbs(void);

enum { ACCOUNT = 100, ENTRY = 200, NUMBER = 10, SERIAL = 8 };
/* `entry` is NULL for the account itself. */
typedef void ledger_handler(FILE *to, const uint8_t *account, const uint8_t *entry);
void read_ledger(FILE *to, ledger_handler *handler);

#define ACCOUNT_COLUMNS "number BLOB, data BLOB"
#define ENTRY_COLUMNS "number BLOB, serial BLOB, data BLOB"
/* Makes ledger.db from the unload. */
void load_sqlite(void);
/* Gives the command's standard input, for pclose. */
FILE *start_command(const char *command);
void put_blob(FILE *sql, const uint8_t *bytes, size_t length, const char *after);
void put_row(FILE *sql, const char *table, const uint8_t *account, const uint8_t *entry);

/* The groups of rows. `size` is that of the unload, in bytes. */
void bench_reorganization(uint64_t size);
void bench_organizations(uint64_t size);
void bench_peers(uint64_t size);
void bench_scattered(uint64_t size);
void bench_related(uint64_t size);
void bench_shapes(uint64_t size);
void bench_cold(uint64_t size);
void bench_tiny(uint64_t size);
void bench_resolution(uint64_t size);
void bench_backup(uint64_t size);
void bench_calls(uint64_t size);
void bench_fastpath(uint64_t size);
void bench_haldb(uint64_t size);
void bench_tables(uint64_t size);

#endif
