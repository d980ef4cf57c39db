/* The ledger in SQLite and in LMDB, whose own copies and checks take turns with ours. */
#include <inttypes.h>

#include "base/bytes.h"
#include "base/text.h"
#include "bench.h"

static void put_hexadecimal(FILE *to, const uint8_t *bytes, size_t length, const char *after)
{
    char digits[2 * ENTRY];
    text_put_hexadecimal(digits, bytes, length);
    fwrite(digits, 2, length, to);
    fputs(after, to);
}

void put_blob(FILE *sql, const uint8_t *bytes, size_t length, const char *after)
{
    fputs("X'", sql);
    put_hexadecimal(sql, bytes, length, "'");
    fputs(after, sql);
}

void put_row(FILE *sql, const char *table, const uint8_t *account, const uint8_t *entry)
{
    fprintf(sql, "INSERT INTO %s VALUES(", table);
    put_blob(sql, account, NUMBER, ",");
    if (entry == NULL) {
        put_blob(sql, account + NUMBER, ACCOUNT - NUMBER, ");\n");
        return;
    }
    put_blob(sql, entry, SERIAL, ",");
    put_blob(sql, entry + SERIAL, ENTRY - SERIAL, ");\n");
}

static void put_ledger_row(FILE *sql, const uint8_t *account, const uint8_t *entry)
{
    put_row(sql, entry != NULL ? "entry" : "account", account, entry);
}

FILE *start_command(const char *command)
{
    return opened(popen(command, "w"), command); // NOLINT(cert-env33-c): fixed commands
}

void load_sqlite(void)
{
    FILE *sql = start_command("sqlite3 -bail ledger.db");
    fputs("BEGIN;\nCREATE TABLE account(" ACCOUNT_COLUMNS ", PRIMARY KEY(number)) WITHOUT ROWID;\n"
          "CREATE TABLE entry(" ENTRY_COLUMNS ", PRIMARY KEY(number, serial)) WITHOUT ROWID;\n",
          sql);
    read_ledger(sql, put_ledger_row);
    fputs("COMMIT;\n", sql);
    check_closed(pclose(sql));
}

static void put_pair(FILE *dump, const uint8_t *account, const uint8_t *entry)
{
    fputs(" ", dump);
    put_hexadecimal(dump, account, NUMBER, entry != NULL ? "" : "\n ");
    if (entry != NULL)
        put_hexadecimal(dump, entry, SERIAL, "\n ");
    put_hexadecimal(dump, entry != NULL ? entry + SERIAL : account + NUMBER,
                    entry != NULL ? ENTRY - SERIAL : ACCOUNT - NUMBER, "\n");
}

/* mdb_load syncs after every hundred pairs, so it loads in memory where it can. */
static void load_lmdb(uint64_t size)
{
    FILE *dump = start_command("work=$(mktemp -d -p /dev/shm || mktemp -d); mdb_load -n $work/db "
                               "&& cp $work/db ledger.mdb; code=$?; rm -r $work; exit $code");
    fprintf(dump, "VERSION=3\nformat=bytevalue\ntype=btree\nmapsize=%" PRIu64 "\nHEADER=END\n",
            4 * size + (64 << 20));
    read_ledger(dump, put_pair);
    fputs("DATA=END\n", dump);
    check_closed(pclose(dump));
}

void bench_peers(uint64_t size)
{
    const bool has_sqlite = is_installed("sqlite3");
    const bool has_lmdb = is_installed("mdb_copy");
    const struct contestant field[] = {
        {"imsreorg", "rm -f out*", "imsreorg LEDGER --quiet"},
        {"mdb_copy -c, and a sync", "rm -f out*",
         has_lmdb ? "mdb_copy -n -c ledger.mdb out; sync out" : NULL},
        {"VACUUM INTO, and a sync", "rm -f out*",
         has_sqlite ? "sqlite3 ledger.db \"VACUUM INTO 'out'\"; sync out" : NULL},
        {"imscheck", ":", "imscheck LEDGER --quiet"},
        {"PRAGMA integrity_check", ":",
         has_sqlite ? "test \"$(sqlite3 ledger.db 'PRAGMA integrity_check')\" = ok" : NULL},
        {"dfsurgu0", "rm -f out*", "dfsurgu0 LEDGER DFSURGU1=out --quiet"},
        {"mdb_dump, and a sync", "rm -f out*",
         has_lmdb ? "mdb_dump -n -f out ledger.mdb; sync out" : NULL}};
    make_ledger(size);
    prepare("dfsurgl0 LEDGER DFSUINPT=unload --quiet");
    if (has_sqlite)
        load_sqlite();
    if (has_lmdb)
        load_lmdb(size);
    race(dd_of("unload"), field, COUNT_OF(field));
}
