/* Tables from a database or an unload: their forms, selection, and SQL in real servers. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "support/random_model.h"
#include "support/tables.h"

SANDBOXED(imsexport);

#define CARDDEMO                                                                         \
    "DBPAUTP0 IMS=$SAMPLES/carddemo --copybook PAUTSUM0=$SAMPLES/carddemo/CIPAUSMY.cpy " \
    "--copybook PAUTDTL1=$SAMPLES/carddemo/CIPAUDTY.cpy "
#define REAL_UNLOAD "$SAMPLES/carddemo/AWS.M2.CARDDEMO.IMSDATA.DBPAUTP0.dat"

static struct model *small_shop(void)
{
    struct model *model = shop_model("HIDAM", 0);
    model->types[ITEM].statements = " FIELD NAME=LABEL,START=11,BYTES=20\n";
    add_text_row(model, STORE, "S001");
    add_text_row(model, ITEM, "001       NAIL");
    add_text_row(model, PRICE, "");
    add_text_row(model, PRICE, "");
    add_text_row(model, ITEM, "002       SAW");
    add_text_row(model, STORE, "S002");
    add_text_row(model, ITEM, "001       GLUE");
    return model;
}

/* Texts that would be commands, or end a value, if they were not treated as data. */
static struct model *awkward_texts(void)
{
    struct model *model = box_model(15, "01 R.\n05 T PIC X(12).\n05 N PIC S999V99 COMP-3.\n");
    add_hex_row(model, 0, "<=1+1        > 00150D");
    add_hex_row(model, 0, "<'@SUM(A1)   > 00001C");
    add_hex_row(model, 0, "<');DROP--\"\\,> 99999C");
    add_hex_row(model, 0, "<A> 25 <\\.> 0D25 05 27 51 <   > 404040");
    return model;
}

Test(imsexport, rows_have_the_keys_above_them_and_occurrence_numbers)
{
    struct model *model = small_shop();
    load_model(model);
    expect(0, "imsexport SHOP --out t --json j");
    cr_assert_str_eq(read_text("t/ITEM.csv"),
                     "KEY,ITEM_KEY,LABEL,_BYTES\nS001,001,NAIL,\nS001,002,SAW,\nS002,001,GLUE,\n",
                     "%s", read_text("t/ITEM.csv"));
    cr_assert_str_eq(read_text("t/PRICE.csv"),
                     "KEY,ITEM_KEY,PRICE_OCCURRENCE,_BYTES\nS001,001,1,\nS001,001,2,\n");
    assert_contains(read_text("j"), "\"rows\": 7");
    assert_imports(model, "");
    assert_tidy();
}

Test(imsexport, selects_and_shows)
{
    export_model(0, small_shop(),
                 "--segments item,PRICE --where 'KEY = S001' --where 'LABEL<>NAIL'");
    cr_assert_str_eq(expect(0, "cd t && ls && tail -qn +2 *").out,
                     "ITEM.csv\nPRICE.csv\nS001,002,SAW,\n");
    const char *tree = expect(0, "imsexport SHOP DFSUINPT=in --show 1").out;
    assert_contains(tree,
                    "STORE\n KEY \"S001\"\n ITEM\n ITEM_KEY \"001\"\n LABEL \"NAIL\"\n PRICE\n");
    assert_lacks(tree, "GLUE");
    assert_contains(expect(16, "imsexport SHOP DFSUINPT=in --show 1 --where 'LABLE=1'").err,
                    "no column 'LABLE'");

    export_model(0, awkward_texts(), BOX_LAYOUT " --where 'N > 9.5'");
    cr_assert_str_eq(expect(0, "tail -n +2 t/ROW.csv | cut -c1").out, "3\n");
}

