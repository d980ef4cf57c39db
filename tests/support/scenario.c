#include "support/scenario.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "support/disk.h"
#include "support/sweep.h"

#define WORDS ". $TEST_SOURCE/tests/support/observe.sh; "

enum { MOST_STATES = 16384, RANDOM_CUTS = 3 };

struct study {
    const struct scenario *scenario;
    struct disk *before;
    const char *old;
    const char *halfway;
    const char *new;
    int code;               /* of a run without faults */
    const char *repeatable; /* the command, with a fixed clock and fixed random bytes */
    int skipped_sync;
    uint64_t seen[MOST_STATES];
    size_t seen_count;
    int faults;
    int cuts[2]; /* of the step, and of the recovery after it */
};

static bool is_exhaustive(void)
{
    return test_stride() == 1;
}

static const char *observe(const struct study *study, const char *prefix)
{
    return run(WORDS "%s%s", prefix, study->scenario->observation).out;
}

static struct study *begin(const struct scenario *scenario)
{
    struct study *study = must_allocate(sizeof *study);
    expect(0, "rm -rf ../before && cp -a . ../before");
    study->scenario = scenario;
    study->repeatable = scenario->command;
    if (is_exhaustive()) { /* a second that lies between the preparation and all that follows */
        study->repeatable = format("FAULT_TIME=%ld %s", (long)time(NULL) + 1, scenario->command);
        sleep(2);
    }
    study->before = disk_read();
    study->halfway = study->old = observe(study, "");
    if (scenario->halfway != NULL) {
        expect(0, WORDS "%s", scenario->halfway);
        study->halfway = observe(study, "");
    }
    disk_write(study->before);
    const struct outcome outcome = run("%s", scenario->command);
    cr_assert_leq(outcome.code, 4, "%s%s", outcome.out, outcome.err);
    study->code = outcome.code;
    study->new = observe(study, "");
    seed_random(sample_seed());
    return study;
}

/* What is wrong with the site as a fault has left it, or NULL. */
static const char *judge(const struct study *study, const char *state, bool must_be_new)
{
    const bool is_new = strcmp(state, study->new) == 0;
    const bool is_old = strcmp(state, study->old) == 0;
    if (!is_new && (must_be_new || (!is_old && strcmp(state, study->halfway) != 0)))
        return format("the state is:\n%sbut was:\n%sand is to be:\n%s", state, study->old,
                      study->new);
    if (is_old || !study->scenario->is_once_only) {
        const struct outcome outcome = run("%s", study->scenario->command);
        if (outcome.code > (is_old ? study->code : 4))
            return format("the rerun ended with %d:\n%s", outcome.code, outcome.out);
        if (is_old && strcmp(state = observe(study, ""), study->new) != 0)
            return format("after the rerun the state is:\n%snot:\n%s", state, study->new);
    }
    const char *litter = disk_find_litter(disk_read());
    return litter != NULL ? format("%s is left", litter) : NULL;
}

static const char *judge_ending(const char *fault, struct outcome outcome, const struct disk *after)
{
    const bool is_signal = strcmp(fault, "terminate") == 0 || strcmp(fault, "interrupt") == 0;
    if (outcome.code > 128)
        return strcmp(fault, "kill") == 0 ||
                       (is_signal && strstr(outcome.err, "FAULT REACHED") != NULL &&
                        getenv("HOSTS_PROGRAM") != NULL)
                   ? NULL
                   : "it died";
    if (outcome.code >= 8 && strstr(outcome.err, "hint:") == NULL)
        return "it gave no message with a remedy";
    return is_signal && disk_find_litter(after) != NULL
               ? format("%s is left", disk_find_litter(after))
               : NULL;
}

static bool is_news(struct study *study, uint64_t digest)
{
    for (size_t i = 0; i < study->seen_count; i++)
        if (study->seen[i] == digest)
            return false;
    cr_assert_lt(study->seen_count, MOST_STATES);
    study->seen[study->seen_count++] = digest;
    return true;
}

static void try_fault(struct study *study, const char *fault, int call, bool *is_dirty)
{
    if (*is_dirty)
        disk_write(study->before);
    const struct outcome outcome = run_with_fault(fault, call, study->repeatable);
    const struct disk *after = disk_read();
    const char *complaint = judge_ending(fault, outcome, after);
    *is_dirty = outcome.code < 8 || disk_digest(after) != disk_digest(study->before);
    if (complaint == NULL && *is_dirty && is_news(study, disk_digest(after) + (outcome.code < 8)))
        complaint = judge(study, observe(study, ""), outcome.code < 8);
    cr_expect_null(complaint, "FAULT=%s FAULT_AT=%d %s\nended with %d:\n%.600s\n%s", fault, call,
                   study->scenario->command, outcome.code, outcome.err, complaint);
    study->faults++;
}

