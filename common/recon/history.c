#include "recon/history.h"

#include "base/text.h"
#include "base/timestamp.h"
#include "recon/recovery_plan.h"
#include "recon/setbacks.h"
#include "store/image.h"

#define DAY (UINT64_C(86400) * 1000000)

static bool find_data_set(const struct catalog *catalog, const struct recon_record *record,
                          struct recon_record *data_set)
{
    return recon_get(catalog, recon_key(RECON_DATA_SET, record->key.database, record->key.name),
                     data_set);
}

/*
 * NOTIFY reports work that RECON did not see, so the last-seen record can no longer be trusted.
 * After a copy, a newer file is only to be expected. After a reorganization or a recovery nothing
 * is known of the file, so the record is deleted, and a partition has a setback.
 */
static bool apply_notify(struct recon *recon, const struct recon_key *key, struct error *err)
{
    struct recon_record seen = {0};
    struct recon_record partition;
    const bool was_seen = lineage_last_seen(&recon->catalog, key->database, key->name, &seen);
    if (key->kind == RECON_COPY || key->kind == RECON_USER_COPY) {
        seen.flags |= FLAG_NOTIFIED;
        return !was_seen || recon_put(&recon->catalog, &seen, err);
    }
    if (was_seen && !recon_delete(&recon->catalog, seen.key, err))
        return false;
    if (!partition_get(&recon->catalog, key->database, &partition))
        return true;
    const struct unit unit = unit_of_record(&partition);
    return setback_add(recon, &unit, NULL, &(struct data_state){0}, err);
}

static bool add_event(struct recon *recon, struct recon_record *record, uint64_t set,
                      uint64_t cleared, struct error *err)
{
    struct catalog *catalog = &recon->catalog;
    struct recon_record data_set;
    if (!find_data_set(catalog, record, &data_set))
        return true;
    data_set.flags = (data_set.flags & ~cleared) | set;
    record->key.event = recon_next_event(catalog);
    return recon_put(catalog, record, err) && recon_put(catalog, &data_set, err) &&
           (identity_is_known(&record->state.load) || apply_notify(recon, &record->key, err));
}

bool history_add_reorganization(struct recon *recon, struct recon_record *record, struct error *err)
{
    struct recon_record database = {0};
    (void)recon_get(&recon->catalog, recon_key(RECON_DATABASE, record->key.database, ""),
                    &database);
    bool is_optional = (database.flags & (FLAG_NONRECOVERABLE | FLAG_NO_COPY_REQUIRED)) != 0;
    return add_event(recon, record, is_optional ? FLAG_COPY_RECOMMENDED : FLAG_COPY_NEEDED, 0, err);
}

bool history_add_load(struct recon *recon, const struct header *header, struct error *err)
{
    struct recon_record record = {.key =
                                      recon_key(RECON_REORGANIZATION, header->database, header->dd),
                                  .time = clock_now(),
                                  .state = header_state(header)};
    return history_add_reorganization(recon, &record, err) &&
           lineage_see(recon, header->database, header->dd, header, 0, NULL, err);
}

bool history_require_copies(struct recon *recon, const char *database, const char *dd,
                            struct error *err)
{
    struct recon_record data_set;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_DATA_SET, database, dd);
         recon_next(&scan, &data_set);) {
        data_set.flags |= FLAG_COPY_NEEDED;
        if (!recon_put(&recon->catalog, &data_set, err))
            return false;
    }
    return true;
}

bool history_add_recovery(struct recon *recon, struct recon_record *record, struct error *err)
{
    return add_event(recon, record, 0, FLAG_RECOVERY_NEEDED, err);
}

static bool is_path_of(const char *path, const struct recon_record *copy)
{
    return path[0] != '\0' && ((copy->path != NULL && text_equal(path, copy->path)) ||
                               (copy->second_path != NULL && text_equal(path, copy->second_path)));
}

/* A file that has been written again no longer holds what an earlier record says. */
static bool forget_overwritten(struct catalog *catalog, enum recon_kind kind,
                               const struct recon_record *added, struct error *err)
{
    struct recon_scan scan = recon_scan(catalog, kind, added->key.database, added->key.name);
    struct recon_record old;
    while (recon_next(&scan, &old)) {
        bool first = is_path_of(old.path, added);
        bool second = is_path_of(old.second_path, added);
        if (!first && !second)
            continue;
        old.flags |= (first ? FLAG_FIRST_INVALID : 0U) | (second ? FLAG_SECOND_INVALID : 0U);
        if (!(kind == RECON_COPY && recon_valid_path(&old) != NULL
                  ? recon_put(catalog, &old, err)
                  : recon_delete(catalog, old.key, err)))
            return false;
    }
    return true;
}

