#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "support/sweep.h"
#include "support/tolls.h"

SANDBOXED(dbfumsc0);

#define RBA "X'%" PRIX64 "'"
#define CLOCK "X'%016" PRIX64 "'"

static void fill(void)
{
    tolls_create(1);
    cr_assert_eq(tolls_insert(1, 60), 61);
}

static uint64_t store_clock_now(void)
{
    struct timespec now;
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    clock_gettime(CLOCK_REALTIME, &now);
    /* Seventy years from 1900, of which 17 were leap years. */
    return (((uint64_t)now.tv_sec + (70 * 365 + 17) * UINT64_C(86400)) * 1000000 +
            (uint64_t)now.tv_nsec / 1000) *
           4096;
}

Test(dbfumsc0, copies_all_segments_oldest_first_and_reports)
{
    tolls_create(1);
    assert_contains(scan_north(0, "GO"), "SEGMENTS SCANNED 0");
    assert_copy("copy", 1, 0);
    tolls_insert(1, 60);
    uint64_t used = (toll_position(60) & UINT32_MAX) / TOLL_CI - TOLL_FIRST_SDEP_CI + 1;
    const char *out = expect(0, "dbfumsc0 TOLLDB SYSIN=commands SCANCOPY=copy --json json").out;
    assert_copy("copy", 1, 60);
    assert_contains(out, "FIRST X'00000001000038"); /* cycle 1, just inside CI 14 */
    assert_contains(out, "SEGMENTS SCANNED 60");
    assert_contains(out, format("SDEP CIS IN USE %" PRIu64
                                "\n SDEP CIS IN ALL 12\n PERCENT FULL %" PRIu64 ".",
                                used, used * 100 / 12));
    assert_contains(out,
                    format("BYTES OF DATA WRITTEN %zu", read_file("copy").length - (size_t)60 * 4));
    const char *json = expect(0, "tr -d ' \\n' <json").out;
    assert_contains(json, "\"scanned\":60,\"records\":60");
    assert_contains(json, "\"recorded\":true");
    assert_tidy();
}

Test(dbfumsc0, rba_bounds)
{
    fill();
    uint64_t start = toll_position(12);
    uint64_t stop = toll_position(45);
    scan_north(0, "STARTRBA " RBA "\nSTOPRBA " RBA, start, stop);
    assert_copy("copy", 12, 45);
    scan_north(0, "STARTRBA " RBA "\nSTOPRBA " RBA ",EXCLUDE", start & UINT32_MAX,
               stop & UINT32_MAX);
    assert_copy("copy", 12, 44);
    scan_north(0, "EXCLUDE\nSTOPRBA=" RBA, stop);
    assert_copy("copy", 1, 44);
    scan_north(0, "STARTRBA " RBA "\nSTOPRBA " RBA, start + 1, stop + 1);
    assert_copy("copy", 13, 45);
    scan_north(0, "STARTRBA " RBA "\nSTOPRBA " RBA, stop, stop);
    assert_copy("copy", 45, 45);
}

Test(dbfumsc0, a_ci_boundary_is_its_first_segment_except_under_v5comp)
{
    fill();
    int first = 2;
    while (toll_position(first) % 0x100000000 / TOLL_CI == TOLL_FIRST_SDEP_CI)
        first++;
    scan_north(0, "STARTRBA X'3800'\nSTOPRBA X'3C00'");
    assert_copy("copy", 1, first);
    scan_north(0, "STOPRBA X'3C00'\nV5COMP");
    assert_copy("copy", 1, first - 1);
    scan_north(0, "STARTRBA X'3C00'\nV5COMP");
    assert_copy("copy", first, 60);
}

