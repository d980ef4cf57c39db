/*
 * DL/I calls on LEDGER from a C program, beside the same work in SQLite. SQLite takes its keys and
 * new rows from tables in a second file, so that it parses and prints next to nothing.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "bench.h"

enum {
    CALLS = 200000,
    SEGMENTS = 10,
    NEW_ROOTS = CALLS / SEGMENTS,
    ROOTS_PER_COMMIT = 1000 / SEGMENTS
};
/* The cache is that of our default --memory. */
#define SETTINGS "PRAGMA cache_size=-262144; ATTACH 'input.db' AS input;\n"

static void write_wanted(FILE *sql, uint64_t roots)
{
    FILE *file = opened(fopen("wanted", "wb"), "wanted");
    for (uint64_t i = 1; i <= CALLS; i++) {
        uint8_t key[NUMBER + SERIAL];
        put_digits(key, NUMBER, 3 * (mix64(i) % roots));
        put_digits(key + NUMBER, SERIAL, 1 + mix64(CALLS + i) % (SEGMENTS - 1));
        fwrite(key, sizeof key, 1, file);
        fputs("INSERT INTO wanted VALUES(", sql);
        put_blob(sql, key, NUMBER, ",");
        put_blob(sql, key + NUMBER, SERIAL, ");\n");
    }
    check_closed(fclose(file));
}

/* The loaded keys are multiples of three, which leaves two free after each. */
static void write_new(FILE *sql, uint64_t roots)
{
    FILE *file = opened(fopen("new", "wb"), "new");
    uint64_t gaps = 2 * larger(roots, NEW_ROOTS);
    bool *is_taken = calloc(gaps, sizeof *is_taken);
    uint64_t draws = 0;
    if (is_taken == NULL)
        abort();
    for (int root = 0; root < NEW_ROOTS; root++) {
        uint64_t gap = 0;
        do
            gap = mix64(~++draws) % gaps;
        while (is_taken[gap]);
        is_taken[gap] = true;
        uint8_t account[ACCOUNT];
        put_noise(account, ACCOUNT);
        put_digits(account, NUMBER, gap / 2 * 3 + 1 + gap % 2);
        fwrite(account, ACCOUNT, 1, file);
        put_row(sql, "new_account", account, NULL);
        for (uint64_t serial = 1; serial < SEGMENTS; serial++) {
            uint8_t entry[ENTRY];
            put_noise(entry, ENTRY);
            put_digits(entry, SERIAL, serial);
            fwrite(entry, ENTRY, 1, file);
            put_row(sql, "new_entry", account, entry);
        }
    }
    free(is_taken);
    check_closed(fclose(file));
}

static void write_data(uint64_t roots, bool has_sqlite)
{
    FILE *sql = start_command(has_sqlite ? "sqlite3 -bail ledger.db" : "cat >/dev/null");
    fputs(SETTINGS "BEGIN;\n"
                   "CREATE TABLE input.wanted(number BLOB, serial BLOB);\n"
                   "CREATE TABLE input.new_account(" ACCOUNT_COLUMNS ");\n"
                   "CREATE TABLE input.new_entry(" ENTRY_COLUMNS ");\n",
          sql);

    write_wanted(sql, roots);
    write_new(sql, roots);
    fputs("COMMIT;\n", sql);
    check_closed(pclose(sql));
}

/* Each prints the number of segments that it handled. max() makes SQLite fetch their data. */
static void write_queries(void)
{
    write_source("GN.sql",
                 SETTINGS "SELECT count(*) / 9 * 10 FROM account a CROSS JOIN entry e ON e.number "
                          "= a.number HAVING max(a.data) NOTNULL AND max(e.data) NOTNULL;\n");
    write_source("GU.sql",
                 SETTINGS "SELECT count(*) FROM wanted w CROSS JOIN entry e ON e.number = w.number "
                          "AND e.serial = w.serial HAVING max(e.data) NOTNULL;\n");
    FILE *sql = opened(fopen("ISRT.sql", "w"), "ISRT.sql");
    fputs(SETTINGS, sql);
    for (int done = 0; done < NEW_ROOTS; done += ROOTS_PER_COMMIT)
        fprintf(sql,
                "BEGIN;\nINSERT INTO account SELECT * FROM new_account WHERE rowid > %d AND rowid "
                "<= %d;\nINSERT INTO entry SELECT * FROM new_entry WHERE rowid > %d AND rowid <= "
                "%d;\nCOMMIT;\n",
                done, done + ROOTS_PER_COMMIT, done * (SEGMENTS - 1),
                (done + ROOTS_PER_COMMIT) * (SEGMENTS - 1));
    fputs("SELECT total_changes();\n", sql);
    check_closed(fclose(sql));
}

struct workload {
    const char *title;
    const char *function;
    const char *input;
    uint64_t calls;
    bool updates;
};

static void race_workload(struct workload work, bool has_sqlite)
{
    char ours[256];
    char theirs[256];
    snprintf(ours, sizeof ours,
             "WORK=%s CALLS=%" PRIu64
             " dfsrrc00 --parm DLI,WORKLOAD,%s STEPLIB=\"$MODULES\" SYSIN=%s --quiet",
             work.function, work.calls, work.updates ? "UPDATER" : "READER", work.input);
    snprintf(theirs, sizeof theirs, "test \"$(sqlite3 -bail ledger.db <%s.sql)\" = %" PRIu64,
             work.function, work.calls);
    race(
        (struct contestant){"sqlite3", work.updates ? "cp loaded/ledger.db ." : ":",
                            has_sqlite ? theirs : NULL},
        &(struct contestant){work.title, work.updates ? "cp loaded/DATA loaded/KEYS ." : ":", ours},
        1);
}

void bench_calls(uint64_t size)
{
    uint64_t roots = size / RECORD_IN_UNLOAD;
    bool has_sqlite = is_installed("sqlite3");
    make_ledger(size);
    define_ledger_psbs();
    if (has_sqlite)
        load_sqlite();
    write_data(roots, has_sqlite);
    write_queries();
    prepare(
        "dfsurgl0 LEDGER DFSUINPT=unload --quiet; rm unload; mkdir loaded; cp DATA KEYS loaded");
    if (has_sqlite)
        prepare("cp ledger.db loaded");

    race_workload((struct workload){"GN of every segment", "GN", "DUMMY", roots * SEGMENTS, false},
                  has_sqlite);
    race_workload((struct workload){"200,000 random GUs", "GU", "wanted", CALLS, false},
                  has_sqlite);
    race_workload(
        (struct workload){"200,000 ISRTs, a commit every 1,000", "ISRT", "new", CALLS, true},
        has_sqlite);
    prepare("imscheck LEDGER --quiet");
}
