/*
 * A careless operator runs the manual's jobs, but repeats, skips and swaps their steps, and mixes
 * up their generations, while programs go on committing. The judge knows no format: it looks for
 * the bytes of each committed segment in the files.
 */
#include <dirent.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "support/sites.h"
#include "support/tolls.h"

SANDBOXED(careless);

enum { MOST_STEPS = 8, JOBS = 7, MOST_COMMITS = 200 };

/* $G is the job's generation. */
struct job {
    const char *steps[MOST_STEPS];
};

#define DBRC(commands) "printf '" commands "\\n' | dspurx00 "
#define UNLOAD(name) "dfsurgu0 " name " DFSURGU1=unload$G"
#define RELOAD(name) "dfsurgl0 " name " DFSUINPT=unload$G"
#define COPY(what) DBRC("GENJCL.IC " what) "JCLOUT=copy$G.sh", "sh copy$G.sh"
#define RECOVER(what) DBRC("GENJCL.RECOV " what) "JCLOUT=recover$G.sh", "sh recover$G.sh"
#define AREA "DBD(SHOP) AREA(SHOP1) "
#define UNDO "sh undo.sh"
/* An old RECON takes the unloads that it never saw for a mainframe's, so they go out of use. */
#define RESTORE_RECON "cp r$G/* .; cat unload[01] >>unloadz; rm -f unload[01]"

static const struct job HIDAM_JOBS[] = {
    {{UNLOAD("SHOP"), RELOAD("SHOP"), COPY("GROUP(BOTH)")}},
    {{"echo DBR=SHOP | dfsurpr0 DFSURCDS=cds$G", UNLOAD("SHOP"), RELOAD("SHOP")}},
    {{"imsreorg SHOP ICOUT=."}},
    {{COPY("GROUP(BOTH)"), RECOVER("GROUP(BOTH)")}},
    {{"mkdir -p r$G; cp RECON? r$G", COPY("GROUP(BOTH)"), RESTORE_RECON, RECOVER("GROUP(BOTH)")}},
    {{"dfsddlt0 SHOPLD SYSIN=load"}},
    {{UNDO}},
};

static const struct job HALDB_JOBS[] = {
    {{UNLOAD("P2"), RELOAD("P2"), COPY("DBD(P2)")}},
    {{UNLOAD("P1"), "dfsupnt0 P1", RELOAD("P1")}},
    {{UNLOAD("SHOP"), DBRC("INIT.PART DBD(SHOP) PART(P3) DSNPREFX(DB) KEYSTRNG(6999)"),
      "dfsupnt0 SHOP", RELOAD("SHOP")}},
    {{UNLOAD("SHOP"), DBRC("DELETE.PART DBD(SHOP) PART(P3)"), "dfsupnt0 SHOP", RELOAD("SHOP")}},
    {{"echo \"CHANGE.PART DBD(SHOP) PART(P1) KEYSTRNG($((G + 2))999)\" | dspurx00",
      "imsreorg SHOP"}},
    {{DBRC("DELETE.PART DBD(SHOP) PART(P3)"), "imsreorg SHOP"}},
    {{COPY("DBD(SHOP)"), RECOVER("DBD(SHOP)")}},
    {{UNDO}},
};

static const struct job DEDB_JOBS[] = {
    {{UNLOAD("SHOP"), RELOAD("SHOP"), COPY("DBD(SHOP)")}},
    {{UNLOAD("SHOP"), DBRC("CHANGE.DBDS " AREA "RECOV\\nCHANGE.ADS " AREA "ADDN(SHOP1) UNAVAIL"),
      "echo ALL | dbfumin0 SHOP", RELOAD("SHOP")}},
    {{"imsreorg SHOP ICOUT=."}},
    {{"printf 'TYPE REORG\\nAREA SHOP1\\n' | dbfuhdr0 SHOP"}},
    {{COPY("DBD(SHOP)"), RECOVER("DBD(SHOP)")}},
    {{UNDO}},
};

struct shift {
    const char *data_sets; /* a pattern for their names */
    struct bytes diary;
    struct bytes warnings; /* all that the steps with RC 4 or more have printed */
    struct bytes marks[MOST_COMMITS];
    bool is_set_aside[MOST_COMMITS]; /* by a step whose purpose is to take it out */
    size_t count;
};

enum whereabouts { IN_DATA_SET = 1, IN_NAMED_FILE = 2, IN_PRODUCT = 4 };