Test(dbfumsc0, roots_and_markers)
{
    /* Gate 3 has 3, 11, 19, 27, 35, 43, 51 and 59. The newest that passes is the marker. */
    static const struct {
        const char *test;
        int marker;
    } cases[] = {
        {"FIELD=NUMBER,OP='=',VALUE=C'00000027'", 27},
        {"FIELD=NUMBER,OP='LT',VALUE=C'00000027'", 19},
        {"FIELD=NUMBER,OP='<=',VALUE=C'00000027'", 27},
        {"FIELD=NUMBER,OP='> ',VALUE=C'00000027'", 59},
        {"FIELD=NUMBER,OP='=>',VALUE=C'00000059'", 59},
        {"FIELD=NUMBER,OP='NE',VALUE=C'00000059'", 51},
        {"FIELD=SHIFT,OP='EQ',VALUE=P'001'", 43},
        {"VALUE=X'000C',OP='=',   THE NIGHT SHIFT\n   FIELD=SHIFT", 51},
    };
    fill();
    scan_north(0, "STARTROOT C'G006'\nSTOPROOT X'C7F0F0F2'");
    assert_copy("copy", 54, 58);
    for (size_t i = 0; i < COUNT(cases); i++) {
        scan_north(0, "STOPSEQ FIELD=SHIFT,OP='=',VALUE=P'009'\nSTOPROOT C'G003'\nSTOPSEQ %s",
                   cases[i].test);
        assert_copy("copy", 1, cases[i].marker);
    }
}

Test(dbfumsc0, times_and_store_clocks)
{
    tolls_create(1);
    tolls_insert(1, 25);
    uint64_t early = store_clock_now();
    tolls_insert(26, 40);
    time_t second = (time_t)(store_clock_now() / 4096 / 1000000 - 2208988800 + 1);
    clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &(struct timespec){second, 1000000}, NULL);
    tolls_insert(41, 60);
    char local[40];
    second -= 5 * 3600 + 30 * 60;
    strftime(local, sizeof local, "%Y.%j %H:%M:%S -05:30", gmtime(&second));

    scan_north(0, "STOPHEXT " CLOCK, early);
    assert_copy("copy", 1, 25);
    scan_north(0, "STARTHEX " CLOCK "\nSTOPTIME C '%s'", early, local);
    assert_copy("copy", 26, 40);
    const char *out = scan_north(0, "STARTIME C'%s'\nSTOPROOT C'G002'", local);
    assert_copy("copy", 41, 58);
    const char *stamp = strstr(out, "LAST   X'") + strlen("LAST   X'0123456789ABCDEF'  ");
    scan_north(0, "STARTHEXT %.19s\nSTOPHEXT %.19s", stamp, stamp);
    assert_copy("copy", 58, 58);
    scan_north(0, "STOPHEXT %.19s,EXCLUDE", stamp);
    assert_copy("copy", 1, 57);
    scan_north(0, "STARTHEXT X'0000000000000000'\nSTOPTIME C'9999.365 23:59:59 +00:00'");
    assert_copy("copy", 1, 60);
}

Test(dbfumsc0, the_published_store_clock_figures)
{
    fill();
    const char *out = scan_north(0, "STARTHEXT X'C5C55972CA04D000'\nSTOPHEXT X'C5C55A5DB883FE33'");
    assert_contains(out, "STARTHEXT IS 2010.092 18:39:58.787.661.000 UTC");
    assert_contains(out, "STOPHEXT IS 2010.092 18:44:05.131.327.875 UTC");
    assert_copy("copy", 1, 0);
    assert_contains(scan_north(0, "STOPTIME C'2024.060 23:30:00 +01:00'"),
                    "STOPTIME IS 2024.060 22:30:00.000.000.000 UTC");
}

Test(dbfumsc0, each_bad_range_has_its_message_and_nothing_is_written)
{
    fill();
    uint64_t gone = toll_position(20);
    delete_north(0, "STOPRBA " RBA, toll_position(55));
    uint64_t live = toll_position(58);
    const struct {
        const char *commands;
        const char *message;
    } cases[] = {
        {format("STOPRBA " RBA, live + 0x100000000), "IMU0822E SYSIN (commands), line 3, column 9"},
        {format("STARTRBA " RBA, gone), "IMU0823E"},
        {"STOPRBA X'400'", "IMU0823E"},
        {"STOPRBA X'FFFFFFFF'", "IMU0823E"},
        {format("STARTRBA " RBA "\nSTOPROOT C'G001'", live), "IMU0825E"},
        {format("STARTRBA " RBA "\nSTOPHEXT X'C5C55A5DB883FE33'", live), "IMU0825E"},
        {"STARTHEXT X'C5C55A5DB883FE33'\nSTOPHEXT X'C5C55972CA04D000'", "IMU0825E"},
        {"STOPROOT C'G099'", "IMU0827E"},
        {"STOPROOT C'G006'", "root C'G006' has no live SDEP"},
        {"STOPROOT C'G002'\nSTOPSEQ FIELD=NUMBER,OP='=',VALUE=C'00000050'", "IMU0828E"},
        {"STOPROOT C'G2'", "has 2 bytes, but field KEY has 4"},
        {"STOPROOT C'G002'\nSTOPSEQ FIELD=SHIFT,OP='=',VALUE=P'1'",
         "has 1 byte, but field SHIFT has 2"},
        {"GO\nAREA NORTH\nSTOPROOT C'G099'", "IMU0827E"},
    };
    write_text("copy", "yesterday");
    struct bytes area = read_file("NORTH");
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_contains(scan_north(8, "%s", cases[i].commands), cases[i].message);
        cr_assert_str_eq((char *)read_file("copy").data, "yesterday");
        cr_assert(same_bytes(area, read_file("NORTH")));
    }
    assert_tidy();
}