/*
 * Finds the oldest record of a kind, and returns whether GENMAX (or GRPMAX) and RECOVPD would
 * retire it once there are `extra` more. `data_set` may also be a CA group.
 */
static bool is_oldest_surplus(const struct catalog *catalog, const struct recon_record *data_set,
                              enum recon_kind kind, uint64_t extra, struct recon_record *oldest)
{
    struct recon_scan scan = recon_scan(catalog, kind, data_set->key.database, data_set->key.name);
    struct recon_record copy;
    uint64_t count = recon_next(&scan, oldest);
    while (recon_next(&scan, &copy))
        count++;
    return count > 0 && count + extra > larger(data_set->most_kept, 2) &&
           (data_set->days_kept == 0 || oldest->time + data_set->days_kept * DAY < clock_now());
}

/*
 * Deletes the REORG, RECOV and ALLOC records that precede the oldest copy, since no recovery can
 * need them. The last REORG stays, so that a copy from before it can still be refused.
 */
static bool forget_before(struct catalog *catalog, const struct recon_record *oldest,
                          struct error *err)
{
    struct recon_scan scan = recon_scan(catalog, 0, oldest->key.database, oldest->key.name);
    uint64_t floor = recovery_floor(catalog, oldest);
    struct recon_record last = {0};
    struct recon_record record;
    (void)recon_latest(catalog, RECON_REORGANIZATION, scan.database, scan.name, &last);
    while (recon_next(&scan, &record))
        if (record.key.kind >= RECON_REORGANIZATION && record.key.kind <= RECON_ALLOCATION &&
            record.key.event <= floor && record.key.event != last.key.event &&
            !recon_delete(catalog, record.key, err))
            return false;
    return true;
}

static bool retire(struct catalog *catalog, const struct recon_record *data_set,
                   enum recon_kind kind, retirement_handler *handler, void *context,
                   struct error *err)
{
    struct recon_record oldest;
    bool has_retired = false;
    for (; is_oldest_surplus(catalog, data_set, kind, 0, &oldest); has_retired = true) {
        struct recon_record freed = {
            .key = oldest.key, .path = oldest.path, .second_path = oldest.second_path};
        bool is_reused = kind == RECON_COPY && (data_set->flags & FLAG_REUSE) != 0;
        freed.key.kind = RECON_AVAILABLE_COPY;
        if (!recon_delete(catalog, oldest.key, err) ||
            (is_reused && !recon_put(catalog, &freed, err)))
            return false;
        if (!is_reused && handler != NULL)
            handler(context, &oldest);
    }
    return !has_retired || kind != RECON_COPY || forget_before(catalog, &oldest, err);
}

bool history_add_copy(struct recon *recon, struct recon_record *record, retirement_handler *handler,
                      void *context, struct error *err)
{
    struct catalog *catalog = &recon->catalog;
    struct recon_record data_set;
    return !find_data_set(catalog, record, &data_set) ||
           (forget_overwritten(catalog, RECON_COPY, record, err) &&
            forget_overwritten(catalog, RECON_AVAILABLE_COPY, record, err) &&
            add_event(recon, record, 0, FLAG_COPY_NEEDED | FLAG_COPY_RECOMMENDED, err) &&
            retire(catalog, &data_set, record->key.kind, handler, context, err));
}

bool history_add_accumulation(struct recon *recon, const struct recon_record *group,
                              struct recon_record *record, struct error *err)
{
    record->key.event = recon_next_event(&recon->catalog);
    return recon_put(&recon->catalog, record, err) &&
           retire(&recon->catalog, group, RECON_ACCUMULATION, NULL, NULL, err);
}

static bool is_own(const struct recon_record *record, const struct recon_key *own, uint64_t flags)
{
    const struct recon_key *key = &record->key;
    return key->kind == own->kind && (record->flags & flags) == flags &&
           (own->name[0] == '\0' ||
            (text_equal(key->database, own->database) && text_equal(key->name, own->name)));
}

static bool check_output(struct dbrc *dbrc, const struct dd_value *value,
                         const struct recon_key *own, uint64_t own_flags, struct error *err)
{
    struct recon *recon = NULL;
    struct recon_record other;
    if (!recon_find(dbrc, &recon, err))
        return false;
    if (recon == NULL || value->kind != DD_PATH || !path_exists(value->path))
        return true;
    struct error unused;
    const char *dsn = recon_dsn(recon, value->path, &unused); /* a pipe has none */
    for (struct recon_scan scan = recon_scan(&recon->catalog, 0, NULL, NULL);
         dsn != NULL && recon_next(&scan, &other);) {
        const struct recon_key *key = &other.key;
        if (!is_path_of(dsn, &other) || is_own(&other, own, own_flags))
            continue;
        if (key->kind == RECON_COPY)
            return fail(err, MSG_COPY_IN_USE, "%s is the image copy of %s of %s", value->label,
                        key->name, key->database);
        if (key->kind == RECON_ACCUMULATION)
            return fail(err, MSG_COPY_IN_USE,
                        "%s is an accumulation of CA group %s" HINT
                        "name another file, or delete that record with DELETE.CA",
                        value->label, key->name);
        if (key->kind == RECON_LOG)
            return fail(err, MSG_LOG_IN_USE, "%s is the log of %s, which RECON has for recovery",
                        value->label, timestamp_format(other.time).text);
    }
    return true;
}

