/* HALDB masters and partitions in dspurx00. */
#include "support/dbrc.h"
#include <string.h>

SANDBOXED(partition_registration);

#define PART(name) ".PART DBD(CLAIMS) PART(" name ") "

static void write_claims_dbd(const char *name, const char *operands)
{
    write_text(format("IMS/%s.dbd", name),
               format(" DBD NAME=%s,%s\n"
                      " SEGM NAME=CLAIM,PARENT=0,BYTES=20\n"
                      " FIELD NAME=(KEY,SEQ,U),START=1,BYTES=4\n"
                      " SEGM NAME=NOTE,PARENT=CLAIM,BYTES=20,DSGROUP=B\n"
                      " DBDGEN\n",
                      name, operands));
}

/* The order of ids, of names and of keys all differ. */
static void register_claims(void)
{
    write_claims_dbd("CLAIMS", "ACCESS=(PHDAM,OSAM),RMNAME=(DFSHDC40,2,10)");
    dbrc(0,
         "INIT.RECON\nINIT.DB DBD(CLAIMS) TYPHALDB HIKEY SHARELVL(1)\n"
         "INIT" PART("MID") "DSNPREFX(data/c) KEYSTRNG('M') ANCHOR(5) BLOCKSZE(,8192)\n"
                            "INIT" PART(
                                "TOP") "DSNPREFX(data/c) KEYSTRNG(X'FF') GENMAX(4)\n"
                                       "INIT" PART(
                                           "LOW") "DSNPREFX('it''s') KEYSTRNG(C)\n"
                                                  "INIT" PART(
                                                      "HIGH") "DSNPREFX(data/c) KEYSTRNG(C'T')\n");
}

/* The partitions that a deck marks, in order of key. */
static const char *marked_by(const char *deck)
{
    const char *at =
        dbrc(0, format("CHANGE.DB DBD(CLAIMS) NOPINIT\n%s\nLIST.DB TYPPART\n", deck)).out;
    const char *names = "";
    while ((at = strstr(at, "DBD=")) != NULL) {
        const char *name = at + 4;
        at = strstr(at, "INIT NEEDED=");
        if (at[12] == 'Y')
            names = format("%s%.*s ", names, (int)strcspn(name, " "), name);
    }
    return names;
}

static const char *records_in(const char *path)
{
    return expect(0, "tr -d ' \\n' <%s | sed 's/.*\"records\"://; s/].*//'", path).out;
}

static void assert_same_records(void)
{
    assert_contains(records_in("before.json"), "\"ddn\":\"MIDL\"");
    cr_assert_str_eq(records_in("after.json"), records_in("before.json"));
}

Test(partition_registration, partitions_have_ids_padded_keys_and_data_sets)
{
    register_claims();
    const char *listing = dbrc_with(0, "--json out.json", "LIST.DB DBD(CLAIMS) DBDS\n").out;
    const char *const lines[] = {"DBD=CLAIMS TYPE=HALDB",
                                 "CURRENT PARTITION ID=00004 PARTITIONS=4 DATA SET GROUP MEMBERS=2",
                                 "DBD=MID TYPE=PART SHARE LEVEL=1",
                                 "MASTER DB=CLAIMS PARTITION ID=00001 DSN PREFIX=data/c",
                                 "PREVIOUS PARTITION=LOW NEXT PARTITION=HIGH",
                                 "HIGH KEY=C'M' HIGH KEY HEX=D4FFFFFF",
                                 "ANCHOR=5 BLOCK SIZE=4096,8192",
                                 "DSN=data/c.B00002",
                                 "DSN=it's.L00003",
                                 "DBD=TOP DDN=TOPL",
                                 "LISTED IS 17"};
    for (size_t i = 0; i < COUNT(lines); i++)
        assert_contains(listing, lines[i]);
    cr_assert_eq(occurrences(listing, "GENMAX=4"), 3);
    cr_assert_eq(occurrences(listing, "INIT NEEDED=YES"), 4);
    assert_contains(expect(0, "tr -d ' \\n' <out.json").out,
                    "\"high_key_hex\":\"E3FFFFFF\",\"partition_init_needed\":true");
    assert_contains(dbrc(0, "LIST.DB TYPEIMS\n").out, "LISTED IS 0");
    assert_contains(dbrc(0, "LIST.DBDS DBD(CLAIMS) DDN(MIDB)\n").out, "DSN=data/c.B00001");
    assert_contains(dbrc_with(0, "--codepage ISO-8859-1",
                              "CHANGE" PART("LOW") "KEYSTRNG('a b')\nLIST.DB DBD(LOW)\n")
                        .out,
                    "HIGH KEY=C'a b' HIGH KEY HEX=612062FF");
}