static const char *run_deck(int code, const char *deck)
{
    write_text("deck", deck);
    return expect(code, "dbfumsc0 TOLLDB SCANCOPY=copy --force <deck").out;
}

Test(dbfumsc0, areas_share_one_copy_and_a_root_is_in_only_one)
{
    int *north = NULL;
    int *both = NULL;
    tolls_create(2);
    tolls_insert(1, 40);
    scan_north(0, "GO");
    size_t count = tolls_read("copy", &north);
    cr_assert(count > 0 && count < 40);
    run_deck(0, "TYPE SCAN\nAREA SOUTH\nRUN\nAREA NORTH\n");
    cr_assert_eq(tolls_read("copy", &both), 40);
    cr_assert_arr_eq(both + 40 - count, north, count * sizeof *north);
    const char *out = scan_north(8, "STOPROOT C'G%03d'", both[0] % TOLL_GATES);
    assert_contains(out, "IMU0826E");
    assert_contains(out, "belongs to area SOUTH, not to NORTH");
}

Test(dbfumsc0, free_form_and_commands_without_effect)
{
    fill();
    write_text("deck", "* A COMMENT\n  type = scan  AND ANOTHER\nERROR HALT\n\nAREA=NORTH\nBUFNO "
                       "40\nNOSORT\nNS\nNOS\nEXPANDSEG\nINDOUBT\n"
                       "SORTSETUP MYSORT\nQUITCI NOW\nNSQCI\nALLFMNEW\nSTARTROOT C'G0',   KEY GOES "
                       "ON\n* BETWEEN\n   '06'\nSTOPROOT X'C7F',\n'0F0F2'\nGO\n");
    assert_contains(expect(0, "dbfumsc0 TOLLDB SYSIN=deck SCANCOPY=copy SCANIDT=doubt").out,
                    "SORTSETUP MYSORT is ignored");
    assert_copy("copy", 54, 58);
    cr_assert_eq(read_file("doubt").length, 0);
}