Test(imsexport, text_stays_data_in_csv_and_json)
{
    struct model *model = awkward_texts();
    export_model(4, model, BOX_LAYOUT);
    assert_contains(read_text("t/ROW.csv"),
                    "1,'=1+1,-1.50,\n2,''@SUM(A1),0.01,\n3,\"');DROP--\"\"\\,\",999.99,\n");
    assert_imports(model, BOX_LAYOUT);
    export_model(4, model, BOX_LAYOUT " --raw-text");
    assert_contains(read_text("t/ROW.csv"), "1,=1+1,-1.50,\n2,'@SUM(A1),");
    assert_imports(model, BOX_LAYOUT);
    export_model(4, model, BOX_LAYOUT " --format jsonl");
    assert_contains(
        read_text("t/ROW.jsonl"),
        "{\"ROW_OCCURRENCE\":3,\"T\":\"');DROP--\\\"\\\\,\",\"N\":\"999.99\",\"_BYTES\":null}\n");
    assert_contains(read_text("t/ROW.jsonl"), "\\u001B");
    assert_imports(model, BOX_LAYOUT);
}

Test(imsexport, random_databases_come_back)
{
    static const char *const organizations[] = {"HIDAM", "HDAM", "HISAM"};
    for (uint64_t seed = 1; seed <= 9; seed++) {
        seed_random(seed);
        struct model *model = random_model("ANY", organizations[seed % 3]);
        add_random_records(model, 40, 1500);
        expect(0, "rm -rf t ANY* IMS/*");
        load_model(model);
        cr_assert_leq(
            run("imsexport ANY --out t --format %s", seed % 2 == 0 ? "csv" : "jsonl").code, 4);
        assert_imports(model, "--memory 1M");
    }
}

Test(imsexport, a_failure_leaves_the_earlier_tables)
{
    struct model *model = small_shop();
    export_model(0, model, "");
    expect(0, "cp -r t before && truncate -s -200 in");
    assert_contains(expect(16, "imsexport SHOP DFSUINPT=in --out t").err, "DFSUINPT");
    expect(0, "diff -r t before");
}

Test(imsexport, older_tables_are_not_mixed_with_new_ones)
{
    export_model(0, small_shop(), "");
    expect(0, "cp -r t before");
    assert_contains(expect(16, "imsexport SHOP DFSUINPT=in --out t --segments STORE,PRICE").err,
                    "t/ITEM.csv is a table that this export would not replace");
    assert_contains(expect(16, "imsexport SHOP DFSUINPT=in --out t --format jsonl").err,
                    "IMU1011E");
    expect(0, "imsexport SHOP DFSUINPT=in --out t && diff -r t before");
}

Test(imsexport, postgres_keeps_its_own_column_names)
{
    export_model(0, box_model(1, "01 R.\n05 XMIN PIC X.\n"),
                 BOX_LAYOUT " --format sql --dialect postgres");
    assert_contains(read_text("t/load.sql"), "\"xmin_\" TEXT");
}

Test(imsexport, the_real_unload_gives_its_rows_and_comes_back)
{
    need_samples();
    assert_contains(expect(4, "imsexport " CARDDEMO "DFSUINPT=" REAL_UNLOAD " --out t").out,
                    "PAUTSUM0.PA_ACCT_ID has 1 value that its type cannot hold");
    cr_assert_str_eq(expect(0, "wc -l <t/PAUTSUM0.csv; wc -l <t/PAUTDTL1.csv").out, "23\n203\n");

    /* PA-TRANSACTION-AMT is 7 packed bytes from offset 74. The real file has RDWs. */
    expect(0, "cp " REAL_UNLOAD " real");
    struct bytes real = read_file("real");
    struct bytes amounts = {0};
    for (uint8_t *record = real.data; record < real.data + real.length;
         record += number_at(record, 2)) {
        if (record[4] == 2) {
            uint64_t cents =
                strtoull(format("%" PRIx64, number_at(record + 39 + 74, 7) >> 4), NULL, 10);
            append_text(&amounts, "%" PRIu64 ".%02" PRIu64 "\n", cents / 100, cents % 100);
        }
        if (record[4] != 0)
            memset(record + 4 + 31, 0, 4); /* the old RBA, which no table has */
    }
    cr_assert_str_eq(expect(0, "awk -F, 'NR == 1 {while ($++n != \"PA_TRANSACTION_AMT\"); next} "
                               "{print $n}' t/PAUTDTL1.csv")
                         .out,
                     (const char *)amounts.data);
    expect(0, "imsimport " CARDDEMO "--in t DFSURGU1=back");
    cr_assert(same_bytes(read_file("back"), real));
}

