/*
 * Flipped bits, swapped pieces and truncation in a file of each format. The files are the newest
 * fixtures, whose open.sh says which program reads each and what it holds.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/region.h"
#include "support/tamper.h"

SANDBOXED(damage);

#define FIXTURES "\"$TEST_SOURCE\"/tests/fixtures/1-lineage"
#define OPEN "sh " FIXTURES "/open.sh "

/* What the reader does, short of failing. */
enum promise {
    REFUSED,   /* nothing: it always fails */
    NOTICED,   /* it gives RC 4, and any result is right */
    MENDED,    /* it names the damaged copy, and uses the other */
    TAIL_LOST, /* it says that the log is torn, and gives the state at a commit */
    SHORT_LOG, /* the same, with RC 4 */
    OLD_OR_NEW /* it gives the state before or after the change */
};

struct subject {
    const char *name;  /* a case of open.sh */
    const char *files; /* parted by blanks */
    enum promise promise;
    const char *other_states; /* names in expected/ that the promise allows too */
    const char *pcb;          /* for calls that read the files as well; or NULL */
    const char *calls;
    bool lacks_checksum; /* so that only truncation can be seen */
};

struct trial {
    const struct subject *subject;
    const char *states[3];
    size_t state_count;
    const char *answers; /* of the calls, without damage */
    size_t counts[HARM_KINDS];
};

static const char *next_word(char **words)
{
    return *words != NULL ? strsep(words, " ") : NULL;
}

static void unpack(const struct subject *subject)
{
    expect(0, "find . -mindepth 1 -delete && " OPEN "unpack %s", subject->name);
    if (subject->pcb == NULL)
        return;
    define_psb("SCRIPTED", subject->pcb, "");
    write_text("script", subject->calls);
}

static struct outcome make_calls(void)
{
    return run(SCRIPTED " SYSIN=script");
}

static bool is_refusal(const char *answer)
{
    return strstr("AI| AO| BA| FH|", format("%.3s", answer)) != NULL;
}

/* A program may be stopped, or a call refused, which loses its position. No answer is wrong. */
static void judge_calls(const char *answers, const char *harm)
{
    struct outcome calls = make_calls();
    const char *due = answers;
    bool is_lost = false;
    char *lines = format("%s", calls.out);
    for (const char *line; lines != NULL && *(line = strsep(&lines, "\n")) != '\0';) {
        const char *answer = format("%s\n", line);
        const char *found = strstr(is_lost ? answers : due, answer);
        cr_assert(is_refusal(answer) || (is_lost ? found != NULL : found == due),
                  "%s: a call gives %s", harm, answer);
        is_lost = is_lost || is_refusal(answer);
        due += is_lost ? 0 : strlen(answer);
    }
    cr_expect(calls.code >= 8 || is_lost || *due == '\0', "%s: answers are missing", harm);
}

static bool is_allowed(const struct trial *trial, const char *contents, size_t state_count)
{
    for (size_t i = 0; i < state_count; i++)
        if (strcmp(contents, trial->states[i]) == 0)
            return true;
    return false;
}

static bool keeps_promise(enum promise promise, struct outcome reader, bool is_torn)
{
    return reader.code >= 8 || promise == OLD_OR_NEW || (promise == NOTICED && reader.code == 4) ||
           (promise == MENDED && contains(reader.out, "so the good copy of RECON was used")) ||
           (promise == TAIL_LOST && is_torn) ||
           (promise == SHORT_LOG && is_torn && reader.code == 4);
}

static void judge(const struct trial *trial, const char *harm)
{
    const struct subject *subject = trial->subject;
    struct outcome reader = run(OPEN "read %s", subject->name);
    bool is_torn = contains(reader.out, "last whole commit");
    bool may_differ = is_torn || subject->promise == OLD_OR_NEW;
    cr_expect(keeps_promise(subject->promise, reader, is_torn),
              "%s: the reader ends with %d\n%.300s", harm, reader.code, reader.out);
    cr_expect_leq(reader.code, 16, "%s", harm);
    struct outcome contents = run(OPEN "show %s", subject->name);
    cr_expect(contents.code >= 8
                  ? reader.code != 0
                  : is_allowed(trial, contents.out, may_differ ? trial->state_count : 1),
              "%s: after RC %d, the contents come with %d as\n%.40s", harm, reader.code,
              contents.code, contents.out);
    if (trial->answers != NULL)
        judge_calls(trial->answers, harm);
}

static void try_harm(struct trial *trial, struct harm harm)
{
    unpack(trial->subject);
    trial->counts[harm.kind]++;
    judge(trial, inflict(harm));
}

static void begin(struct trial *trial)
{
    const struct subject *subject = trial->subject;
    char *others = subject->other_states != NULL ? format("%s", subject->other_states) : NULL;
    trial->states[trial->state_count++] = expect(0, OPEN "expected %s", subject->name).out;
    for (const char *name; (name = next_word(&others)) != NULL;)
        trial->states[trial->state_count++] =
            expect(0, "cat " FIXTURES "/expected/%s.txt", name).out;
    unpack(subject);
    if (subject->pcb == NULL)
        return;
    struct outcome calls = make_calls();
    cr_assert(calls.code == 0 && strncmp(calls.out, "  |", 3) == 0, "%s%s", calls.out, calls.err);
    trial->answers = calls.out;
}