Test(dbfumsc0, faulty_commands)
{
    static const char *const cases[][2] = {
        {"STOPRAB X'10'", "did you mean STOPRBA?"},
        {"STOPRBA", "needs an operand"},
        {"STOPRBA 3800", "up to 16 hexadecimal digits"},
        {"STOPRBA X'3800' EXCLUDE", "where it would be a comment"},
        {"STOPRBA X'3800',", "no line follows"},
        {"STOPRBA X'3800',INCLUDE", "not 'INCLUDE'"},
        {"STOPHEXT X'C5C5'", "exactly 16"},
        {"STOPROOT C'G001", "never closed"},
        {"STOPROOT X'C7F'", "pairs of hexadecimal"},
        {"STOPROOT P'1A'", "decimal digits"},
        {"STOPROOT G001", "takes X'...'"},
        {"STOPROOT C'G''1'", "has 3 bytes"},
        {"STOPTIME C'2024.060 23:30:00'", "offset from UTC is required"},
        {"STOPTIME C'2023.366 23:30:00 +00:00'", "not a time that exists"},
        {"STOPRBA X'3800'\nSTOPROOT C'G001'", "a second stop, after STOPRBA in line 3"},
        {"STARTSEQ FIELD=SHIFT,OP='=',VALUE=P'001'", "there is no STARTROOT"},
        {"STOPROOT C'G001'\nSTOPSEQ FIELD=LANE,OP='=',VALUE=P'1'", "has no field LANE"},
        {"STOPSEQ FIELD=SHIFT,OP='~',VALUE=P'1'", "OP cannot be"},
        {"STOPSEQ FIELD=SHIFT,VALUE=P'1'", "lacks OP="},
        {"EXCLUDE", "has no STOP command"},
        {"LASTSCAN", "has no command 'LASTSCAN'"},
        {"AREA NORTH", "already names area"},
        {"GO\nSTOPRBA X'3800'", "names no area"},
        {"GO\nAREA WEST", "has no area WEST"},
        {"GO\nAREA 1ST", "starts with a letter"},
        {"BUFNO 6", "from 7"},
        {"TYPE DELETE", "run dbfumdl0"},
        {"EXIT NOWHERE", "STEPLIB has no NOWHERE.so"},
        {"V5COMP=N", "takes no operand"},
    };
    tolls_create(1);
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(scan_north(8, "%s", cases[i][0]), cases[i][1]);
    assert_contains(scan_north(8, "STOPROOT%120s", "C'G001'"), "past column 120");
    assert_contains(run_deck(8, "AREA NORTH\n"), "no TYPE");
    assert_contains(run_deck(8, "TYPE SCAN\n"), "names no area");
    assert_contains(run_deck(8, "* NOTHING\n"), "holds no command");
    expect(0, "sed -i 's/,TYPE=SEQ//' IMS/TOLLDB.dbd");
    assert_contains(scan_north(8, "GO"), "IMU0830E");
    cr_assert_not(file_exists("copy"));
}

Test(dbfumsc0, error_actions)
{
    static const char deck[] =
        "TYPE SCAN\nERRORACTION %s\nAREA NORTH\nFIRST\nGO\nAREA NORTH\nSTOPROOT C'G099'\nGO\nAREA "
        "NORTH\nSECOND\nGO\nAREA NORTH\nSTARTROOT C'G001'\n";
    fill();
    assert_lacks(run_deck(8, format(deck, "STOP")), "'SECOND'");
    assert_lacks(run_deck(8, format(deck, "ABEND")), "'SECOND'");
    assert_contains(run_deck(8, format(deck, "SCAN")), "'SECOND'");
    run_deck(8, "ERRORACTION SCANRUN\nTYPE DELETE\nAREA NORTH\nGO\nAREA NORTH\n");
    run_deck(8, "ERRORACTION SCANRUN\nTYPE SCAN\nAREA NORTH\nSTOPROOT C'G099'\n");
    cr_assert_not(file_exists("copy"));
    assert_contains(run_deck(8, format(deck, "SCANRUN")), "IMU0827E");
    assert_copy("copy", 57, 60);
}

Test(dbfumsc0, an_exit_changes_filters_or_fails)
{
    static const char command[] =
        "ANSWER='%s' dbfumsc0 TOLLDB SYSIN=deck SCANCOPY=copy STEPLIB=lib --force";
    uint64_t before = store_clock_now();
    fill();
    expect(0, "mkdir lib; cp $TEST_BUILD/modules/STAMPED.so lib; cp "
              "$TEST_BUILD/modules/scan_answers.so lib/ANSWERS.so");
    write_text("deck", "TYPE SCAN\nAREA NORTH\nEXIT ANSWERS\n");
    assert_contains(expect(8, command, "8 10").out, "exit ANSWERS returned 8");
    assert_contains(expect(8, command, "0 0").out, "the length is 0");
    assert_contains(expect(8, command, "0 32757").out, "the length is 32757");
    assert_contains(delete_north(8, "LASTSCAN"), "IMU0829E");
    assert_contains(expect(0, command, "4 10").out, "SEGMENTS SCANNED 60\n RECORDS WRITTEN 0");
    expect(0, command, "0 10");
    cr_assert_eq(read_file("copy").length, 60 * 14);

    write_text("deck", "TYPE SCAN\nAREA NORTH\nEXIT STAMPED\nSTARTROOT C'G004'\n");
    expect(0, command, "");
    struct bytes copy = read_file("copy");
    struct bytes segment = toll_segment(60);
    cr_assert_eq(copy.length, 4 + segment.length + 8);
    cr_assert_arr_eq(copy.data + 4, segment.data, segment.length);
    uint64_t stamp = number_at(copy.data + 4 + segment.length, 8);
    cr_assert(before < stamp && stamp < store_clock_now());
}

