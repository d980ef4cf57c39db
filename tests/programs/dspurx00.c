#include "support/dbrc.h"
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

SANDBOXED(dspurx00);

#define SHOP1 " DBD(SHOP) DDN(SHOP1) "

Test(dspurx00, registers_and_lists_with_ibms_labels)
{
    write_dbd(shop_model("HIDAM", 1));
    assert_contains(dbrc(12, "LIST.RECON").err, "is not initialized");
    assert_contains(dbrc(12, "INIT.DB DBD(SHOP)").err, "is not initialized");
    cr_assert(!file_exists("RECON1"));
    struct outcome outcome =
        dbrc(0, " INIT.RECON SSID(IMSA) CATDS FORCER CHECK44 TAPEUNIT() MINVERS('13.1')\n"
                " CHANGE.RECON\n CHANGE.RECON NOCHECK STARTNEW LOGALERT(3,16)\n"
                " INIT.DB DBD(SHOP) SHARELVL(3) TYPEIMS\n"
                " INIT.DBDS" SHOP1 "DSN(Data/shop.1) GENMAX(7) REUSE ICJCL(myic)\n LIST.RECON\n");
    static const char *const wanted[] = {"RECOVERY CONTROL DATA SET",
                                         " FORCER LOG DSN CHECK=NOCHECK STARTNEW=YES",
                                         "SSID=IMSA",
                                         "CATALOGED=YES",
                                         "MINIMUM VERSION=13.1",
                                         "LOGALERT=3,16",
                                         "RECON1 COPY1",
                                         "RECON2 COPY2",
                                         "RECON3 SPARE",
                                         "NUMBER OF REGISTERED DATABASES=1",
                                         "SHARE LEVEL=3",
                                         "DSN=Data/shop.1 ",
                                         "DSID=001 DBORG=HIDAM",
                                         "GENMAX=7 IC AVAIL=0 IC USED=0 REUSE RECOVPD=0",
                                         "ICJCL=MYIC OICJCL=OICJCL",
                                         "IC NEEDED=OFF IC RECOMMENDED=ON",
                                         "DSP0180I NUMBER OF RECORDS LISTED IS 3",
                                         "DSP0211I HIGHEST CONDITION CODE = 00"};
    for (size_t i = 0; i < COUNT(wanted); i++)
        assert_contains(outcome.out, wanted[i]);
    cr_assert_eq(occurrences(outcome.out, "DSP0203I COMMAND COMPLETED WITH CONDITION CODE 00"), 6);
    expect(0, "cmp RECON1 RECON2 && test -s RECON1 && test -f RECON3 && test ! -s RECON3");
    assert_tidy();
}

Test(dspurx00, reads_continuations_comments_and_paths)
{
    static const char *const cases[][2] = {
        {"change.dbds dbd(shop),ddn (shop1)-\n\n /* why */\n dsn(Mixed.Case)", "Mixed.Case"},
        {"/* it's a\n * long comment\n */ CHANGE.DBDS" SHOP1 "- /* more */\n DSN(a-)", "a-"},
        {"CHANGE.DBDS" SHOP1 "DSN(a/*b*/c)/* end */", "a/*b*/c"},
        {"CHANGE.DBDS" SHOP1 "DSN(/*x)", "/*x"},
        {"* a note\nCHANGE.DBDS" SHOP1 "DSN('it''s /* (a), && b -')", "it's /* (a), && b -"},
        {"CHANGE.DBDS" SHOP1 "DSN(one/+\n      two)\r\n/*\r\n", "one/two"},
        {"CHANGE.DBDS" SHOP1 "DSN(cards)                             00000100\n", "cards"},
        {"CHANGE.DBDS" SHOP1 "DSN(a/path/that/runs/well/past/column/seventy-two/0123456789)",
         "a/path/that/runs/well/past/column/seventy-two/0123456789"},
    };
    register_shop();
    for (size_t i = 0; i < COUNT(cases); i++) {
        dbrc(0, cases[i][0]);
        assert_contains(dbrc(0, "LIST.DBDS" SHOP1).out, format("DSN=%s TYPE", cases[i][1]));
    }
}