/* Short of all, it takes one of each kind of harm; the sanitized run takes one kind. */
static void try_format(const char *title, const struct subject *subject)
{
    struct trial trial = {.subject = subject};
    struct harms harms[HARM_KINDS] = {0};
    char *files = format("%s", subject->files);
    seed_random(slow_crc32c(0, (const uint8_t *)title, strlen(title)));
    begin(&trial);
    for (const char *file; (file = next_word(&files)) != NULL;)
        list_harms(file, harms);
    size_t chosen = subject->lacks_checksum ? HARM_CUT : random_below(HARM_KINDS);
    for (size_t kind = 0; kind < HARM_KINDS; kind++) {
        const struct harms *list = &harms[kind];
        cr_assert_gt(list->count, 0);
        if (kind != chosen && subject->lacks_checksum)
            continue;
        size_t count = test_stride() == 1 ? list->count : 1;
        for (size_t i = 0; i < count; i++)
            try_harm(&trial,
                     list->list[test_stride() == 1 ? i : random_below((uint32_t)list->count)]);
    }
    if (test_stride() == 1)
        printf("damage to %s: %zu flips, %zu swaps, %zu truncations\n", title,
               trial.counts[HARM_FLIP], trial.counts[HARM_SWAP], trial.counts[HARM_CUT]);
}

#define DAMAGE(title, ...)                                          \
    Test(damage, title)                                             \
    {                                                               \
        try_format(#title, &(struct subject){.name = __VA_ARGS__}); \
    }

#define SHEDS_PCB(operands) \
    " PCB TYPE=DB,DBDNAME=SHEDS,KEYLEN=20,PROCOPT=G" operands "\n SENSEG NAME=SHED,PARENT=0\n"

/* Fetches each shed by its key, which is in EBCDIC. */
static const char *by_key(void)
{
    struct bytes calls = {0};
    for (int shed = 1; shed <= 40; shed++)
        append_text(&calls, "0|GU||SHED    (SHEDNO  = %%E2%%F0%%F%d%%F%d)\n", shed / 10, shed % 10);
    return (const char *)calls.data;
}

static const char *in_sequence(void)
{
    struct bytes calls = {0};
    for (int shed = 0; shed <= 40; shed++)
        append_text(&calls, "0|GN|\n");
    return (const char *)calls.data;
}

#define BY_KEY .pcb = SHEDS_PCB(""), .calls = by_key()
#define BY_NAME .pcb = SHEDS_PCB(",PROCSEQ=NAMES"), .calls = in_sequence()

DAMAGE(hidam_data_set, "hidam", "SHEDS1", BY_KEY)
DAMAGE(hdam_data_set, "hdam", "SHEDS1", BY_KEY)
DAMAGE(hisam_data_sets, "hisam", "SHEDS1 SHEDS2", BY_KEY)
DAMAGE(primary_index, "hidam", "SHEDXK", BY_KEY)
DAMAGE(secondary_index, "related", "NAMESK", BY_NAME)
DAMAGE(partition, "haldb", "S.A00001 S.X00001", BY_KEY)
DAMAGE(ilds, "haldb", "S.L00001", BY_NAME)
DAMAGE(psindex, "haldb", "N.A00001", BY_NAME)
DAMAGE(area, "dedb", "AREA1", BY_KEY)
DAMAGE(hd_unload, "unload", "unload", .lacks_checksum = true)
DAMAGE(hisam_unload, "hisam_unload", "hisam.unload", REFUSED)
DAMAGE(index_unload, "index_unload", "names.unload", REFUSED)
DAMAGE(unload_checkpoint, "checkpoint", "checkpoint", REFUSED)
DAMAGE(image_copy, "copy", "copy.SHEDS1", REFUSED)
DAMAGE(log, "log", "log", TAIL_LOST, "sheds renamed")
DAMAGE(registered_log, "registered_log", "log", SHORT_LOG, "sheds renamed")
DAMAGE(accumulation, "accumulation", "accumulation", REFUSED)
DAMAGE(dfsurcds, "resolution", "cds", REFUSED)
DAMAGE(dfsurwf1, "resolution", "sheds.wf1 crews.wf1", REFUSED)
DAMAGE(dfsurwf3, "prefix_update", "wf3", REFUSED)
DAMAGE(dfsuridx, "index_build", "idx", NOTICED)
DAMAGE(recon_copy, "recon", "RECON1 RECON2", MENDED)
DAMAGE(last_recon, "recon_backup", "backup", REFUSED)
DAMAGE(intent, "intent", ".SHEDS1.intent .SHEDXK.intent", OLD_OR_NEW, "sheds")
/* This journal has no mark. Its damage shows because the transaction changed the structure. */
DAMAGE(journal, "journal", ".SHEDS1.journal .SHEDXK.journal", OLD_OR_NEW)
