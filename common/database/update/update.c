#include "database/update/update.h"

#include "base/interrupt.h"
#include "base/text.h"
#include "base/timestamp.h"
#include "database/dedb/mirroring.h"
#include "database/update/run_state.h"
#include "dataset/log_writer.h"
#include "io/attributes.h"
#include "recon/history.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Equal stretches shorter than this cost less to log than to skip. */
enum { SHORTEST_GAP = 8 };

struct logged_set {
    const struct data_set *set;
    const struct set_layout *layout;
    struct data_state committed;
    bool needs_log; /* it is registered and recoverable */
    bool is_in_transaction;
    bool has_protected_log;
    bool is_allocated; /* RECON knows that this log changes it */
    struct run_state run;
};

struct update {
    struct environment *env;
    enum update_kind kind;
    bool is_in_doubt; /* a commit has failed, and may or may not stand */
    bool has_ended;
    enum { CUT_UNTRIED, CUT_DONE, CUT_FAILED } cut; /* see cut_log */
    struct log_record start;
    struct log_record commit;
    struct transaction *transaction;
    struct logged_set *sets;
    size_t set_count;
    struct logged_set *latest;
    bool needs_log;
    struct dd_value files[2];
    size_t file_count;
    bool is_log_automatic;
    struct log_writer log;
    struct recon_record registered; /* its event is 0 until RECON has it */
};

static bool check_log_file(struct update *update, const struct dd_value *value, struct error *err)
{

    if (value->kind != DD_PATH)
        return fail(err, MSG_DD_VALUE,
                    "%s is a log, so it must be a file" HINT "name one, such as 'log(+1)'",
                    value->label);
    if (claim_value(update->env->dds, value, CLAIM_OUTPUT, err) == NULL)
        return false;
    while (!history_check_output(update->env->dbrc, value, &(struct recon_key){0}, err))
        if (!dd_skip_taken_generation(update->env->dds, value))
            return false;
    return true;
}

static bool find_log_files(struct update *update, struct error *err)
{
    static const char *const names[] = {"IEFRDER", "IEFRDER2"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct dd *dd = NULL;
        if (!dd_find_real(update->env->dds, names[i], &dd, err) ||
            (dd != NULL &&
             !(dd_check_single(dd, err) && check_log_file(update, &dd->values[0], err))))
            return false;
        if (dd != NULL)
            update->files[update->file_count++] = dd->values[0];
    }
    return true;
}

static bool start_log(struct update *update, struct error *err)
{
    struct environment *env = update->env;
    if (update->file_count == 0) {
        struct identity tag;
        struct time_text time = timestamp_format_exact(update->start.time);
        char name[64] = "";
        if (!identity_create(&tag, err))
            return false;
        text_append(name, sizeof name, "LOG.%s.D%.4s%.3s.T%.2s%.2s%.2s.%08" PRIX32,
                    update->start.name, time.text, time.text + 5, time.text + 9, time.text + 12,
                    time.text + 15, get32(tag.bytes));
        const char *path = recon_path(env->dbrc->recon, name, err);
        update->files[update->file_count++] = (struct dd_value){
            DD_PATH, path, path != NULL ? arena_print(env->arena, err, "the log %s", path) : NULL};
        if (update->files[0].label == NULL)
            return false;
    }
    return log_writer_open(&update->log, env->dds, update->files, update->file_count,
                           &update->start, err);
}

/*
 * Should the run die, the log says whether it had committed, so the data set's owner must be able
 * to read it. One that nobody chose is no more readable than the data sets whose bytes it gets.
 */
static bool protect_log(const struct update *update, struct logged_set *logged, struct error *err)
{
    if (logged->has_protected_log)
        return true;
    logged->has_protected_log = true;
    if (update->is_log_automatic)
        return file_limit_permissions(update->log.files[0], logged->set->path, err);
    file_admit_owner_of(update->log.files[0], logged->set->path);
    return true;
}

/* Leaves the log closed if the run has none. */
static bool prepare_log(struct update *update, struct error *err)
{
    if (update->log.count > 0 || !update->needs_log)
        return true;
    update->is_log_automatic = true;
    return start_log(update, err) &&
           file_copy_permissions(update->log.files[0], update->sets[0].set->path, err);
}