bool history_check_output(struct dbrc *dbrc, const struct dd_value *value,
                          const struct recon_key *own, struct error *err)
{
    return check_output(dbrc, value, own, 0, err);
}

/* The file is examined first, so that a job does not need RECON just to replace a listing. */
static bool holds_backup(const struct dd_value *value)
{
    struct file_status status;
    return value->kind == DD_PATH && path_get_status(value->path, &status) && status.is_regular &&
           (path_holds_format(value->path, &IMAGE_FORMAT) ||
            path_holds_format(value->path, &LOG_FORMAT) ||
            path_holds_format(value->path, &ACCUMULATION_FORMAT));
}

bool history_check_backups(struct dbrc *dbrc, const struct dd_value *value, struct error *err)
{
    return !holds_backup(value) || check_output(dbrc, value, &(struct recon_key){0}, 0, err);
}

bool history_check_unload(struct dbrc *dbrc, const struct dd_value *value, struct error *err)
{
    return !holds_backup(value) ||
           check_output(dbrc, value, &(struct recon_key){.kind = RECON_COPY}, FLAG_SHARES_FILE,
                        err);
}

/*
 * Whether the file predates an event. Another load that is later than the event was made without
 * DBRC, which is allowed.
 */
static bool is_older(const struct header *header, const struct recon_record *event)
{
    if (!identity_is_known(&event->state.load))
        return false;
    return identity_equal(&header->load, &event->state.load)
               ? header->update_count < event->state.update_count
               : header->loaded_at < event->time;
}

/*
 * Whether the file lacks the run of an ALLOC record. That record has the state from before the run,
 * and a run that closed its log has committed, so the file should have moved on.
 */
static bool lacks_run(const struct catalog *catalog, const struct header *header,
                      const struct recon_record *event)
{
    const struct data_state state = header_state(header);
    struct recon_record log;
    return event->key.kind == RECON_ALLOCATION && data_state_equal(&state, &event->state) &&
           recon_get(catalog, (struct recon_key){.kind = RECON_LOG, .event = event->link}, &log) &&
           log.end_time != 0;
}

/* Without a last-seen record, the history can still show that a file is too old. */
static enum currency compare_with_events(const struct catalog *catalog, const char *database,
                                         const char *dd, const struct header *header,
                                         uint64_t *time)
{
    static const enum recon_kind kinds[] = {RECON_COPY, RECON_REORGANIZATION, RECON_RECOVERY,
                                            RECON_ALLOCATION};
    struct recon_record last = {0};
    /*
     * Takes the latest event, except that an ALLOC does not displace an earlier event which already
     * shows the file to be too old.
     */
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        struct recon_record event;
        if (recon_latest(catalog, kinds[i], database, dd, &event) &&
            event.key.event > last.key.event &&
            (kinds[i] != RECON_ALLOCATION || !is_older(header, &last)))
            last = event;
    }
    *time = last.time;
    return is_older(header, &last) || lacks_run(catalog, header, &last) ? CURRENCY_OLDER
                                                                        : CURRENCY_UNKNOWN;
}

enum currency history_compare(const struct catalog *catalog, const char *database, const char *dd,
                              const struct header *header, uint64_t *time)
{
    struct recon_record seen;
    if (!lineage_last_seen(catalog, database, dd, &seen))
        return compare_with_events(catalog, database, dd, header, time);
    *time = seen.time;
    return lineage_compare(&seen, header);
}

bool history_find_file(const struct catalog *catalog, enum recon_kind kind,
                       const struct identity *file, struct recon_record *record)
{
    for (struct recon_scan scan = recon_scan(catalog, kind, "", NULL); recon_next(&scan, record);)
        if (identity_equal(&record->file, file))
            return true;
    return false;
}

bool history_next_reusable(const struct catalog *catalog, const struct recon_record *data_set,
                           struct recon_record *copy)
{
    struct recon_scan scan =
        recon_scan(catalog, RECON_AVAILABLE_COPY, data_set->key.database, data_set->key.name);
    return recon_next(&scan, copy) || is_oldest_surplus(catalog, data_set, RECON_COPY, 1, copy);
}