/* Loads t/load.sql, and gives what the queries print. */
typedef const char *sql_client(const char *queries);

static const char *ask_sqlite(const char *queries)
{
    if (run("command -v sqlite3").code != 0)
        cr_skip_test("sqlite3 is absent");
    write_text("queries", queries);
    return expect(0, "sqlite3 db <t/load.sql && sqlite3 -bail db <queries").out;
}

static const char *ask_postgres(const char *queries)
{
    write_text("queries", queries);
    write_text("session", "name=t$$\npsql -Xq \"$TEST_POSTGRES\" -c \"CREATE DATABASE $name\" &&\n"
                          "psql -XqAt \"$TEST_POSTGRES dbname=$name\" -f t/load.sql -f queries\n");
    struct outcome outcome = run("sh $TEST_SOURCE/tests/with-postgres.sh sh session");
    if (outcome.code == 77)
        cr_skip_test("PostgreSQL is absent");
    cr_assert_eq(outcome.code, 0, "%s", outcome.err);
    return outcome.out;
}

static void assert_real_sums(const char *dialect, sql_client *ask)
{
    need_samples();
    expect(4, "imsexport " CARDDEMO "DFSUINPT=" REAL_UNLOAD " --out t --format sql --dialect %s",
           dialect);
    cr_assert_str_eq(ask("SELECT count(*) FROM PAUTSUM0;\nSELECT count(*), CAST(round(100 * "
                         "sum(PA_TRANSACTION_AMT)) AS INTEGER) FROM PAUTDTL1 JOIN PAUTSUM0 USING "
                         "(PA_ACCT_ID);\n"),
                     "22\n202|183830\n");
}

Test(imsexport, sqlite_takes_the_real_data)
{
    assert_real_sums("sqlite", ask_sqlite);
}

Test(imsexport, postgres_takes_the_real_data)
{
    assert_real_sums("postgres", ask_postgres);
}

#define AWKWARD_RESULT "4|3|99850\n');DROP--\"\\,\n410A5C2E0D0A091BC3A9\n"
#define AWKWARD_QUERIES                                                                        \
    "SELECT count(*), count(N), CAST(round(100 * sum(N)) AS INTEGER) FROM \"row\";\nSELECT T " \
    "FROM \"row\" WHERE ROW_OCCURRENCE = 3;\n"

Test(imsexport, sqlite_takes_awkward_text)
{
    export_model(4, awkward_texts(), BOX_LAYOUT " --format sql --dialect sqlite");
    cr_assert_str_eq(ask_sqlite(AWKWARD_QUERIES "SELECT hex(T) FROM ROW WHERE N IS NULL;\n"),
                     AWKWARD_RESULT);
}

Test(imsexport, postgres_takes_awkward_text)
{
    export_model(4, awkward_texts(), BOX_LAYOUT " --format sql --dialect postgres");
    cr_assert_str_eq(
        ask_postgres(
            AWKWARD_QUERIES
            "SELECT upper(encode(convert_to(T, 'UTF8'), 'hex')) FROM \"row\" WHERE N IS NULL;\n"),
        AWKWARD_RESULT);
}

Test(imsexport, the_keys_of_the_script_are_enforced)
{
    export_model(0, small_shop(), "--format sql --dialect sqlite");
    cr_assert_str_eq(ask_sqlite("SELECT count(*) FROM PRICE;\n"), "2\n");
    assert_contains(run("sqlite3 db \"PRAGMA foreign_keys = ON; DELETE FROM STORE\"").err,
                    "FOREIGN KEY");
    assert_contains(run("sqlite3 db 'INSERT INTO ITEM SELECT * FROM ITEM'").err, "UNIQUE");
}