static bool log_range(struct update *update, const struct block_change *change, size_t start,
                      size_t end, struct error *err)
{
    struct log_record record = {.kind = LOG_CHANGE,
                                .set = (uint16_t)(update->latest - update->sets),
                                .block = change->block};
    for (; start < end; start += record.length) {
        record.offset = (uint32_t)start;
        record.length = (uint32_t)smaller(end - start, LOG_MOST_BYTES);
        record.bytes = change->after + start;
        record.old_bytes = change->before != NULL ? change->before + start : NULL;
        if (!log_write(&update->log, &record, err))
            return false;
    }
    return true;
}

static bool log_differences(struct update *update, const struct block_change *change, size_t size,
                            struct error *err)
{
    if (change->before == NULL)
        return log_range(update, change, 0, size, err);
    for (size_t at = 0; at < size; at += SHORTEST_GAP) {
        size_t start = at;
        while (at < size && memcmp(change->before + at, change->after + at, SHORTEST_GAP) != 0)
            at += SHORTEST_GAP;
        if (at > start && !log_range(update, change, start, at, err))
            return false;
    }
    return true;
}

static bool log_change(void *context, const struct data_set *set, const struct block_change *change,
                       struct error *err)
{
    struct update *update = context;
    if (!prepare_log(update, err))
        return false;
    if (update->log.count == 0)
        return true;
    if (update->latest == NULL || update->latest->set != set)
        for (update->latest = update->sets; update->latest->set != set;)
            update->latest++;
    struct logged_set *logged = update->latest;
    if (!logged->is_in_transaction) {
        struct log_record record = {.kind = LOG_DATA_SET,
                                    .set = (uint16_t)(logged - update->sets),
                                    .block_size = set->header.block_size,
                                    .before = logged->committed};
        text_copy(record.name, sizeof record.name, logged->layout->database);
        text_copy(record.dd, sizeof record.dd, logged->layout->dd);
        logged->is_in_transaction = true;
        if (!protect_log(update, logged, err) || !log_write(&update->log, &record, err))
            return false;
    }
    return log_differences(update, change, set->header.block_size, err);
}

static bool awaits_allocation(const struct logged_set *logged)
{
    return logged->is_in_transaction && logged->needs_log && !logged->is_allocated;
}

static bool record_allocations(struct recon *recon, struct update *update, struct error *err)
{
    struct recon_record *log = &update->registered;
    if (log->key.event == 0) {
        *log = (struct recon_record){
            .key = recon_key(RECON_LOG, "", ""),
            .time = update->start.time,
            .file = update->log.identity,
            .members = update->start.name,
            .path = recon_dsn(recon, update->files[0].path, err),
            .second_path =
                update->file_count > 1 ? recon_dsn(recon, update->files[1].path, err) : ""};
        log->key.event = recon_next_event(&recon->catalog);
        if (log->path == NULL || log->second_path == NULL || !recon_put(&recon->catalog, log, err))
            return false;
    }
    for (struct logged_set *logged = update->sets; logged < update->sets + update->set_count;
         logged++) {
        if (!awaits_allocation(logged))
            continue;
        struct recon_record allocation = {
            .key = recon_key(RECON_ALLOCATION, logged->layout->database, logged->layout->dd),
            .time = update->commit.time,
            .link = log->key.event,
            .state = logged->committed};
        allocation.key.event = recon_next_event(&recon->catalog);
        logged->is_allocated = true;
        if (!recon_put(&recon->catalog, &allocation, err))
            return false;
    }
    return true;
}

static bool awaits_opening(const struct logged_set *logged)
{
    return logged->run.is_registered && logged->run.stage == RUN_UNTOLD &&
           logged->set->header.update_count != logged->committed.update_count;
}

static bool has_set(const struct update *update, bool (*is_wanted)(const struct logged_set *logged))
{
    for (size_t i = 0; i < update->set_count; i++)
        if (is_wanted(&update->sets[i]))
            return true;
    return false;
}

static bool record_start(struct recon *recon, void *context, struct error *err)
{
    struct update *update = context;
    for (size_t i = 0; i < update->set_count; i++)
        if (awaits_opening(&update->sets[i]) && !run_state_open(recon, &update->sets[i].run, err))
            return false;
    return !has_set(update, awaits_allocation) || record_allocations(recon, update, err);
}

