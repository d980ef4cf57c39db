/* Fields as text: copybooks, the DBD's types, and values that their types cannot hold. */
#include "support/random_model.h"
#include "support/tables.h"

SANDBOXED(layouts);

/* The table has these lines after its header, and gives the same bytes back. */
static void assert_table(int code, const struct model *model, const char *options,
                         const char *lines)
{
    export_model(code, model, options);
    cr_assert_str_eq(read_text("t/ROW.csv"), lines, "got:\n%s", read_text("t/ROW.csv"));
    assert_imports(model, options);
}

Test(layouts, each_picture_gives_its_value)
{
    static const struct {
        const char *clauses;
        const char *bytes;
        const char *text;
    } cases[] = {
        {"PIC X(4)", "<AB  >", "AB"},
        {"PIC XX", "51 43", "\xC3\xA9\xC3\xA4"},
        {"PIC 9(3)", "F0F4F2", "42"},
        {"PIC S9V99", "F1F2D5", "-1.25"},
        {"PIC S99 SIGN LEADING", "D1F2", "-12"},
        {"PIC S99 SIGN IS LEADING SEPARATE", "<-07>", "-7"},
        {"PIC S99 TRAILING SEPARATE CHARACTER", "<07+>", "7"},
        {"PIC S9(3)V99 COMP-3", "00005D", "-0.05"},
        {"PIC 9(4) PACKED-DECIMAL", "01234F", "1234"},
        {"PIC S9(29)V99 COMP-3", "1234567890123456789012345678901C",
         "12345678901234567890123456789.01"},
        {"PIC 99PPP COMP-3", "012F", "12000"},
        {"PIC VPP9", "F7", "0.007"},
        {"PIC S9(4) COMP", "FFFE", "-2"},
        {"PIC 9(9) BINARY", "00010000", "65536"},
        {"PIC S9(16)V99 COMP-4", "0000000000003039", "123.45"},
        {"PIC 9(18) COMP-5", "FFFFFFFFFFFFFFFF", "18446744073709551615"},
        {"PIC S9(18) COMP-5", "8000000000000000", "-9223372036854775808"},
        {"COMP-1", "C276A000", "-118.625"},
        {"USAGE COMP-2", "4080000000000000", "0.5"},
        {"PIC ZZ9.99", "<  1.50>", "  1.50"},
    };
    struct bytes entries = {0};
    struct bytes header = {0};
    struct bytes digits = {0};
    struct bytes line = {0};
    append_text(&entries, "       01  REC.\n");
    for (size_t i = 0; i < COUNT(cases); i++) {
        append_text(&entries, "           05  F-%zu %s.\n", i, cases[i].clauses);
        append_text(&header, "F_%zu,", i);
        append_text(&digits, "%s ", cases[i].bytes);
        append_text(&line, "%s,", cases[i].text);
    }
    struct model *model = box_model(0, (const char *)entries.data);
    add_hex_row(model, 0, (const char *)digits.data);
    model->types[0].length = model->rows.list[0].length;
    assert_table(0, model, BOX_LAYOUT,
                 format("ROW_OCCURRENCE,%s_BYTES\n1,%s\n", header.data, line.data));
}

Test(layouts, the_machine_decides_floats_and_native_binary)
{
    struct model *model = box_model(6, "01 R.\n05 F COMP-1.\n05 N PIC S9(4) COMP-5.\n");
    add_hex_row(model, 0, "0000C03F 0100");
    assert_table(0, model, BOX_LAYOUT " --machine x86", "ROW_OCCURRENCE,F,N,_BYTES\n1,1.5,1,\n");
    assert_imports(model, BOX_LAYOUT);
}

Test(layouts, odd_and_invalid_bytes_survive_an_edit_of_another_cell)
{
    struct model *model = box_model(
        9,
        "01 R.\n05 A PIC S999 COMP-3.\n05 FILLER PIC XX.\n05 B PIC S999 COMP-3.\n05 C PIC XXX.\n");
    add_hex_row(model, 0, "123F 0102 4040 <OLD>");
    struct outcome outcome = export_model(4, model, BOX_LAYOUT);
    assert_contains(outcome.out,
                    "ROW.B has 1 value that its type cannot hold; the first is X'4040'");
    cr_assert_str_eq(read_text("t/ROW.csv"),
                     "ROW_OCCURRENCE,A,B,C,_BYTES\n1,123,X'4040',OLD,1=123F 3=0102\n");

    expect(0, "sed -i s/OLD/NEW/ t/ROW.csv");
    to_ebcdic(model->rows.list[0].data + 6, "NEW", 3);
    assert_imports(model, BOX_LAYOUT);
    expect(0, "sed -i 's/,123,/,-45,/' t/ROW.csv");
    set_number(model->rows.list[0].data, 2, 0x045D);
    assert_imports(model, BOX_LAYOUT);
}

