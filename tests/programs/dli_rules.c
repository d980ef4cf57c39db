/* IMS's rules for status, feedback, position and parentage, as call decks see them. */
#include <stdlib.h>
#include <string.h>

#include "support/fleet.h"

SANDBOXED(dli_rules);

/* `feedback` is "status level segment key", with -- for a blank status. */
struct move {
    const char *call;
    const char *feedback;
    const char *data; /* given to an update, or expected of a Get */
};

#define N01 "DEPOT   (DEPOTNO = N01)"
#define N05 "DEPOT   (DEPOTNO = N05)"
#define N07 "DEPOT   (DEPOTNO = N07)"
#define AA "TRUCK   (PLATE   = AA1111)"
#define BB "TRUCK   (PLATE   = BB2222)"
#define DD "TRUCK   (PLATE   = DD4444)"
#define MOVES(...)        \
    (const struct move[]) \
    {                     \
        __VA_ARGS__,      \
        {                 \
            0             \
        }                 \
    }
#define M(call, feedback)    \
    {                        \
        call, feedback, NULL \
    }

static const char *feedback_of(const char *line)
{
    long length = strtol(line + 52, NULL, 10);
    const char *status = line[39] == ' ' ? "--" : format("%.2s", line + 39);
    if (length == 0 && line[20] == ' ')
        return format("%s %.2s", status, line + 12);
    return format("%s %.2s %.*s %.*s", status, line + 12, (int)strcspn(line + 20, " "), line + 20,
                  (int)length, line + 67);
}

/* A feedback that is only a status leaves the rest open. */
static void play(const char *psb, const struct move *moves)
{
    struct bytes deck = {0};
    for (const struct move *move = moves; move->call != NULL; move++)
        append_text(&deck, "%s",
                    move->feedback == NULL
                        ? move->call
                        : call_cards(move->call, move->call[0] != 'G' ? move->data : NULL));
    write_file("deck", deck);
    const char *at = expect(0, "dfsddlt0 %s SYSIN=deck", psb).out;
    assert_lacks(at, "ERRORS WERE DETECTED");
    for (const struct move *move = moves; move->call != NULL; move++) {
        if (move->feedback == NULL)
            continue;
        const char *line = strstr(at, "PCB   LEV=");
        cr_assert_not_null(line);
        const char *seen = feedback_of(line - 2);
        cr_expect(strlen(move->feedback) == 2 ? strncmp(seen, move->feedback, 2) == 0
                                              : strcmp(seen, move->feedback) == 0,
                  "move %td, %s: \"%s\" instead of \"%s\"", move - moves + 1, move->call, seen,
                  move->feedback);
        const char *part = format("%.*s", (int)(line - at), at);
        if (move->call[0] == 'G' && move->data != NULL)
            cr_expect(strstr(part, move->data) != NULL, "move %td: no \"%s\" in %s",
                      move - moves + 1, move->data, part);
        at = line + 1;
    }
}

static void play_as(const char *psb, const struct move *moves)
{
    fleet_load("HIDAM");
    play(psb, moves);
    expect(0, "imscheck FLEET");
}

static void play_loaded(const struct move *moves)
{
    play_as("FLEETAP", moves);
}

Test(dli_rules, a_sweep_gives_ga_gk_and_gb)
{
    static const char *const organizations[] = {"HIDAM", "HISAM"};
    for (size_t i = 0; i < COUNT(organizations); i++) {
        fleet_load(organizations[i]);
        play("FLEETG",
             MOVES(M("GN", "-- 01 DEPOT N01"), M("GN", "-- 02 TRUCK N01AA1111"),
                   M("GN", "-- 03 TRIP N01AA11110001"), M("GN", "-- 03 TRIP N01AA11110002"),
                   {"GN", "GK 03 REPAIR N01AA1111BRAKE", "FRONT"},
                   {"GN", "-- 03 REPAIR N01AA1111BRAKE", "REAR"}, M("GN", "--"),
                   {"GN", "GA 02 TRUCK N01BB2222", "TANKER"}, M("GN", "--"),
                   M("GN", "GA 02 MEMO N01"), M("GN", "GA 01 DEPOT N05"),
                   M("GN", "-- 01 DEPOT N07"), M("GN", "--"), M("GN", "--"), M("GN", "--"),
                   M("GN", "-- 03 TRIP N07DD44440009"), M("GN", "GB 00"),
                   M("GN", "-- 01 DEPOT N01")));
        expect(0, "rm FLEET*");
    }
}