Test(dspurx00, a_bad_command_says_why_and_changes_nothing)
{
    static const char *const cases[][2] = {
        {"", "holds no command"},
        {"INIT.RECON", "already initialized"},
        {"INIT.DB DBD(SHOP)", "already registered"},
        {"INIT.DB", "needs DBD()"},
        {"INIT.DB DBD(NINELETTERS)", "line 1, column 13"},
        {"INIT.DB DBD(A) DBD(B)", "given twice"},
        {"INIT.DB DBD(A) ICREQ NOICREQ", "exclude each other"},
        {"INIT.DB DBD(A) SHARLVL(1)", "did you mean SHARELVL"},
        {"INIT.DB DBD(A) SHARELVL(4)", "0 1 2 3"},
        {"INIT.DB DBD(A) PARTSEL(E)", "goes only with TYPHALDB"},
        {"INIT.DB DBD(A", "never closed"},
        {"INIT.DB DBD('A)", "never closed"},
        {"INIT.DB DBD(A))", "a keyword must stand here"},
        {"INIT.DB DBD(A) -", "nothing follows"},
        {"INIT.DB DBD(A) /* open\nINIT.DB DBD(B) /* shut */", "comment is not closed"},
        {"INIT.BD DBD(A)", "is not a command"},
        {"INIT.PART DBD(A) KEYSTRNG(X'FF')", "needs PART()"},
        {"NOTIFY.PRILOG", "record their logs"},
        {"INIT.DBDS DBD(NONE) DDN(A) DSN(a)", "not registered"},
        {"INIT.DBDS DBD(SHOP) DDN(SHOPK) DSN(a)", "its own DBD"},
        {"CHANGE.DBDS" SHOP1 "DSN(data/../data//index)", "data set SHOPK of SHOPX"},
        {"CHANGE.DBDS" SHOP1 "DSN(new/../link/index)", "data set SHOPK of SHOPX"},
        {"CHANGE.DBDS" SHOP1 "DSN(./RECON3)", "file of RECON3"},
        {"CHANGE.DBDS" SHOP1 "DSN(data)", "is a directory"},
        {"CHANGE.DBDS" SHOP1 "DSN(a b)", "takes one value"},
        {"CHANGE.DBDS" SHOP1 "DSN(a(+1))", "single quotes"},
        {"CHANGE.DBDS" SHOP1 "DSN('a\tb')", "tab"},
        {"CHANGE.DBDS" SHOP1 "ICON GENMAX(1)", "from 2 to 255"},
        {"NOTIFY.REORG" SHOP1 "RUNTIME(24400)", "time stamp"},
        {"NOTIFY.IC" SHOP1 "ICDSN(a) ICDSN2(./a)", "both copies"},
        {"INIT.IC" SHOP1 "ICDSN(a)", "NOREUSE"},
        {"INIT.CAGRP GRPNAME(G) GRPMAX(2) GRPMEM((SHOP,SHOP1),(SHOP,NONE))", "NONE of SHOP"},
        {"INIT.DBDSGRP GRPNAME(G) DBGRP(SHOP,SHOP)", "already in group G"},
        {"INIT.DBDSGRP GRPNAME(G)", "needs MEMBERS"},
    };
    register_shop();
    expect(0, "ln -s data link");
    struct bytes before = read_file("RECON1");
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_contains(dbrc(12, cases[i][0]).err, cases[i][1]);
        cr_assert(same_bytes(before, read_file("RECON1")), "%s", cases[i][0]);
    }
    assert_tidy();
}

Test(dspurx00, a_failed_command_is_undone_and_the_next_runs)
{
    register_shop();
    struct outcome outcome =
        dbrc(12, "INIT.CAGRP GRPNAME(G) GRPMAX(2) GRPMEM((SHOP,SHOP1),(SHOPX,SHOPK))\n"
                 "CHANGE.CAGRP GRPNAME(G) DELETE((SHOP,SHOP1),(SHOP,NONE))\nINIT.DB DBD(A\nINIT.DB "
                 "DBD(LATER)\n");
    cr_assert_eq(occurrences(outcome.out, "DSP0209I"), 2);
    assert_contains(outcome.out, "HIGHEST CONDITION CODE = 12");
    outcome = dbrc(0, "LIST.RECON");
    cr_assert_eq(occurrences(outcome.out, "CAGRP=G"), 2);
    assert_contains(outcome.out, "DBD=LATER");
}