Test(partition_registration, a_change_marks_just_the_partitions_that_it_affects)
{
    static const char *const steps[][2] = {
        {"CHANGE" PART("MID") "KEYSTRNG(X'D4') ANCHOR(5) HIBLOCK(10) FSPF(9) GENMAX(9) ENABLE", ""},
        {"CHANGE" PART("MID") "BLOCKSZE(4096)", ""},
        {"CHANGE" PART("MID") "HIBLOCK(11)", "MID "},
        {"CHANGE" PART("MID") "DSNPREFX(moved)", "MID "},
        {"CHANGE" PART("MID") "KEYSTRNG(K)", "MID HIGH "},
        {"CHANGE" PART("LOW") "KEYSTRNG(V)", "MID LOW TOP "},
        {"INIT" PART("NEW") "KEYSTRNG(P) DSNPREFX(new)", "NEW HIGH "},
        {"CHANGE" PART("HIGH") "DISABLE", "LOW "},
        {"DELETE" PART("NEW"), "LOW "},
        {"CHANGE" PART("HIGH") "ENABLE", "HIGH LOW "},
        {"DELETE" PART("TOP"), ""},
        {"CHANGE.DB DBD(LOW) PINIT", "LOW "},
        {"CHANGE.DB DBD(CLAIMS) PINIT", "MID HIGH LOW "},
    };
    register_claims();
    for (size_t i = 0; i < COUNT(steps); i++)
        cr_assert_str_eq(marked_by(steps[i][0]), steps[i][1], "%s", steps[i][0]);
    assert_contains(
        dbrc(0, "INIT" PART("NEW") "KEYSTRNG(P) DSNPREFX(new)\nLIST.DBDS DBD(NEW)\n").out,
        "DSN=new.A00006");
}

Test(partition_registration, a_master_passes_on_its_flags_and_takes_its_partitions_with_it)
{
    register_claims();
    const char *listing =
        dbrc(0, "CHANGE.DB DBD(CLAIMS) READON NONRECOV\nCHANGE.DB DBD(LOW) READOFF\n"
                "INIT" PART("NEW") "KEYSTRNG(P) DSNPREFX(new)\nLIST.DB TYPPART\n")
            .out;
    cr_assert_eq(occurrences(listing, "READ ONLY=ON"), 4);
    cr_assert_eq(occurrences(listing, "RECOVERABLE=NO"), 5);
    dbrc(0, "INIT.CAGRP GRPNAME(G) GRPMAX(2) GRPMEM((LOW,LOWA))\nDELETE.DB DBD(CLAIMS)\n");
    assert_contains(dbrc(0, "LIST.RECON\n").out, "LISTED IS 1\n");
}