Test(dli_rules, ga_and_gk_need_a_call_without_ssas_and_go_by_the_feedback)
{
    play_loaded(MOVES(M("GU;" N01 ";" AA ";TRIP", "--"),
                      M("GN;REPAIR", "-- 03 REPAIR N01AA1111BRAKE"),
                      M("GN;DEPOT", "-- 01 DEPOT N05"), M("GU;" N01 ";" AA ";TRIP", "--"),
                      M("GU;" N01 ";" AA ";REPAIR  (PART    = WHEEL)", "GE 02 TRUCK N01AA1111"),
                      M("GN", "-- 02 TRUCK N01BB2222"), M("GU;" N01 ";" AA, "--"), M("GNP", "--"),
                      M("GNP", "--"), M("GNP", "GK 03 REPAIR N01AA1111BRAKE")));
}

Test(dli_rules, ge_shows_the_last_level_that_was_satisfied)
{
    play_loaded(MOVES(M("GU;DEPOT   (DEPOTNO = N03)", "GE 00"),
                      M("GU;" N05 ";TRUCK", "GE 01 DEPOT N05"),
                      M("GU;" N01 ";" BB ";TRIP    (TRIPNO  = 0004)", "GE 02 TRUCK N01BB2222"),
                      M("GU;" N07 ";TRUCK;REPAIR", "GE 02 TRUCK N07DD4444"),
                      M("GU;" N01 ";TRIP    (TRIPNO  = 0008)", "GE 02 TRUCK N01BB2222"),
                      M("GU;DEPOT   (DEPOTNO > N07)", "GE 00")));
}

Test(dli_rules, a_bounded_gn_gives_ge_and_any_other_gb)
{
    play_loaded(MOVES(M("GN;DEPOT   (TOWN    = WELLS)", "GB 00"), M("GN", "-- 01 DEPOT N01"),
                      M("GN;DEPOT   (DEPOTNO = N03)", "GE 00"),
                      M("GN;DEPOT   (DEPOTNO <=N05)", "-- 01 DEPOT N05"),
                      M("GN;DEPOT   (DEPOTNO <=N05)", "GE"),
                      M("GN;DEPOT   (DEPOTNO > N07)", "GB 00"), M("GU;" N05, "--"),
                      M("GN;DEPOT   *U;TRUCK", "GE 01 DEPOT N05"), M("GU;" N07, "--"),
                      M("GN;REPAIR", "GB 00"), M("GU;" N07, "--"), M("GU", "-- 01 DEPOT N01")));
}

Test(dli_rules, a_search_goes_forward_and_backtracks)
{
    play_loaded(MOVES(
        M("GU;" N01 ";" AA ";TRIP", "--"), M("GN;" N01 ";" AA ";TRIP", "-- 03 TRIP N01AA11110002"),
        M("GN;TRIP    (TRIPNO  = 0001)", "-- 03 TRIP N07DD44440001"),
        M("GU;DEPOT   (TOWN    = LEEDS);TRUCK   (AXLES   = 4);TRIP    (TRIPNO  = 0009)",
          "-- 03 TRIP N07DD44440009"),
        {"GU;" N01 ";" AA ";REPAIR  (PART    = BRAKE)", "--", "FRONT"},
        M("GN;TRUCK", "-- 02 TRUCK N01BB2222")));
}

Test(dli_rules, operators_and_connectors)
{
    play_loaded(MOVES(
        M("GU;DEPOT   (DEPOTNO  =N05)", "-- 01 DEPOT N05"),
        M("GU;DEPOT   (DEPOTNO EQN05)", "-- 01 DEPOT N05"),
        M("GU;DEPOT   (DEPOTNO GTN05)", "-- 01 DEPOT N07"),
        M("GU;DEPOT   (DEPOTNO =>N02)", "-- 01 DEPOT N05"),
        M("GU;DEPOT   (DEPOTNO NEN01)", "-- 01 DEPOT N05"),
        M("GU;DEPOT   (DEPOTNO ¬=N01)", "-- 01 DEPOT N05"),
        M("GU;DEPOT   (DEPOTNO LTN01)", "GE 00"),
        M("GU;DEPOT   (DEPOTNO > N01*TOWN    = LEEDS)", "-- 01 DEPOT N07"),
        M("GU;DEPOT   (DEPOTNO = N09&TOWN    = LEEDS|TOWN    = DERBY)", "-- 01 DEPOT N05"),
        M("GU;DEPOT   (DEPOTNO = N07+DEPOTNO = N05)", "-- 01 DEPOT N05"),
        M("GU;DEPOT   (DEPOTNO > NZZ)", "-- 01 DEPOT N01") /* in EBCDIC, digits follow letters */));
}