/* RECON learns of the run and its log before a commit can make them matter. */
static bool prepare_commit(void *context, struct journal *journal, struct error *err)
{
    struct update *update = context;
    const bool is_news = has_set(update, awaits_opening) || has_set(update, awaits_allocation);
    return (!is_news || recon_update(update->env->dbrc->recon, NULL, record_start, update, err)) &&
           (update->log.count == 0 || log_prepare(&update->log, &update->commit, journal, err));
}

static void end_transaction(struct update *update)
{
    for (struct logged_set *logged = update->sets; logged < update->sets + update->set_count;
         logged++) {
        logged->is_in_transaction = false;
        logged->committed = header_state(&logged->set->header);
    }
}

static bool record_missed_copies(void *context, struct error *err)
{
    const struct update *update = context;
    for (const struct logged_set *logged = update->sets; logged < update->sets + update->set_count;
         logged++)
        if (logged->set->header.update_count != logged->committed.update_count &&
            !mirroring_record_missed(update->env, logged->layout, logged->set, err))
            return false;
    return true;
}

static bool commit_log(void *context, struct error *err)
{
    struct update *update = context;
    end_transaction(update);
    return log_commit(&update->log, err);
}

static bool roll_log_back(void *context, struct error *err)
{
    struct update *update = context;
    end_transaction(update);
    return log_roll_back(&update->log, err);
}

struct update *update_open(struct environment *env, const char *name, enum update_kind kind,
                           uint64_t memory, struct error *err)
{
    struct update *update = allocate(sizeof *update, err);
    if (update == NULL)
        return NULL;
    *update = (struct update){
        .env = env,
        .kind = kind,
        .start = {.kind = LOG_START, .time = clock_now(), .is_backout = kind == UPDATE_BACKOUT}};
    text_copy(update->start.name, sizeof update->start.name, name);
    const struct transaction_observer observer = {
        update, log_change, prepare_commit, record_missed_copies, commit_log, roll_log_back};
    update->transaction = transaction_open(memory, &observer, err);
    if (update->transaction != NULL && find_log_files(update, err) &&
        (update->file_count == 0 || start_log(update, err)))
        return update;
    update_close(update);
    return NULL;
}

bool update_add(struct update *update, struct database *database, struct error *err)
{
    assert(database->usage > USE_APPLICATION_READ); /* so it is held exclusively */
    struct store *store = &database->store;
    struct identity line = {0};
    if (update->kind == UPDATE_SEGMENTS && !run_choose_line(database, &line, err))
        return false;
    for (size_t i = 0; i < store->layout.set_count; i++) {
        const struct set_layout *layout = &store->layout.sets[i];
        struct logged_set *sets =
            arena_extend(update->env->arena, update->sets, update->set_count, sizeof *sets, err);
        if (sets == NULL)
            return false;
        bool needs_log = dbrc_is_recoverable(update->env->dbrc, layout->database, layout->dd);
        sets[update->set_count++] =
            (struct logged_set){.set = store_data_set(store, i),
                                .layout = layout,
                                .committed = header_state(store_set_header(store, i)),
                                .needs_log = needs_log};
        store_data_set(store, i)->line = line;
        run_state_begin(&sets[update->set_count - 1].run, database, i);
        update->sets = sets;
        update->latest = NULL;
        update->needs_log = update->needs_log || needs_log;
    }
    return transaction_add(update->transaction, store_data_set(store, 0), store->layout.set_count,
                           err);
}

struct transaction *update_transaction(const struct update *update)
{
    return update->transaction;
}

bool update_log_bytes(struct update *update, enum log_kind kind, const uint8_t *bytes,
                      size_t length, struct error *err)
{
    bool ok = prepare_log(update, err);
    for (size_t done = 0; ok && update->log.count > 0 && done < length; done += LOG_MOST_BYTES)
        ok = log_write(
            &update->log,
            &(struct log_record){.kind = kind,
                                 .bytes = bytes + done,
                                 .length = (uint32_t)smaller(length - done, LOG_MOST_BYTES)},
            err);
    return ok;
}

static bool is_told(const struct logged_set *logged)
{
    return logged->run.stage != RUN_UNTOLD;
}

static bool has_untold_commit(const struct logged_set *logged)
{
    return logged->run.stage == RUN_OPENED;
}

static bool record_progress(struct recon *recon, void *context, struct error *err)
{
    struct update *update = context;
    for (size_t i = 0; i < update->set_count; i++)
        if (!run_state_tell(recon, &update->sets[i].run, update->has_ended && !update->is_in_doubt,
                            err))
            return false;
    if (!update->has_ended || update->registered.key.event == 0)
        return true;
    update->registered.end_time = clock_now();
    return recon_put(&recon->catalog, &update->registered, err);
}