Test(dbfumsc0, the_ifp_parm_runs_the_utility_that_type_names)
{
    static const char region[] = "dfsrrc00 --parm '(IFP,TOLLDB,DBF#FPU0,%s,,,00)' %s";
    fill();
    write_text("deck", "* TWO REQUESTS\nTYPE SCAN\nAREA NORTH\nGO\nAREA NORTH\nSTOPROOT C'G002'\n");
    expect(0, region, "02", "SYSIN=deck SCANCOPY=copy");
    assert_copy("copy", 1, 58);
    assert_contains(expect(16, region, "03", "SYSIN=deck SCANCOPY=copy").out, "only 2 requests");
    expect(0, "printf 'TYPE DELETE\\nAREA NORTH\\nLASTSCAN\\n' | %s", format(region, "00", ""));
    assert_live(59, 60);
    expect(0, "cat deck | %s",
           format(region, "02", "SYSIN=/dev/stdin SCANCOPY=copy 2>&1 | grep -q IMU0828E"));
    assert_contains(expect(16, "echo TYPE SORT | %s", format(region, "00", "")).err,
                    "has no TYPE command");
}

Test(dbfumsc0, damage_fails_the_scan_and_records_nothing)
{
    fill();
    struct bytes area = read_file("NORTH");
    area.data[(TOLL_FIRST_SDEP_CI + 2) * TOLL_CI + 100] ^= 1;
    write_file("NORTH", area);
    assert_contains(scan_north(8, "GO"), "block 16");
    cr_assert_not(file_exists("copy"));
    assert_contains(delete_north(8, "LASTSCAN"), "IMU0829E");
}

static void check_nothing_is_lost(struct outcome outcome, void *context)
{
    (void)context;
    bool has_deleted = run("dbfumdl0 TOLLDB SYSIN=delete").code == 0;
    cr_assert(has_deleted || outcome.code != 0);
    if (has_deleted || file_exists("copy"))
        assert_copy("copy", 1, 60);
    assert_live(has_deleted ? 61 : 1, 60);
}

Test(dbfumsc0, after_any_fault_lastscan_deletes_only_what_was_delivered)
{
    static const char *const faults[] = {"kill", "error"};
    fill();
    write_text("scan", "TYPE SCAN\nAREA NORTH\n");
    write_text("delete", "TYPE DELETE\nAREA NORTH\nLASTSCAN\n");
    for (size_t i = 0; i < COUNT(faults); i++)
        cr_assert_gt(sweep_faults(faults[i], "dbfumsc0 TOLLDB SYSIN=scan SCANCOPY=copy",
                                  check_nothing_is_lost, NULL),
                     5);
}

#define SCAN_INTO_COPY(area) "printf 'TYPE SCAN\\nAREA " area "\\n' | dbfumsc0 TOLLDB SCANCOPY=copy"

Test(dbfumsc0, a_scancopy_lasts_until_lastscan_has_deleted_its_segments)
{
    tolls_create(2);
    tolls_insert(1, 16);
    expect(0, SCAN_INTO_COPY("NORTH") " && " SCAN_INTO_COPY("NORTH") " && cp copy north");
    assert_contains(expect(4, SCAN_INTO_COPY("SOUTH")).out, "a scan of area NORTH");
    expect(0, "cmp north copy.kept-* && rm copy*");

    expect(0, SCAN_INTO_COPY("NORTH"));
    assert_contains(expect(16, "imscheck TOLLDB SYSPRINT=copy").err, "a scan of area NORTH");
    expect(4, "dfsurgu0 TOLLDB DFSURGU1=copy");
    expect(0, "imsundo copy.kept-* --force");
    assert_contains(
        expect(8, "printf 'TYPE DELETE\\nAREA NORTH LASTSCAN\\n' | dbfumdl0 TOLLDB").err,
        "where it would be a comment");
    delete_north(0, "LASTSCAN");
    assert_contains(expect(4, SCAN_INTO_COPY("NORTH")).out, "is empty");
    expect(0, "imsundo copy.kept-* --force && cmp north copy");
    tolls_insert(17, 32);
    expect(0, SCAN_INTO_COPY("NORTH") " && ! ls *.kept-*");
}