Test(dli_rules, an_omitted_level_keeps_to_its_position)
{
    play_loaded(MOVES(M("GU;TRIP    (TRIPNO  = 0009)", "-- 03 TRIP N07DD44440009"),
                      M("GU;TRIP", "-- 03 TRIP N07DD44440001"),
                      M("GU;TRIP    (TRIPNO  = 0003)", "GE 02 TRUCK N07DD4444"),
                      M("GU;DEPOT;TRUCK;TRIP    (TRIPNO  = 0003)", "-- 03 TRIP N01BB22220003"),
                      M("GU;" N01 ";TRIP", "-- 03 TRIP N01BB22220003"),
                      M("GU;" N07 ";TRIP", "-- 03 TRIP N07DD44440001"), M("GU;" N01 ";" BB, "--"),
                      M("GU;" N01 ";TRUCK   (PLATE   = ZZ0000)", "GE 01 DEPOT N01"),
                      M("GU;TRIP", "-- 03 TRIP N01AA11110001")));
}

Test(dli_rules, a_failed_call_moves_the_position)
{
    play_loaded(MOVES(
        M("GU;DEPOT   (DEPOTNO = N03)", "GE"), M("GN", "-- 01 DEPOT N05"),
        M("GU;" N01 ";TRUCK   (PLATE   = AB0000)", "GE"), M("GN", "-- 02 TRUCK N01BB2222"),
        M("GU;" N01 ";TRUCK   (PLATE   = ZZ0000)", "GE"), M("GN", "-- 02 MEMO N01"),
        M("GU;" N01 ";" AA, "--"), M("GN;" N01 ";TRUCK   (AXLES   = 9)", "GE 01 DEPOT N01"),
        M("GN;TRIP", "-- 03 TRIP N07DD44440001"),
        {"ISRT;DEPOT   (DEPOTNO = N03);TRUCK", "GE 00", "EE5555"}, M("GN", "-- 01 DEPOT N05")));
}

Test(dli_rules, gnp_exhausts_its_parent)
{
    play_loaded(MOVES(M("GU;" N01 ";" BB, "--"), M("GNP", "-- 03 TRIP N01BB22220003"),
                      M("GNP", "GE 02 TRUCK N01BB2222"), M("GNP", "GE 02 TRUCK N01BB2222"),
                      M("GNP;TRIP    *F", "-- 03 TRIP N01BB22220003"), M("GNP", "GE"),
                      M("GN", "GK 02 MEMO N01"), M("GNP", "GE 02 MEMO N01"), M("GU;" N07, "--"),
                      M("GNP;TRIP", "-- 03 TRIP N07DD44440001"),
                      M("GNP;" N07 ";TRUCK;TRIP", "-- 03 TRIP N07DD44440009"), M("GNP", "GE"),
                      M("GU;" N01, "--"), M("GNP;" N07 ";TRUCK", "GE")));
}

Test(dli_rules, parentage)
{
    play_loaded(MOVES(
        M("GNP", "GP 00"), M("GU;" N01 ";" AA, "--"), M("GNP;TRUCK", "GP 00"),
        M("GU;" N01 ";TRUCK   (PLATE   = AB0000)", "GE"), M("GNP", "GP 00"),
        M("GU;DEPOT   *P(DEPOTNO = N01);TRUCK   (PLATE   = AB0000)", "GE"),
        M("GNP", "-- 02 TRUCK N01BB2222"), M("GU;DEPOT   *P(DEPOTNO = N01);" AA ";TRIP", "--"),
        M("GNP;TRUCK", "-- 02 TRUCK N01BB2222"),
        M("GU;DEPOT   *P(DEPOTNO = N01);TRUCK   *P;TRIP", "--"), M("GNP;TRIP", "--"),
        M("GNP;TRIP", "GE 02 TRUCK N01AA1111"), M("GU;" N01, "--"), M("GNP;TRUCK   *P;TRIP", "--"),
        M("GNP;TRIP", "--"), M("GNP;TRIP", "GE 02 TRUCK N01AA1111"), M("GU;" N01 ";" AA, "--"),
        M("GHNP", "--"), M("REPL", "--"), M("DLET", "--"), M("GNP", "-- 03 TRIP N01AA11110002"),
        {"ISRT;TRIP", "--", "0005"}, M("GNP", "GK 03 REPAIR N01AA1111BRAKE"),
        {"ISRT;DEPOT", "--", "N09"}, M("GNP", "GP")));
}