Test(partition_registration, bad_commands_change_nothing)
{
    static const char *const cases[][2] = {
        {"INIT.DB DBD(EXITED) TYPHALDB HIKEY PARTSEL(PICK)", "exclude each other"},
        {"INIT.DB DBD(INDEXED) TYPHALDB TYPEFP", "exclude each other"},
        {"INIT" PART("NEW") "DSNPREFX(n) KEYSTRNG(M)", "MID already has the high key"},
        {"INIT" PART("NEW") "DSNPREFX(n) KEYSTRNG(ABCDE)", "has 5 bytes"},
        {"INIT" PART("NEW") "DSNPREFX(n) KEYSTRNG(X'F')", "pairs of hexadecimal"},
        {"INIT" PART("NEW") "DSNPREFX(n) KEYSTRNG(abc)", "needs quotes"},
        {"INIT" PART("NEW") "DSNPREFX(n)", "needs KEYSTRNG"},
        {"INIT" PART("EIGHTLET") "DSNPREFX(n) KEYSTRNG(A)", "up to 7"},
        {"INIT" PART("EXITED") "DSNPREFX(n) KEYSTRNG(A)", "name of a DBD"},
        {"INIT" PART("LOW") "DSNPREFX(n) KEYSTRNG(A)", "partition of CLAIMS"},
        {"INIT.DB DBD(INDEXED) TYPHALDB\nINIT.PART DBD(INDEXED) PART(I) KEYSTRNG(A) -\n "
         "DSNPREFX(data/c)\nDELETE.DB DBD(INDEXED)",
         "already the file of data set MIDA"},
        {"CHANGE" PART("LOW") "KEYSTRNG(T) GENMAX(9)", "HIGH already has the high key"},
        {"CHANGE" PART("LOW") "FBFF(1)", "every block free"},
        {"CHANGE" PART("LOW") "BLOCKSZE(1024,1024,1024)", "BLOCKSZE"},
        {"DELETE" PART("NONE"), "has no partition NONE"},
        {"DELETE.DB DBD(LOW)", "DELETE.PART DBD(CLAIMS) PART(LOW)"},
        {"DELETE.DBDS DBD(LOW) DDN(LOWA)", "come and go"},
        {"CHANGE.DBDS DBD(LOW) DDN(LOWA) DSN(x)", "come and go"},
        {"CHANGE.DB DBD(LOW) NONRECOV", "whole HALDB"},
        {"CHANGE.DB DBD(CLAIMS) LASTID(3)", "never used again"},
        {"CHANGE.DB ALL PINIT", "not ALL"},
        {"LIST.DB DBD(LOW) EXPORT", "for a HALDB master"},
    };
    register_claims();
    write_claims_dbd("EXITED", "ACCESS=PHIDAM,PSNAME=PICK");
    write_claims_dbd("INDEXED", "ACCESS=PHIDAM");
    dbrc_with(0, "--json before.json", "CHANGE.DB DBD(CLAIMS) NOPINIT\nLIST.DB DBDS\n");
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(dbrc(12, format("%s\n", cases[i][0])).err, cases[i][1]);
    dbrc_with(0, "--json after.json", "LIST.DB DBDS\n");
    assert_same_records();
}

Test(partition_registration, an_exported_deck_defines_the_same_partitions)
{
    register_claims();
    dbrc_with(
        0, "EXPORT=defined --json before.json",
        "DELETE" PART("TOP") "\nCHANGE" PART(
            "HIGH") "DISABLE KEYSTRNG(M) REUSE ICJCL(MINE)\n"
                    "CHANGE" PART("MID") "KEYSTRNG(X'D4') FBFF(3) RANDOMZR(OTHER)\n"
                                         "CHANGE.DBDS DBD(LOW) DDN(LOWB) RECOVPD(30)\nCHANGE.DB "
                                         "DBD(CLAIMS) NOICREQ LASTID(9)\n"
                                         "LIST.DB DBD(CLAIMS) DBDS EXPORT\n");
    dbrc_with(0, "--json after.json",
              format("DELETE.DB DBD(CLAIMS)\n%sLIST.DB DBDS\n", read_file("defined").data));
    assert_same_records();
}

Test(partition_registration, there_are_at_most_1001_partitions)
{
    struct bytes deck = {0};
    register_claims();
    for (unsigned i = 0; i < 998; i++)
        append_text(&deck, "INIT" PART("P%u") "DSNPREFX(p) KEYSTRNG(X'%04X')\n", i, i);
    const char *errors = dbrc(12, (const char *)deck.data).err;
    assert_contains(errors, "line 998");
    cr_assert_eq(occurrences(errors, "IMU0921E"), 1);
    assert_contains(dbrc(12, "DELETE" PART("P0") "\nCHANGE.DB DBD(CLAIMS) LASTID(32767)\nINIT" PART(
                                 "P0") "DSNPREFX(p) KEYSTRNG(A)\n")
                        .err,
                    "all 32767 partition ids");
}
