/* The journal against copies of its files in memory. A crash is a child process that just exits. */
#include "io/journal.h"
#include "io/journal_recovery.h"
#include "io/lock.h"
#include "io/path.h"
#include "io/publish.h"
#include "support/storage.h"

#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

SANDBOXED(journal);

enum { FILES = 3, PAGE = JOURNAL_FIRST_BYTES, MOST_PAGES = 40 };

static const char *const NAMES[FILES] = {"one", "two", "other/three"};

struct state {
    uint8_t pages[FILES][MOST_PAGES][PAGE];
    size_t counts[FILES];
};

static struct state present;
static struct state committed;

/* Without a journal, the steps below change only the model. So a parent can follow its child. */
static struct journal *journal;
static struct file files[FILES];
static bool has_begun[FILES];

static void create_files(void)
{
    expect(0, "mkdir -p other");
    for (size_t i = 0; i < FILES; i++) {
        present.counts[i] = 2;
        memset(present.pages[i], 'a' + (int)i, (size_t)2 * PAGE);
        write_file(NAMES[i], (struct bytes){present.pages[i][0], (size_t)2 * PAGE});
    }
    committed = present;
}

/* Criterion's assertions do not work in a child. */
static void must(bool is_done)
{
    if (!is_done)
        _exit(1);
}

static void start(void)
{
    journal = journal_open(&failure);
    uint16_t number = 0;
    for (size_t i = 0; i < FILES; i++)
        must(journal != NULL && file_open(&files[i], NAMES[i], FILE_UPDATE, NAMES[i], &failure) &&
             journal_enlist(journal, NAMES[i], NAMES[i], &number, &failure) && number == i);
}

/* Overwrites or appends a page. As in a data set, the first changes at most once in a transaction.
 */
static void write_page(void)
{
    const uint16_t file = (uint16_t)random_below(FILES);
    const size_t end = smaller(present.counts[file] + 1, MOST_PAGES);
    const size_t number =
        has_begun[file] ? 1 + random_below((uint32_t)end - 1) : random_below((uint32_t)end);
    uint8_t *page = present.pages[file][number];
    uint8_t fresh[PAGE];
    memset(fresh, (int)random_below(256), sizeof fresh);
    if (journal != NULL)
        must((has_begun[file] || journal_begin_file(journal, file, committed.counts[file] * PAGE,
                                                    present.pages[file][0], &failure)) &&
             (number >= committed.counts[file] ||
              journal_save(journal, file, number * PAGE, page, PAGE, &failure)) &&
             (number > 0 || journal_expect_first_bytes(journal, file, fresh, &failure)) &&
             journal_sync(journal, &failure) &&
             file_write_at(&files[file], number * PAGE, fresh, PAGE, &failure));
    has_begun[file] = true;
    memcpy(page, fresh, PAGE);
    present.counts[file] = larger(present.counts[file], number + 1);
}

static void write_pages(void)
{
    for (uint32_t count = 1 + random_below(12); count > 0; count--)
        write_page();
}

static void end_transaction(bool commits)
{
    must(journal == NULL || (commits ? journal_commit : journal_roll_back)(journal, &failure));
    *(commits ? &committed : &present) = commits ? present : committed;
    memset(has_begun, 0, sizeof has_begun);
}

/* The child does the work on the files and dies. The parent then does the same on the model. */
static void crash_after(void (*work)(void), uint64_t seed)
{
    int status = 0;
    seed_random(seed);
    const pid_t child = fork();
    if (child == 0) {
        start();
        work();
        _exit(0);
    }
    cr_assert(waitpid(child, &status, 0) == child && status == 0);
    work();
}

static bool settle(const char *name)
{
    struct path target;
    return path_resolve(&target, name, name, &failure) &&
           journal_settle(target.text, name, &failure);
}

static void assert_recovers_to(const struct state *state, size_t opened)
{
    assert_ok(settle(NAMES[opened]));
    for (size_t i = 0; i < FILES; i++) {
        const struct bytes content = read_file(NAMES[i]);
        cr_assert_eq(content.length, state->counts[i] * PAGE);
        cr_assert_arr_eq(content.data, state->pages[i], content.length);
    }
    assert_tidy();
    committed = present = *state;
    memset(has_begun, 0, sizeof has_begun);
}

static void several_transactions(void)
{
    for (uint32_t count = random_below(4); count > 0; count--) {
        write_pages();
        end_transaction(random_below(3) != 0);
    }
    if (random_below(4) != 0)
        write_pages();
}

Test(journal, opening_any_file_brings_all_back_to_the_last_commit)
{
    create_files();
    for (uint64_t seed = 1; seed <= 30; seed++) {
        crash_after(several_transactions, seed);
        assert_recovers_to(&committed, seed % FILES);
    }
}

static const struct commit_record LOGGED = {"log", 4, (const uint8_t *)"DONE", 4};

static void logged_transaction(void)
{
    write_pages();
    struct commit_record second = LOGGED;
    second.path = "log2";
    must(journal == NULL ||
         (journal_defer_to(journal, &second, &failure) &&
          journal_defer_to(journal, &LOGGED, &failure) && journal_sync(journal, &failure)));
}