Test(dli_rules, path_calls)
{
    play_loaded(MOVES(
        {"GU;DEPOT   *D(DEPOTNO = N01);" AA ";TRIP", "--", "(N01 LEEDS           0001 YORK   )"},
        {"GHN;DEPOT   *D;TRUCK   *-D;TRIP", "--",
         "(N01 LEEDS           AA1111 2 VAN    0002 HULL   )"},
        {"REPL;DEPOT   *N;TRUCK;TRIP", "-- 03 TRIP N01AA11110002",
         "XXX WRONG           AA1111 2 LORRY  0002 ELY"},
        {"GU;DEPOT   *D;TRUCK   *D;TRIP    *L", "--",
         "(N01 LEEDS           AA1111 2 LORRY  0002 ELY    )"},
        {"ISRT;" N05 ";TRUCK   *D;TRIP", "-- 03 TRIP N05EE55550007", "EE5555 2 VAN    0007 RYE"},
        {"GU;" N05 ";TRUCK;TRIP", "--", "(0007 RYE    )"}));
    play("FLEETG", MOVES(M("GU;DEPOT   *D;TRUCK", "AM")));
}

Test(dli_rules, first_and_last)
{
    play_loaded(
        MOVES(M("GU;" N01 ";" AA ";REPAIR", "--"), M("GN;TRIP    *F", "-- 03 TRIP N01AA11110001"),
              M("GU;" N01 ";" BB ";TRIP", "--"), M("GN;TRIP    *F", "-- 03 TRIP N01BB22220003"),
              M("GN;TRUCK   *F;TRIP", "-- 03 TRIP N01AA11110001"), M("GU;" N05, "--"),
              M("GN;DEPOT   *F", "-- 01 DEPOT N07"),
              {"GU;" N01 ";" AA ";REPAIR  *L(PART    = BRAKE)", "--", "REAR"},
              M("GU;" N01 ";TRUCK   *L;TRIP", "-- 03 TRIP N01BB22220003"),
              M("GU;" N01 ";" AA ";TRIP    *FL", "-- 03 TRIP N01AA11110002"),
              {"ISRT;" N01 ";" AA ";REPAIR  *F", "--", "BRAKE EARLY"},
              {"ISRT;REPAIR", "--", "BRAKE LATE"}, {"GU;REPAIR", "--", "EARLY"},
              {"GN", "--", "FRONT"}, {"GN", "--", "REAR"}, {"GN", "--", "LATE"}));
}

Test(dli_rules, codes_that_hold_or_clear_the_position)
{
    play_loaded(MOVES(M("GU;DEPOT   *U;TRUCK", "-- 02 TRUCK N01AA1111"),
                      M("GN;TRUCK   *U;TRIP", "--"), M("GN;TRUCK   *U;TRIP", "--"),
                      M("GN;DEPOT   *U;TRUCK   *U;TRIP", "GE 02 TRUCK N01AA1111"),
                      M("GU;" N07 ";" DD, "--"), M("GU;DEPOT   *U;TRUCK", "-- 02 TRUCK N07CC3333"),
                      M("GN;TRUCK   *V;TRIP", "GE 02 TRUCK N07CC3333"),
                      M("GU;TRUCK   *C(N01BB2222);TRIP", "-- 03 TRIP N01BB22220003"),
                      M("GU;TRIP    *C(N07DD44440009)", "-- 03 TRIP N07DD44440009"),
                      M("GU;TRIP    *C(N07DD44440008)", "GE 02 TRUCK N07DD4444"),
                      M("GN;DEPOT   *A", "-- 01 DEPOT N01"),
                      M("GU;DEPOT   *QA(DEPOTNO = N05)", "-- 01 DEPOT N05")));
}