static bool prepare(struct update *update, enum commit_kind kind, const uint8_t *checkpoint,
                    uint64_t stamp, struct error *err)
{
    struct identity random;
    if (!identity_create(&random, err))
        return false;
    update->commit =
        (struct log_record){.kind = LOG_COMMIT,
                            .time = larger(clock_now(), update->commit.time),
                            .commit = kind,
                            .after.update_stamp = stamp != 0 ? stamp : get64(random.bytes)};
    if (checkpoint != NULL)
        memcpy(update->commit.checkpoint, checkpoint, CHECKPOINT_ID_SIZE);
    update->is_in_doubt = true;
    return transaction_prepare(update->transaction, update->commit.after.update_stamp, err);
}

/*
 * Cuts off what follows the last durable commit, which may be a COMMIT frame whose sync failed. It
 * is tried only once: others may act on the log as they find it, so it must not change afterwards.
 */
static bool cut_log(struct update *update)
{
    struct error unused;
    if (update->cut == CUT_UNTRIED)
        update->cut = log_roll_back(&update->log, &unused) ? CUT_DONE : CUT_FAILED;
    return update->cut == CUT_DONE;
}

/* Has the form of a commit_function. */
static bool decide(void *context, struct error *err)
{
    struct update *update = context;
    if (!transaction_decide(update->transaction, err)) {
        const bool was_held = interrupt_hold(true);
        (void)cut_log(update);
        (void)interrupt_hold(was_held);
        return false;
    }
    update->is_in_doubt = false;
    for (size_t i = 0; i < update->set_count; i++)
        update->sets[i].run.committed = update->sets[i].set->header;
    return true;
}

bool update_commit(struct update *update, enum commit_kind kind, const uint8_t *checkpoint,
                   uint64_t stamp, struct error *err)
{
    return prepare(update, kind, checkpoint, stamp, err) && decide(update, err) &&
           (kind == COMMIT_END || !has_set(update, has_untold_commit) ||
            recon_update(update->env->dbrc->recon, NULL, record_progress, update, err));
}

bool update_commit_with(struct update *update, struct publication *publication,
                        recon_change *change, void *context, struct error *err)
{
    if (!prepare(update, COMMIT_END, NULL, 0, err))
        return false;
    const struct coordinator coordinator = {transaction_journal(update->transaction),
                                            update->log.commits, update->log.count, decide, update};
    publication->coordinator = &coordinator;
    const bool ok = change != NULL
                        ? recon_update(update->env->dbrc->recon, publication, change, context, err)
                        : publication_commit(publication, err);
    publication->coordinator = NULL;
    if (!ok && !update->is_in_doubt)
        error_set_hint(err, "all is committed, so do not run the job again; mend the cause, and "
                            "the next step that opens a database puts the new files in place");
    else if (!ok && update->cut != CUT_UNTRIED)
        error_set_hint(err, "the last commit may stand; mend the cause, and look at the database "
                            "before you run the job again");
    return ok;
}

bool update_finish(struct update *update, struct error *err)
{
    if (update->has_ended)
        return true;
    update->has_ended = true;
    const bool has_log = update->log.count > 0;
    bool ok = (!has_log || log_writer_finish(&update->log, err)) &&
              (!has_set(update, is_told) ||
               recon_update(update->env->dbrc->recon, NULL, record_progress, update, err));
    if (!ok)
        error_set_hint(err, "all updates are committed; only the record of the run's end is "
                            "missing, which does no harm");
    else if (has_log)
        sink_say(update->env->sink, MSG_RECON_NOTE, "the log is %s%s", update->files[0].path,
                 update->registered.key.event != 0 ? ", and RECON has it" : "");
    log_writer_close(&update->log);
    return ok;
}

/*
 * The log is cut first. A COMMIT frame that is left in it would tell the journal to keep the
 * changes.
 */
void update_close(struct update *update)
{
    struct error unused;
    if (update == NULL)
        return;
    const bool was_held = interrupt_hold(true);
    if (cut_log(update))
        (void)update_finish(update, &unused);
    transaction_close(update->transaction);
    log_writer_close(&update->log);
    (void)interrupt_hold(was_held);
    free(update);
}