/* A product is an unload or a SCANCOPY. */
static unsigned classify(const struct shift *shift, const char *name)
{
    const bool is_named = strstr((const char *)shift->warnings.data, format("/%s\n", name)) != NULL;
    if (strstr(name, ".kept-") != NULL)
        return is_named ? IN_NAMED_FILE : 0;
    if (fnmatch(shift->data_sets, name, 0) == 0)
        return IN_DATA_SET | (is_named ? IN_NAMED_FILE : 0);
    return fnmatch("@(unload|scan)?", name, FNM_EXTMATCH) == 0 ? IN_PRODUCT : 0;
}

/* For each commit, the kinds of place that have it. */
static unsigned *find_commits(const struct shift *shift)
{
    unsigned *places = must_allocate(MOST_COMMITS * sizeof *places);
    DIR *directory = opendir(".");
    cr_assert_not_null(directory);
    for (const struct dirent *entry; (entry = readdir(directory)) != NULL;) {
        const unsigned place = classify(shift, entry->d_name);
        const struct bytes file = place != 0 ? read_file(entry->d_name) : (struct bytes){0};
        for (size_t i = 0; file.length > 0 && i < shift->count; i++)
            if (memmem(file.data, file.length, shift->marks[i].data, shift->marks[i].length) !=
                NULL)
                places[i] |= place;
    }
    closedir(directory);
    return places;
}

/* An initialization may leave a segment to an unload, but no other step may. */
static void audit(struct shift *shift, const char *step)
{
    const unsigned *places = find_commits(shift);
    const bool empties = strstr(step, "dfsupnt0") != NULL || strstr(step, "dbfumin0") != NULL ||
                         strstr(step, "SHOPLD") != NULL;
    for (size_t i = 0; i < shift->count; i++) {
        shift->is_set_aside[i] =
            (places[i] & IN_DATA_SET) == 0 && (shift->is_set_aside[i] || empties);
        cr_assert((places[i] & (IN_DATA_SET | IN_NAMED_FILE)) != 0 ||
                      (shift->is_set_aside[i] && places[i] != 0),
                  "commit %zu is lost:\n%s", i, (const char *)shift->diary.data);
    }
}

static void record_step(struct shift *shift, const char *step, uint32_t generation)
{
    const struct outcome outcome = run("G=%u; %s", generation, step);
    append_text(&shift->diary, "G=%u; %s # %d\n", generation, step, outcome.code);
    if (outcome.code >= 4)
        append_text(&shift->warnings, "%s%s", outcome.out, outcome.err);
    if (undo_command(outcome) != NULL)
        write_text("undo.sh", undo_command(outcome));
}

static void commit_store(struct shift *shift)
{
    const int key = 100 + (int)(shift->count * 373 % 980) * 10;
    const bool has_dbrc = strchr(shift->data_sets, 'D') != NULL || random_below(8) > 0;
    const int code = try_store(key, has_dbrc ? "" : "--no-dbrc").code;
    append_text(&shift->diary, "commit %zu, of store %d%s # %d\n", shift->count, key,
                has_dbrc ? "" : " without DBRC", code);
    if (code == 0)
        shift->marks[shift->count++] = store_mark(key);
}

static void run_carelessly(struct shift *shift, struct job job)
{
    const uint32_t generation = random_below(2);
    for (const char **step = job.steps; *step != NULL; step++) {
        if (random_below(4) == 0)
            commit_store(shift);
        if (step[1] != NULL && random_below(10) == 0) {
            const char *first = step[1];
            step[1] = step[0];
            step[0] = first;
        }
        if (random_below(8) == 0)
            continue;
        do {
            record_step(shift, *step, random_below(8) == 0 ? 1 - generation : generation);
            audit(shift, *step);
        } while (random_below(8) == 0);
    }
}

static struct shift *begin_shift(uint64_t seed, const char *data_sets)
{
    struct shift *shift = must_allocate(sizeof *shift);
    seed_random(seed);
    shift->data_sets = data_sets;
    append_text(&shift->diary, "seed %llu\n", (unsigned long long)seed);
    append_text(&shift->warnings, "\n");
    write_text("undo.sh", "");
    return shift;
}

/* What lies in the data sets of a site that can be reorganized must still be there afterwards. */
static void assert_reachable(const struct shift *shift)
{
    const unsigned *places = find_commits(shift);
    if (run("imsreorg SHOP && dfsurgu0 SHOP DFSURGU1=final").code != 0)
        return;
    const struct bytes all = read_file("final");
    for (size_t i = 0; i < shift->count; i++)
        cr_assert((places[i] & (IN_DATA_SET | IN_NAMED_FILE)) != IN_DATA_SET ||
                      (places[i] & IN_PRODUCT) != 0 ||
                      memmem(all.data, all.length, shift->marks[i].data, shift->marks[i].length) !=
                          NULL,
                  "commit %zu is out of reach:\n%s", i, (const char *)shift->diary.data);
}