Test(dspurx00, a_failed_deletion_leaves_the_groups_alone)
{
    load_partitions("PHDAM", 20, 3);
    dbrc(0, "INIT.DBDSGRP GRPNAME(G) DBGRP(P1,P2,P3)\n"
            "INIT.CAGRP GRPNAME(CA) GRPMAX(2) GRPMEM((P1,P1A))\n"
            "INIT.DB DBD(OTHER)\nCHANGE.DBDSGRP GRPNAME(G) ADDDB(OTHER)");
    int descriptor = open("DB.A00002", O_RDWR);
    cr_assert_eq(fcntl(descriptor, F_SETLK, &(struct flock){.l_type = F_WRLCK}), 0);

    struct bytes before = read_file("RECON1");
    assert_contains(dbrc(12, "DELETE.DB DBD(SHOP)").err, "partition P2 is in use");
    cr_assert(same_bytes(before, read_file("RECON1")));

    /* The deletion that an earlier command of the deck made still reaches the group. */
    dbrc(12, "DELETE.DB DBD(OTHER)\nDELETE.DB DBD(SHOP)");
    const char *out = dbrc(0, "LIST.DBDSGRP GRPNAME(G)\nLIST.CAGRP GRPNAME(CA)").out;
    assert_contains(out, "#MEMBERS=3");
    assert_lacks(out, "OTHER");
    close(descriptor);
}

Test(dspurx00, a_failed_command_uses_up_no_event_number)
{
    register_shop();
    dbrc(0, "CHANGE.DBDS" SHOP1 "REUSE");
    dbrc(12, "INIT.IC" SHOP1 "ICDSN(data/index)\nNOTIFY.REORG" SHOP1);
    assert_contains(dbrc(0, "LIST.HISTORY" SHOP1).out, "EVENT=1 ");
}

Test(dspurx00, flags_follow_the_commands)
{
    static const char *const steps[][2] = {
        {"NOTIFY.REORG" SHOP1, "IMAGE COPY NEEDED COUNT=1"},
        {"NOTIFY.UIC" SHOP1 "UDATA('by Hand')", "IC NEEDED=OFF IC RECOMMENDED=OFF"},
        {"CHANGE.DBDS" SHOP1 "ICON RECOV", "IC NEEDED=ON IC RECOMMENDED=OFF RECOV NEEDED=ON"},
        {"NOTIFY.RECOV" SHOP1, "IC NEEDED=ON IC RECOMMENDED=OFF RECOV NEEDED=OFF"},
        {"NOTIFY.IC" SHOP1 "ICDSN(copy)", "IC NEEDED=OFF"},
        {"CHANGE.DB ALL NOAUTH READON NOICREQ", "READ ONLY=ON PROHIBIT AUTHORIZATION=ON"},
        {"CHANGE.DB DBD(SHOP) AUTH", "READ ONLY=ON PROHIBIT AUTHORIZATION=OFF"},
        {"NOTIFY.REORG" SHOP1, "IC NEEDED=OFF IC RECOMMENDED=ON"},
        {"CHANGE.DBDS" SHOP1, "USERDATA=by Hand"},
    };
    register_shop();
    for (size_t i = 0; i < COUNT(steps); i++) {
        dbrc(0, steps[i][0]);
        assert_contains(dbrc(0, "LIST.DB DBD(SHOP) DBDS").out, steps[i][1]);
    }
}

Test(dspurx00, history_is_in_order_of_events_and_rectime_must_be_unique)
{
    register_shop();
    dbrc(0, "NOTIFY.IC" SHOP1 "ICDSN(retired) RUNTIME(24300)\n"
            "NOTIFY.IC" SHOP1 "ICDSN(second) RUNTIME('24.100 10:15:30.5')\n"
            "NOTIFY.REORG" SHOP1 "RUNTIME(24200)\n"
            "NOTIFY.IC" SHOP1 "ICDSN(third) RUNTIME(241001015)\n");
    const char *out = dbrc(0, "LIST.HISTORY DBD(SHOP)").out;
    assert_lacks(out, "retired");
    assert_contains(out, "EVENT=2 RUN=24.100 10:15:30.500000");
    cr_assert(strstr(out, "second") < strstr(out, "REORG") &&
              strstr(out, "REORG") < strstr(out, "third"));
    assert_contains(dbrc(0, "LIST.HISTORY DBD(SHOP) FROMTIME(24101) TOTIME(24200)").out,
                    "LISTED IS 2");
    assert_contains(dbrc(12, "DELETE.IC" SHOP1 "RECTIME(241001015)").err, "fits 2");
    assert_contains(dbrc(12, "DELETE.IC" SHOP1 "RECTIME(24200)").err, "no IMAGE record");
    dbrc(0, "CHANGE.IC" SHOP1 "EVENT(4) INVALID ICDSN2(spare)\nDELETE.IC" SHOP1
            "RECTIME(24100101530)\nDELETE.REORG" SHOP1 "RECTIME(24200)");
    out = dbrc(0, "LIST.HISTORY" SHOP1).out;
    assert_contains(out, "IC1 DSN=third IC1 VALID=NO\n IC2 DSN=spare IC2 VALID=YES");
    assert_contains(out, "LISTED IS 2");
}