static void try_faults(struct study *study)
{
    static const char *const faults[] = {"kill",   "terminate", "interrupt",  "error",
                                         "errors", "tight",     "full",       "short",
                                         "shorts", "eintr",     "eintrs",     "open",
                                         "opens",  "read",      "allocation", "allocations"};
    const char *only = getenv("TEST_FAULTS");
    for (size_t i = 0; i < COUNT(faults); i++) {
        bool is_dirty = true;
#ifdef COVERAGE /* gcov's own code does not survive a failed allocation */
        if (contains(faults[i], "allocation"))
            continue;
#endif
        if (only != NULL ? !contains(format(" %s ", only), format(" %s ", faults[i]))
                         : random_below((uint32_t)test_stride()) != 0)
            continue;
        disk_write(study->before);
        const int calls = count_calls(faults[i], study->scenario->command);
        const int chosen = 1 + (int)random_below((uint32_t)calls);
        for (int call = 1; call <= calls; call++)
            if (is_exhaustive() || call == chosen)
                try_fault(study, faults[i], call, &is_dirty);
    }
}

#define TRACED                                                       \
    "rm -f ../trace; : >../trace; export FAULT_TRACE=$PWD/../trace " \
    "LD_PRELOAD=$MODULES/faults.so; "

static const char *cut_along(struct study *study, struct disk *disk, struct bytes trace, int depth,
                             bool must_be_new);

/* After a kill the changes are still pending, and a power cut may come during the recovery. */
static const char *try_cut(struct study *study, const struct disk *disk, enum survival survival,
                           int depth, bool must_be_new)
{
    struct disk *state = disk_copy(disk);
    disk_cut(state, survival);
    if (!is_news(study, disk_digest(state) + must_be_new))
        return NULL;
    const bool goes_deeper = depth == 0 && disk_find_litter(state) != NULL &&
                             (survival == KEEP_ALL || random_below(8) == 0);
    disk_write(state);
    study->cuts[depth]++;
    const char *seen = observe(study, goes_deeper ? TRACED : "");
    const struct bytes trace = goes_deeper ? read_file("../trace") : (struct bytes){0};
    const char *complaint = judge(study, seen, must_be_new);
    if (complaint != NULL || trace.length == 0)
        return complaint != NULL ? format("with survival %d, %s", survival, complaint) : NULL;
    struct disk *next = disk_copy(survival == KEEP_ALL ? disk : state);
    for (size_t i = 0; i < next->node_count; i++)
        next->nodes[i].inode = state->nodes[i].inode;
    return cut_along(study, next, trace, 1, must_be_new);
}

static const char *cut_here(struct study *study, const struct disk *disk, int depth,
                            bool must_be_new, bool is_last)
{
    const uint32_t sampled = is_exhaustive() ? 1 : 12 * (uint32_t)test_stride();
    const uint32_t odds = study->skipped_sync > 0 ? 1 : sampled;
    const char *complaint = NULL;
    for (int way = 0; complaint == NULL && way < KEEP_AT_RANDOM + RANDOM_CUTS; way++)
        if (random_below(odds) == 0 || (is_last && depth + way == 0))
            complaint =
                try_cut(study, disk, way < KEEP_AT_RANDOM ? (enum survival)way : KEEP_AT_RANDOM,
                        depth, must_be_new || (is_last && depth == 0));
    return complaint;
}

/* A cut comes before each sync, so that all that it covers is pending, and after the last event. */
static const char *cut_along(struct study *study, struct disk *disk, struct bytes trace, int depth,
                             bool must_be_new)
{
    int syncs = 0;
    for (size_t offset = 0;;) {
        struct event next = {EVENT_SYNC, 0, 0, 0};
        const bool is_last = offset == trace.length;
        if (!is_last)
            memcpy(&next, trace.data + offset, sizeof next);
        const bool is_sync = next.kind == EVENT_SYNC || next.kind == EVENT_SYNC_DIRECTORY;
        const char *complaint = is_sync || next.kind == EVENT_RENAME
                                    ? cut_here(study, disk, depth, must_be_new, is_last)
                                    : NULL;
        if (complaint != NULL)
            return format("cut after %d syncs %s", syncs, complaint);
        if (is_last)
            return NULL;
        syncs += is_sync;
        if (is_sync && depth == 0 && syncs == study->skipped_sync)
            offset += sizeof next;
        else
            disk_follow(disk, trace, &offset);
    }
}

static const char *try_cuts(struct study *study)
{
    disk_write(study->before);
    expect(study->code, TRACED "%s", study->scenario->command);
    struct disk *model = disk_copy(study->before);
    const struct bytes trace = read_file("../trace");
    for (size_t offset = 0; offset < trace.length;)
        disk_follow(model, trace, &offset);
    disk_cut(model, KEEP_ALL);
    cr_assert_eq(disk_digest(model), disk_digest(disk_read()), "the trace lacks some change");
    return cut_along(study, disk_copy(study->before), trace, 0, false);
}

void scenario_try(const struct scenario *scenario)
{
    struct study *study = begin(scenario);
    try_faults(study);
    const char *complaint = getenv("TEST_FAULTS") == NULL || contains(getenv("TEST_FAULTS"), "cuts")
                                ? try_cuts(study)
                                : NULL;
    cr_expect_null(complaint, "%s\n%s", scenario->command, complaint);
    if (is_exhaustive())
        printf("%6d faults, %4d power cuts, %4d more in recovery: %.50s\n", study->faults,
               study->cuts[0], study->cuts[1], scenario->command);
}

const char *scenario_without_sync(const struct scenario *scenario, int sync)
{
    struct study *study = begin(scenario);
    study->skipped_sync = sync;
    return try_cuts(study);
}