Test(layouts, arrays_redefinitions_and_conditions)
{
    struct model *model = box_model(
        12, "000100* A COMMENT, AND SEQUENCE NUMBERS ON BOTH SIDES                   BOX00010\n"
            "000200 01  R.                                                           BOX00020\n"
            "000300     05  N     PIC 9.\n"
            "000400         88  NONE VALUE 0. 88 SOME VALUES 1 THRU 3, 'A. B'.\n"
            "000500     05  DAY   PIC X(2).\n"
            "000600     05  DAY-N REDEFINES DAY PIC 99.\n"
            "000700     05  E OCCURS 0 TO 3 TIMES DEPENDING ON N INDEXED BY I.\n"
            "000800         10  V PIC X OCCURS 2.\n"
            "000900     05  TAIL  PIC X(3).\n");
    add_hex_row(model, 0, "<207ABCDEND  >");
    add_hex_row(model, 0, "<0NOEND      >");
    assert_table(0, model, BOX_LAYOUT,
                 "ROW_OCCURRENCE,N,DAY,DAY_N,V_1_1,V_1_2,V_2_1,V_2_2,V_3_1,V_3_2,TAIL,_BYTES\n"
                 "1,2,07,7,A,B,C,D,,,END,2=F0F7\n2,0,NO,,,,,,,,END,2=D5D6\n");

    expect(0, "sed -i 's/,07,7,/,07,31,/' t/ROW.csv");
    to_ebcdic(model->rows.list[0].data + 1, "31", 2);
    assert_imports(model, BOX_LAYOUT);
    expect(0, "sed -i 's/,07,31,/,08,31,/' t/ROW.csv");
    assert_contains(expect(16, "imsimport BOX --in t DFSURGU1=no " BOX_LAYOUT).err,
                    "another column lies over the same bytes");
}

Test(layouts, tags_comments_and_qualified_counters)
{
    struct model *model = box_model(
        4, "*Order record\n"
           "*CHG01 01  R.\n"
           "12 JB      05  A.                                                       CHG 1.2.\n"
           "               10  N PIC 9.*> it's the count\n"
           "*              10  OLD PIC X.\n"
           "*CHG01     05  B.\n"
           "               10  N PIC 9 VALUE'1'.\n"
           "           05  E PIC X OCCURS 2 DEPENDING ON N OF A IN OUTER.\n");
    add_hex_row(model, 0, "<21XY>");
    assert_table(0, model, BOX_LAYOUT, "ROW_OCCURRENCE,N,B_N,E_1,E_2,_BYTES\n1,2,1,X,Y,\n");
}

Test(layouts, a_field_over_the_length_is_refused)
{
    box_model(0, "01 R.\n05 NAME PIC X(6).\n");
    write_text("BOX.dbd", " DBD NAME=BOX,ACCESS=HDAM,RMNAME=(DFSHDC40,1,1)\n DATASET DD1=BOX1\n"
                          " SEGM NAME=ROW,PARENT=0,BYTES=(6,4)\n DBDGEN\n END\n");
    assert_contains(expect(16, "imsimport BOX IMS=. --in . DFSURGU1=out " BOX_LAYOUT).err,
                    "NAME lies over the LL");
}