Test(dspurx00, groups_lose_what_is_deleted)
{
    register_shop();
    dbrc(0, "INIT.DBDSGRP GRPNAME(SETS) MEMBERS(SHOPX,SHOPK)\n"
            "CHANGE.DBDSGRP GRPNAME(SETS) ADDMEM((SHOP,SHOP1))\n"
            "INIT.DBDSGRP GRPNAME(DBS) DBGRP(SHOP,SHOPX)\n"
            "INIT.CAGRP GRPNAME(CA) GRPMAX(5) GRPMEM((SHOP,SHOP1))\nNOTIFY.REORG" SHOP1);
    assert_contains(dbrc(0, "LIST.DBDSGRP GRPNAME(SETS)").out, " SHOPX SHOPK\n SHOP SHOP1\n");
    assert_contains(dbrc(0, "LIST.DBDS GROUP(CA)").out, "CAGRP=CA");
    assert_contains(dbrc(12, "INIT.CAGRP GRPNAME(B) GRPMAX(2) GRPMEM((SHOP,SHOP1))").err,
                    "already in CA group CA");
    assert_contains(dbrc(12, "CHANGE.DBDSGRP GRPNAME(DBS) ADDMEM((SHOP,SHOP1))").err,
                    "does not suit");
    assert_contains(dbrc(12, "CHANGE.DBDSGRP GRPNAME(DBS) DELDB(SHOP,SHOPX)").err, "left empty");
    assert_contains(dbrc(0, "DELETE.CAGRP GRPNAME(CA)\nLIST.DBDS" SHOP1).out, "CAGRP=**NULL**");
    dbrc(
        0,
        "DELETE.DB DBD(SHOP)\nINIT.DB DBD(SHOP)\nCHANGE.DBDS DBD(SHOPX) DDN(SHOPK) DSN(data/shop)");
    const char *out = dbrc(0, "LIST.RECON").out;
    cr_assert_eq(occurrences(out, "#MEMBERS=1"), 2);
    assert_contains(out, "LISTED IS 6");
    assert_contains(
        dbrc(0, "DELETE.DBDS DBD(SHOPX) DDN(SHOPK)\nDELETE.DBDSGRP GRPNAME(DBS)\nLIST.RECON").out,
        "LISTED IS 3");
}

Test(dspurx00, json_has_the_listed_records)
{
    register_shop();
    dbrc_with(0, "--json out.json",
              "NOTIFY.IC" SHOP1
              "ICDSN('a\"b') RUNTIME('24.100 10:00 +02:00') RECDCT(9)\nLIST.DBDS" SHOP1);
    const char *json = (const char *)read_file("out.json").data;
    assert_contains(json, "\"records\": [{\"record\": \"DBDS\", \"dsn\": \"data/shop\"");
    assert_contains(json, "\"genmax\": 2, \"ic_avail\": 0, \"ic_used\": 1, \"reuse\": false");
    assert_contains(json, "\"run\": \"2024.100 08:00:00.000000 +00:00\"");
    assert_contains(json, "\"record_count\": 9, \"ic1_dsn\": \"a\\\"b\", \"ic1_valid\": true}]}");
}

Test(dspurx00, keeps_thousands_of_records_added_and_deleted_in_any_order)
{
    enum { DATABASES = 3001 };
    struct bytes deck = {0};
    append_text(&deck, "INIT.RECON\n");
    for (int i = 0; i < DATABASES; i++)
        append_text(&deck, "INIT.DB DBD(D%04d)\n", i * 1009 % DATABASES);
    for (int i = 0; i < DATABASES; i++)
        if (i * 577 % DATABASES % 3 != 0)
            append_text(&deck, "DELETE.DB DBD(D%04d)\n", i * 577 % DATABASES);
    dbrc_with(0, "--quiet", (const char *)deck.data);
    expect(0, "echo LIST.DB | dspurx00 | grep -o 'DBD=D[0-9]*' >got && seq -f DBD=D%%04g 0 3 3000 "
              "| cmp - got");
}
