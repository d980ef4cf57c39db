/* Tables as people save them, and tables with faults. */
#include "support/tables.h"

SANDBOXED(imsimport);

#define HEADER "KEY,NAME,PRICE\n"
#define LINE_HEADER "KEY,LINE_KEY\n"

static struct model *orders(void)
{
    struct model *model = box_model(11, "");
    model->access = "HIDAM";
    model->randomizer = NULL;
    model->type_count = 2;
    model->types[0].key_start = model->types[0].key_length = 1;
    model->types[0].statements = " FIELD NAME=NAME,START=2,BYTES=7\n FIELD "
                                 "NAME=PRICE,START=9,BYTES=3,DATATYPE=DECIMAL(5,2)\n";
    model->types[1] =
        (struct model_type){.name = "LINE", .length = 1, .key_start = 1, .key_length = 1};
    add_hex_row(model, 0, "<ACaf> 51 <   > 00150C");
    add_hex_row(model, 1, "<1>");
    add_hex_row(model, 1, "<2>");
    add_hex_row(model, 0, "<Ba,\"b> 25 <c > 12000D");
    write_dbd(model);
    expect(0, "mkdir t");
    write_text("t/LINE.csv", LINE_HEADER "A,2\nA,1\n");
    return model;
}

Test(imsimport, reads_csv_as_it_is_saved)
{
    static const char plain[] = HEADER "B,\"a,\"\"b\nc\",-120\nA,Caf\xC3\xA9,1.5\n";
    static const char *const tables[] = {
        "Orders, price\nName\n" HEADER "A,Cafe\xCC\x81,1.500\nB,\"a,\"\"b\nc\",-120\n",
        "KEY, NAME, PRICE\nA, Caf\xC3\xA9, 1.5\nB, \"a,\"\"b\nc\", -120\n",
        "price;Name;key\r\n1,50;Caf\xC3\xA9;A\r\n-120,00;\"a,\"\"b\r\nc\";B\r\n",
        "Our \"orders, 2026\n\nkey\t name "
        "\tPRICE\t\nA\tCaf\xC3\xA9\t+1.50\t\n\t\t\t\n\nB\t\"a,\"\"b\nc\"\t-120.\t",
        "\xEF\xBB\xBFsep=,\r\"KEY\",\"NAME\",\"PRICE\"\r\"A\",\"Caf\xC3\xA9\",\" "
        "1.5\"\rB,\"a,\"\"b\nc\",-120\r",
    };
    static const char *const encodings[] = {"UTF-8", "UTF-16", "UTF-16BE", "WINDOWS-1252"};
    const struct model *model = orders();
    for (size_t i = 0; i < COUNT(tables); i++) {
        write_text("t/ROW.csv", tables[i]);
        assert_imports(model, "");
    }
    write_text("plain", plain);
    for (size_t i = 0; i < COUNT(encodings); i++) {
        expect(0, "iconv -f UTF-8 -t %s plain >t/ROW.csv", encodings[i]);
        assert_imports(model, "");
    }
    expect(0, "dfsurgl0 BOX DFSUINPT=back");
    assert_holds(model);
}

Test(imsimport, a_fault_is_named_by_file_line_and_column)
{
    static const char *const cases[][2] = {
        {HEADER "A,x,1\nB,too long,1\n", "t/ROW.csv, line 3, column 2 (NAME), \"too long\""},
        {HEADER "A,x,1000\n", "line 2, column 3 (PRICE)"},
        {HEADER "A,x,1.005\n", "line 2, column 3 (PRICE)"},
        {HEADER "A,x,\n", "line 2, column 3 (PRICE), \"\": it is empty"},
        {HEADER "A,\"\n\",1\nB,\xE2\x82\xAC,1\n", "line 4, column 2 (NAME)"},
        {HEADER "A,x,1\nB,x,1\nA,y,2\n", "line 4, column 1: the key KEY=A repeats that of line 2"},
        {HEADER "B,x,1\n", "t/LINE.csv, line 2, column 1: no ROW has KEY=A"},
        {HEADER "A,x,y,1\n", "cell 4 has a value, but no heading"},
        {HEADER "A,\"x,1\n", "line 2, column 2: the quote is never closed"},
        {"KEY,NAME,PRISE\nA,x,1\n", "did you mean PRICE?"},
        {"KEY,NAME\nA,x\n", "the header lacks the column PRICE"},
        {"KEY;NAME;PRICE\nA;x;1.500\n", "(PRICE), \"1.500\": it may have a separator of thousands"},
        {HEADER "A,\xE9,1\nB,\xC3\xA9,1\n", "line 3: this line has UTF-8, but other text"},
        {HEADER "A,Z\xCC\x8C,1\n", "(U+017D) is not in code page"},
        {"KEY,NOM,PRIX\nA,x,1\n", "line 1, column 2: ROW has no column 'NOM'"},
        {"A,x,1\n", "has no header"},
    };
    orders();
    write_text("out", "before");
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_text("t/ROW.csv", cases[i][0]);
        assert_contains(expect(16, "imsimport BOX --in t DFSURGU1=out").err, cases[i][1]);
        cr_assert_str_eq(read_text("out"), "before");
    }
    assert_tidy();
}

Test(imsimport, json_lines_are_checked_too)
{
    const struct model *model = orders();
    write_text("t/ROW.jsonl", "{\"price\": 1.5, \"KEY\": \"A\", \"NAME\": \"Caf\\u00e9\"}\r\n\n"
                              "{\"KEY\":\"B\",\"NAME\":\"a,\\\"b\\nc\",\"PRICE\":\"-120\"}");
    assert_imports(model, "");
    write_text("t/ROW.jsonl", "{\"KEY\": \"A\", \"NAME\": [1]}\n");
    assert_contains(expect(16, "imsimport BOX --in t DFSURGU1=out").err,
                    "t/ROW.jsonl, line 1: at byte 22");
    write_text("t/ROW.jsonl", "{\"PRICE\": 1}\n");
    assert_contains(expect(16, "imsimport BOX --in t DFSURGU1=out").err, "lacks the key KEY");
}

Test(imsimport, a_redefined_field_needs_a_value_in_some_view)
{
    struct model *model = box_model(
        3, "01 R.\n05 N PIC S999 COMP-3.\n05 U REDEFINES N PIC 999 COMP-3.\n05 T PIC X.\n");
    add_hex_row(model, 0, "012F <A>");
    export_model(0, model, BOX_LAYOUT);
    write_text("t/ROW.csv", "U,T\n12,A\n");
    assert_imports(model, BOX_LAYOUT);
    write_text("t/ROW.csv", "N,U,T\n,,A\n");
    assert_contains(expect(16, "imsimport BOX --in t DFSURGU1=out " BOX_LAYOUT).err,
                    "(N), \"\": it is empty");
    write_text("t/ROW.csv", "T\nA\n");
    assert_contains(expect(16, "imsimport BOX --in t DFSURGU1=out " BOX_LAYOUT).err,
                    "lacks the column N");
}

Test(imsimport, a_misnamed_table_is_not_passed_over)
{
    orders();
    write_text("t/ROW.csv", HEADER "A,x,1\n");
    expect(0, "mv t/LINE.csv t/LINES.csv");
    assert_contains(expect(16, "imsimport BOX --in t DFSURGU1=out").err, "the nearest is LINE");
}