Test(dli_rules, loading)
{
    fleet_define("HIDAM");
    play("FLEETL",
         MOVES({"ISRT;TRUCK", "LD 00", "AA1111"}, {"ISRT;DEPOT", "-- 01 DEPOT N05", "N05"},
               M("GU", "AM"), {"ISRT;DEPOT", "LB 01 DEPOT N05", "N05"},
               {"ISRT;DEPOT", "LC 01 DEPOT N05", "N01"}, {"ISRT;TRIP", "LD 01 DEPOT N05", "0001"},
               {"ISRT;" N05 ";TRUCK", "-- 02 TRUCK N05BB2222", "BB2222"},
               {"ISRT;TRIP", "--", "0002"}, {"ISRT;TRUCK", "LC 03 TRIP N05BB22220002", "AA1111"},
               {"ISRT;TRUCK", "LB 02 TRUCK N05BB2222", "BB2222"}, {"ISRT;REPAIR", "--", "BRAKE 1"},
               {"ISRT;REPAIR", "--", "BRAKE 2"}, {"ISRT;TRIP", "LE", "0003"},
               {"ISRT;TRUCK;DEPOT", "LE", "N06"},
               {"ISRT;DEPOT   *D;TRUCK", "-- 02 TRUCK N07CC3333", "N07                 CC3333"}));
    play("FLEETG", MOVES(M("GN", "-- 01 DEPOT N05"), M("GN", "-- 02 TRUCK N05BB2222"),
                         M("GN", "-- 03 TRIP N05BB22220002"), {"GN", "GK", "BRAKE 1"},
                         {"GN", "--", "BRAKE 2"}, M("GN", "GA 01 DEPOT N07"),
                         M("GN", "-- 02 TRUCK N07CC3333"), M("GN", "GB 00")));
}

Test(dli_rules, hdam_roots_load_in_any_order)
{
    fleet_define("HDAM");
    play("FLEETL",
         MOVES({"ISRT;DEPOT", "--", "N05"}, {"ISRT;DEPOT", "--", "N01"},
               {"ISRT;TRUCK", "--", "BB2222"}, {"ISRT;TRUCK", "LC 02 TRUCK N01BB2222", "AA1111"}));
    play("FLEETG", MOVES(M("GU;" N01 ";TRUCK", "-- 02 TRUCK N01BB2222"), M("GU;" N05, "--"),
                         M("GU;" N07, "GE 00")));
}

Test(dli_rules, inserting)
{
    play_loaded(MOVES(
        {"ISRT", "AH 00", "N02"}, {"ISRT;TRIP", "-- 03 TRIP N01AA11110005", "0005"},
        {"ISRT", "AH 03 TRIP N01AA11110005", "N02"}, {"ISRT;DEPOT   (DEPOTNO = N02)", "AJ", "N02"},
        {"ISRT;" N05 ";" AA ";TRIP", "GE 01 DEPOT N05", "0001"},
        {"ISRT;" N01 ";TRUCK", "II 02 TRUCK N01BB2222", "BB2222"},
        {"ISRT;DEPOT", "II 01 DEPOT N07", "N07"}, {"ISRT;DEPOT", "-- 01 DEPOT N03", "N03"},
        {"ISRT;MEMO", "-- 02 MEMO N03", "#0008LOCKED"},
        {"ISRT;TRUCK", "-- 02 TRUCK N03EE5555", "EE5555"}, {"ISRT;REPAIR", "--", "CLUTC"},
        {"ISRT;TRIP", "-- 03 TRIP N03EE55550001", "0001"}, M("GN", "GK 03 REPAIR N03EE5555CLUTC"),
        {"ISRT;MEMO", "V1", "#0201LONG"}, {"ISRT;MEMO", "V1", "#0001"}));
}

Test(dli_rules, an_insert_with_a_faulty_area_leaves_the_parentage)
{
    play_loaded(MOVES(M("GU;" N01, "-- 01 DEPOT N01"), {"ISRT;MEMO", "V1", "#0201LONG"},
                      M("GNP", "-- 02 TRUCK N01AA1111")));
}

Test(dli_rules, replacing_and_deleting)
{
    play_loaded(MOVES(
        M("GU;" N01 ";" AA, "--"), M("REPL", "DJ 02 TRUCK N01AA1111"),
        M("DLET", "DJ 02 TRUCK N01AA1111"), M("GHU;" N01 ";" AA, "--"),
        {"REPL", "DA 02 TRUCK N01AA1111", "AA1112"}, M("GHU;" N01 ";" AA, "--"),
        {"DLET", "DA 02 TRUCK N01AA1111", "AA1112"}, M("GN", "-- 03 TRIP N01AA11110001"),
        M("GHU;" N01 ";" AA, "--"), M("REPL;" AA, "AJ"), M("GHU;" N01 ";" AA, "--"), M("GNP", "--"),
        M("REPL", "DJ"), M("GHU;" N01 ";" AA, "--"), {"REPL;TRUCK", "--", "AA1111 3"},
        M("GN", "-- 03 TRIP N01AA11110001"), {"GHU;" N01 ";" AA, "--", "(AA1111 3        )"},
        M("REPL", "--"), M("REPL", "--"), M("DLET;TRUCK", "-- 02 TRUCK N01AA1111"), M("DLET", "DJ"),
        M("GN", "-- 02 TRUCK N01BB2222"), M("GU;DEPOT;TRUCK;REPAIR", "GE")));
}