/* CARELESS_SEEDS widens the search. */
static uint64_t seed_count(void)
{
    const char *count = getenv("CARELESS_SEEDS");
    return count != NULL ? strtoull(count, NULL, 10) : 25;
}

static void work_shifts(enum site site, const char *data_sets, const struct job *jobs, size_t count)
{
    size_t commits = 0;
    size_t warned = 0;
    for (uint64_t seed = 1; seed <= seed_count(); seed++) {
        start_site(site);
        write_text("load", new_stores(1, 3));
        expect(0, "sed 's/T=A/T=LS/; s/SHOPUP/SHOPLD/' IMS/SHOPUP.psb >IMS/SHOPLD.psb");
        struct shift *shift = begin_shift(seed, data_sets);
        for (int i = 0; i < JOBS; i++) {
            commit_store(shift);
            run_carelessly(shift, jobs[random_below((uint32_t)count)]);
        }
        assert_reachable(shift);
        commits += shift->count;
        warned += count_kept() > 0;
    }
    cr_assert(commits > 10 && warned > 0, "the trials came to nothing");
}

/* The first jobs of each list, in order, with commits only between them. */
Test(careless, a_careful_operator_is_never_warned)
{
    static const struct {
        const struct job *jobs;
        size_t count;
    } lists[SITES] = {{HIDAM_JOBS, 4}, {HALDB_JOBS, 5}, {DEDB_JOBS, 5}};
    for (enum site site = 0; site < SITES; site++) {
        start_site(site);
        add_store(9990);
        for (size_t i = 0; i < 2 * lists[site].count; i++) {
            add_store(100 + 970 * (int)i);
            for (const char *const *step = lists[site].jobs[i % lists[site].count].steps;
                 *step != NULL; step++)
                expect(0, "G=%zu; %s", i % 2, *step);
        }
    }
}

Test(careless, with_a_hidam_database)
{
    work_shifts(SITE_HIDAM, "SHOP1", HIDAM_JOBS, COUNT(HIDAM_JOBS));
}

Test(careless, with_a_haldb)
{
    work_shifts(SITE_HALDB, "DB.A?????", HALDB_JOBS, COUNT(HALDB_JOBS));
}

Test(careless, with_a_dedb)
{
    work_shifts(SITE_DEDB, "SHOP1", DEDB_JOBS, COUNT(DEDB_JOBS));
}

#define SCAN(area) "printf 'TYPE SCAN\\nAREA " area "\\n' | dbfumsc0 TOLLDB SCANCOPY=scan$G"
#define DELETE(area) "printf 'TYPE DELETE\\nAREA " area "\\nLASTSCAN\\n' | dbfumdl0 TOLLDB"

/* A deleted SDEP stays in its CI, so a scan into a pipe says which are live. */
static void audit_sdeps(const struct shift *shift, bool *is_delivered)
{
    expect(0, "printf 'TYPE SCAN\\nAREA NORTH\\nGO\\nAREA SOUTH\\n' | dbfumsc0 TOLLDB SCANCOPY=- | "
              "cat >live");
    const unsigned *places = find_commits(shift);
    for (size_t i = 0; i < shift->count; i++) {
        cr_assert(is_delivered[i] || places[i] != 0, "SDEP %zu is lost:\n%s", i,
                  (const char *)shift->diary.data);
        is_delivered[i] = is_delivered[i] || (places[i] & IN_DATA_SET) == 0;
    }
}

/* Whoever takes a SCANCOPY may do so until its segments are deleted, so it must last until then. */
Test(careless, with_scans_and_deletes)
{
    static const char *const steps[] = {SCAN("NORTH"), SCAN("SOUTH"), DELETE("NORTH"),
                                        DELETE("SOUTH"), UNDO};
    for (uint64_t seed = 1; seed <= seed_count(); seed += 2) {
        bool is_delivered[MOST_COMMITS] = {false};
        expect(0, "find . -mindepth 1 -delete; mkdir IMS");
        tolls_create(2);
        struct shift *shift = begin_shift(seed, "live");
        for (int i = 0; i < 20; i++) {
            const int first = (int)shift->count;
            for (int end = random_below(3) == 0 ? tolls_insert(first, first + 3) : 0;
                 (int)shift->count < end; shift->count++)
                shift->marks[shift->count] = toll_segment((int)shift->count);
            record_step(shift, steps[random_below(COUNT(steps))], random_below(2));
            audit_sdeps(shift, is_delivered);
        }
    }
}