Test(layouts, the_dbd_gives_types_names_and_cases)
{
    struct model *model = box_model(14, "");
    model->types[0].statements =
        format("%s%s%s%s",
               " FIELD NAME=KIND,START=1,BYTES=1\n"
               " FIELD NAME=P,EXTERNALNAME=PRICE,START=2,BYTES=3,DATATYPE=DECIMAL(5,2)\n"
               " FIELD NAME=HALF,START=5,BYTES=2,TYPE=H\n"
               " FIELD NAME=RAW,START=7,BYTES=2,TYPE=X\n"
               " FIELD NAME=ZONE,START=9,BYTES=2,DATATYPE=DECIMAL(2,1)\n"
               " DFSMARSH INTERNALTYPECONVERTER=ZONEDDECIMAL\n"
               " DFSMAP NAME=M,DEPENDINGON=KIND\n",
               " DFSCASE NAME=CT,CASEID=T,CASEIDTYPE=C,MAPNAME=M\n",
               " FIELD EXTERNALNAME=WORD,START=11,BYTES=4,DATATYPE=CHAR,CASENAME=CT\n"
               " DFSCASE NAME=CN,CASEID=N,CASEIDTYPE=C,MAPNAME=M\n",
               " FIELD EXTERNALNAME=SUM,START=11,BYTES=4,DATATYPE=INT,CASENAME=CN\n");
    add_hex_row(model, 0, "<T> 12345C FFFF BEEF F1C5 <WORD>");
    add_hex_row(model, 0, "<N> 00000C 0002 0000 F0D1 00000100");
    export_model(0, model, "");
    assert_contains(read_text("t/ROW.csv"),
                    "KIND,PRICE,HALF,RAW,ZONE,WORD,SUM,_BYTES\n1,T,123.45,-1,X'BEEF',1.5,WORD,,");
    assert_contains(read_text("t/ROW.csv"), "\n2,N,0.00,2,X'0000',-0.1,,256,");
    assert_imports(model, "");
}

Test(layouts, any_bytes_come_back_under_any_layout)
{
    static const char *const clauses[] = {
        "PIC X(4)",       "PIC S9(7) COMP-3", "PIC 9(4)",   "PIC S999 SIGN LEADING SEPARATE",
        "PIC S9(9) COMP", "COMP-1",           "PIC S99V99", "PIC 9(6) COMP-3"};
    static const uint8_t likely[] = {0x00, 0x40, 0x0C, 0x0D, 0x1F, 0xF0, 0xF7, 0xC1, 0xD0, 0x4E,
                                     0x60, 0x7D, 0x7E, 0x7F, 0x6B, 0x25, 0x0D, 0xE7, 0xE0, 0x12};
    for (uint64_t seed = 1; seed <= 10; seed++) {
        struct bytes entries = {0};
        seed_random(seed);
        append_text(&entries, "01 R.\n");
        for (int i = 0; i < 6; i++) {
            bool is_filler = random_below(6) == 0;
            append_text(&entries, "05 %s %s.\n", is_filler ? "FILLER" : format("F%d", i),
                        clauses[random_below(COUNT(clauses))]);
            if (!is_filler && random_below(3) == 0)
                append_text(&entries, "05 V%d REDEFINES F%d %s.\n", i, i,
                            clauses[random_below(COUNT(clauses))]);
        }
        struct model *model = box_model(24, (const char *)entries.data);
        for (int i = 0; i < 2000; i++) {
            struct row *row = add_row(&model->rows, random_row(model, 0));
            for (int at = 0; i % 8 != 0 && at < row->length; at++)
                row->data[at] = likely[random_below(COUNT(likely))];
        }
        export_model(4, model, seed % 2 == 0 ? BOX_LAYOUT " --format jsonl" : BOX_LAYOUT);
        assert_imports(model, BOX_LAYOUT);
    }
}

Test(layouts, a_field_that_partly_overlaps_keeps_all_its_bytes)
{
    struct model *model = box_model(6, "");
    model->types[0].statements = " FIELD NAME=MIDDLE,START=3,BYTES=2\n"
                                 " FIELD NAME=LATE,START=4,BYTES=3\n"
                                 " FIELD NAME=EARLY,START=1,BYTES=3,TYPE=P\n";
    add_hex_row(model, 0, "ABCD <OK> 00C1");
    add_hex_row(model, 0, "0012 3F <X> 0000");
    export_model(0, model, "");
    assert_imports(model, "");
}

Test(layouts, a_faulty_copybook_is_refused_with_its_place)
{
    static const char *const cases[][2] = {
        {"01 R.\n05 A PIC X(3).\n", "describes 3 bytes, but segment ROW has 4"},
        {"01 R.\n05 A PIC X(4.\n", "line 2"},
        {"01 R.\n05 A PIC X(2).\n05 B REDEFINES Z PIC X(2).\n", "line 3"},
        {"01 R.\n05 A PIC X OCCURS 4 DEPENDING ON N.\n", "line 2"},
        {"01 R.\n05 A PIC X(4) COMP-3.\n", "line 2"},
        {"01 R.\n05 A PIC X(4).\n88 Y VALUE 'Y'\n05 B PIC X.\n", "this entry has no period"},
        {"01 R.\nCOPY OTHER.\n", "line 2"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_contains(export_model(16, box_model(4, cases[i][0]), BOX_LAYOUT).err, cases[i][1]);
        cr_assert_not(file_exists("t"));
    }
}