Test(dli_rules, processing_options_and_sensitivity)
{
    fleet_write_psb("NARROW",
                    " PCB TYPE=DB,DBDNAME=FLEET,KEYLEN=14,PROCOPT=G\n SENSEG NAME=DEPOT\n SENSEG "
                    "NAME=TRUCK,PARENT=DEPOT\n SENSEG NAME=TRIP,PARENT=TRUCK,PROCOPT=A\n"
                    " PCB TYPE=DB,DBDNAME=ABSENT,KEYLEN=14\n SENSEG NAME=ROOT\n");
    write_text("IMS/ABSENT",
               " DBD NAME=ABSENT,ACCESS=HDAM,RMNAME=(DFSHDC40,1,1)\n DATASET DD1=ABSENT\n SEGM "
               "NAME=ROOT,BYTES=9\n FIELD NAME=(K,SEQ),START=1,BYTES=2\n DBDGEN\n");
    play_as("NARROW",
            MOVES({"ISRT;DEPOT", "AM", "N02"}, M("GHU;" N01 ";" AA, "--"), M("REPL", "AM"),
                  M("GHU;" N01 ";" AA, "--"), M("DLET", "AM"), {"ISRT;TRIP", "--", "0005"},
                  M("GHU;TRIP    (TRIPNO  = 0002)", "--"), M("REPL", "--"), M("DLET", "--"),
                  M("GN", "-- 03 TRIP N01AA11110005"), M("GN", "GA 02 TRUCK N01BB2222"),
                  M("GN", "--"), M("GN", "GA 01 DEPOT N05"), M("GU;MEMO", "AC")));
}

Test(dli_rules, malformed_calls_describe_the_ssa_and_keep_the_position)
{
    play_loaded(
        MOVES(M("GU;" N01 ";" AA ";TRIP", "--"), M("GX;NOSUCH", "AD 03 TRIP N01AA11110001"),
              M("GU;DEPOT;NOSUCH", "AC 01 DEPOT N01"), M("GU;TRUCK;DEPOT", "AC 02 TRUCK N01AA1111"),
              M("GU;DEPOT;DEPOT", "AC 01 DEPOT N01"), M("GU;MEMO;TRIP", "AC"),
              M("GU;" N07 ";TRUCK   (COLOUR  = RED)", "AK 02 TRUCK N01AA1111"),
              M("GU;DEPOT   (DEPOTNO = N7)", "AJ 01 DEPOT N01"),
              M("GU;DEPOT   (DEPOTNO = N007)", "AJ"), M("GU;DEPOT   (DEPOTNO XXN07)", "AJ"),
              M("GU;DEPOT   *Y", "AJ"), M("GU;TRIP    *C(N07)", "AJ 03 TRIP N01AA11110001"),
              M("GN", "-- 03 TRIP N01AA11110002"), M("GU;DEPOT   (DEPOTNO = N7 )", "GE 00")));
}

Test(dli_rules, keys_that_were_passed_over_stay_out_of_the_key_area)
{
    play_loaded(MOVES(M("GU;" N07 ";" DD ";TRIP", "--"),
                      M("GU;" N01 ";TRUCK   (AXLES   = 9)", "GE 01 DEPOT N01"),
                      M("GU;TRIP    (NOSUCH  = 1)", "AK 03 TRIP N01DD44440001")));
}

Test(dli_rules, each_pcb_has_its_position_until_a_commit)
{
    fleet_write_psb("TWO", format("%s%s", fleet_pcb("A"), fleet_pcb("G")));
    play_as("TWO",
            MOVES(M("GU;" N05, "--"), M("S 1 1 1 1 1   32\n", NULL), M("GN", "-- 01 DEPOT N01"),
                  M("S 1 1 1 1 1   31\n", NULL), M("GHN", "-- 01 DEPOT N07"),
                  M("L        CHKP\nL        DATA  FIRST\n", NULL), M("GNP", "GP 00"),
                  M("GN", "-- 01 DEPOT N01"), {"ISRT;DEPOT", "--", "N02"},
                  M("L        ROLB\n", NULL), M("GN;DEPOT", "-- 01 DEPOT N01"),
                  M("GN;DEPOT", "-- 01 DEPOT N05")));
}