Test(journal, a_commit_record_in_another_file_decides)
{
    static const char *const logs[] = {"....DONE", "....DON", "...DONE.", "....DONE and more", ""};
    create_files();
    for (size_t i = 0; i < COUNT(logs); i++) {
        write_text("log", logs[i]);
        crash_after(logged_transaction, i + 1);
        assert_recovers_to(i == 0 || i == 3 ? &present : &committed, i % FILES);
    }
    write_text("log2", logs[0]);
    crash_after(logged_transaction, 9);
    assert_recovers_to(&present, 0);
}

Test(journal, a_torn_tail_is_passed_over_but_damage_is_not)
{
    create_files();
    crash_after(write_pages, 7);
    cr_assert_eq(number_at(read_file(".two.journal").data + 12, 4), 1);
    expect(0, "head -c 300 /dev/urandom >>.one.journal; cp .one.journal sound; truncate -s -400 "
              ".one.journal");
    cr_assert(!settle("two"));
    cr_assert_eq(failure.id, MSG_JOURNAL_LOST);
    expect(0, "mv sound .one.journal");
    assert_recovers_to(&committed, 1);
}

static void write_to_all(void)
{
    while (!has_begun[0] || !has_begun[1] || !has_begun[2])
        write_page();
}

Test(journal, a_file_that_was_replaced_after_the_crash_is_left_alone)
{
    create_files();
    crash_after(write_to_all, 3);
    committed.counts[1] = 3;
    memset(committed.pages[1], 'R', (size_t)3 * PAGE);
    write_file("two", (struct bytes){committed.pages[1][0], (size_t)3 * PAGE});
    assert_recovers_to(&committed, 0);
}

static bool dies_after_commit;
static bool is_logged;

/* A logged run dies between its two records. */
static bool die(void *context, struct error *err)
{
    if (dies_after_commit && is_logged)
        write_text("log", "....DONE");
    _exit(dies_after_commit && !is_logged && !journal_commit(context, err));
}

static void transaction_with_new_files(void)
{
    struct publication publication = {
        .coordinator = &(struct coordinator){journal, &LOGGED, is_logged, die, journal}};
    (is_logged ? logged_transaction : write_pages)();
    for (size_t i = 0; journal != NULL && i < 2; i++) {
        const struct file *file =
            publication_add(&publication, i == 0 ? "other/out" : "out",
                            i == 0 ? SHADOW_SEQUENTIAL : SHADOW_RESUMABLE, "out", &failure);
        must(file != NULL && file_write_at(file, 0, "new", 3, &failure));
    }
    must(journal == NULL || publication_commit(&publication, &failure));
}

Test(journal, its_commit_decides_a_publication_whichever_file_is_opened_first)
{
    create_files();
    for (uint64_t round = 0; round < 4; round++) {
        dies_after_commit = (round & 1) != 0;
        expect(0, "printf old | tee out >other/out");
        crash_after(transaction_with_new_files, round + 1);
        cr_assert(!file_exists("out.partial"));
        assert_ok(round >= 2 ? published_settle("out", "out", &failure) : settle("two"));
        cr_assert_str_eq(expect(0, "cat out other/out").out,
                         dies_after_commit ? "newnew" : "oldold");
        assert_ok(published_settle("out", "out", &failure));
        /* A restart from the last checkpoint needs the partial file of a commit that did not
         * happen. */
        expect(dies_after_commit ? 1 : 0, "rm out.partial");
        assert_recovers_to(dies_after_commit ? &present : &committed, 2);
    }
}

static void crash_once_committed(void)
{
    create_files();
    dies_after_commit = true;
    expect(0, "printf old | tee log out >other/out");
    crash_after(transaction_with_new_files, 1);
}

Test(journal, a_verdict_that_has_been_acted_on_outlives_the_log)
{
    is_logged = true;
    crash_once_committed();
    assert_ok(published_settle("out", "out", &failure));
    cr_assert_str_eq(expect(0, "rm log; cat out other/out").out, "newnew");
    assert_recovers_to(&present, 0);
}

Test(journal, it_stays_while_the_directory_of_an_output_is_away)
{
    crash_once_committed();
    expect(0, "mv other away");
    cr_assert(!settle("one"));
    assert_contains(failure.text, "its directory is missing");
    expect(0, "mv away other");
    assert_recovers_to(&present, 1);
    cr_assert_str_eq(expect(0, "cat out other/out").out, "newnew");
}

Test(journal, a_copy_of_a_crashed_site_settles_itself_and_not_the_original)
{
    crash_once_committed();
    expect(0, "cp -a . ../copy");
    cr_assert_eq(chdir("../copy"), 0);
    assert_ok(published_settle("out", "out", &failure));
    cr_assert_str_eq(expect(0, "cat out other/out ../home/out ../home/other/out").out,
                     "newnewoldold");
    assert_recovers_to(&present, 0);
}

Test(journal, it_waits_for_a_rival_that_is_looking_at_its_new_file)
{
    struct file held;
    int status = 0;
    create_files();
    assert_ok(lock_open(&held, ".one.journal", FILE_UPDATE_OR_CREATE, "rival", &failure));
    const pid_t child = fork();
    if (child == 0) {
        file_close(&held);
        start();
        _exit(0);
    }
    usleep(100000);
    file_close(&held);
    cr_assert(waitpid(child, &status, 0) == child && status == 0);
}
