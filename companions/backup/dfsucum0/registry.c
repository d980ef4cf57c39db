#include "registry.h"

#include "base/text.h"
#include "base/timestamp.h"
#include "recon/authorization.h"
#include "recon/history.h"

bool purge_to_copy(const struct recon *recon, const struct selection *selection,
                   struct track *track, struct error *err)
{
    struct recon_record copy;
    if (dbrc_registry(recon->dbrc, track->database, track->dd) == NULL)
        return true;
    track->is_wanted =
        recovery_find_copy(&recon->catalog, track->database, track->dd, END_OF_TIME, &copy);
    if (!track->is_wanted) {
        sink_say(recon->dbrc->sink, MSG_ACCUMULATION_NOTE,
                 "%s of %s is left out: it has no valid image copy for its changes to follow",
                 track->dd, track->database);
        return true;
    }
    if (selection->purge_time > copy.time)
        return fail_at(err, selection->place, MSG_PURGE_TOO_LATE,
                       "the purge time is after %s, when %s of %s was last copied",
                       timestamp_format(copy.time).text, track->dd, track->database);
    track->has_base = identity_is_known(&copy.state.load);
    track->follows_reloads = !track->has_base;
    track->base = copy.state;
    track->floor = recovery_floor(&recon->catalog, &copy);
    track->purge_time = track->has_base ? 0 : copy.time;
    return true;
}

/* The record of one CA group, as it is gathered. */
struct gathering {
    const struct registration *registration;
    const struct catalog *catalog;
    struct recon_record record;
    struct buffer members;
    struct buffer floors;
};

/* Gives false for a member that is left out. One that no input mentions has an empty track. */
static bool find_member(const struct gathering *gathering, const struct recon_key *key,
                        struct track *member)
{
    struct recon_record copy;
    const struct track *track =
        accumulator_find(gathering->registration->accumulator, key->database, key->name);
    if (track != NULL) {
        *member = *track;
        return track->is_wanted;
    }
    if (request_select(gathering->registration->request, key->database, key->name)->fate !=
            FATE_ACCUMULATED ||
        !recovery_find_copy(gathering->catalog, key->database, key->name, END_OF_TIME, &copy))
        return false;
    *member = (struct track){.floor = recovery_floor(gathering->catalog, &copy)};
    return true;
}

/* An input that RECON does not know shows what it holds by the state that it leads to. */
static bool has_log(const struct gathering *gathering, const struct track *member,
                    const struct needed_logs *logs)
{
    const struct data_state *start = &logs->allocation.state;
    return accumulator_has_log(gathering->registration->accumulator, logs) ||
           (member->has_base && identity_equal(&start->load, &member->last.load) &&
            start->update_count < member->last.update_count);
}

static bool gather_member(struct gathering *gathering, const struct recon_key *key,
                          const struct track *member, struct error *err)
{
    struct recon_record recovery;
    if (recon_latest(gathering->catalog, RECON_RECOVERY, key->database, key->name, &recovery) &&
        recovery.key.event > gathering->registration->last_event)
        return fail(err, MSG_ACCUMULATION_STALE, "%s of %s was recovered while this step ran",
                    key->name, key->database);
    for (struct needed_logs logs = recovery_logs(gathering->catalog, key->database, key->name,
                                                 member->floor, END_OF_TIME);
         recovery_next_log(&logs);)
        if (has_log(gathering, member, &logs))
            gathering->record.link = larger(gathering->record.link, logs.allocation.key.event);
    gathering->record.end_time = larger(gathering->record.end_time, member->last_time);
    buffer_print(&gathering->members, "%s%s.%s", gathering->members.length > 0 ? " " : "",
                 key->database, key->name);
    recovery_add_floor(&gathering->floors, key->database, key->name, member->floor);
    return buffer_check(&gathering->members, err) && buffer_check(&gathering->floors, err);
}

static bool check_member(struct gathering *gathering, const struct recon_key *key,
                         const struct track *member, struct error *err)
{
    for (struct needed_logs logs = recovery_logs(gathering->catalog, key->database, key->name,
                                                 member->floor, END_OF_TIME);
         recovery_next_log(&logs) && logs.allocation.key.event <= gathering->record.link;)
        if (!has_log(gathering, member, &logs))
            return recovery_check_log_known(&logs, err) &&
                   fail(err, MSG_LOG_SEQUENCE,
                        "the log %s, of %s, is missing: RECON says that it changes %s of %s, and "
                        "later logs of CA group %s are given" HINT
                        "add it to DFSULOG, as GENJCL.CA does",
                        logs.log.path, timestamp_format(logs.log.time).text, key->name,
                        key->database, gathering->record.key.name);
    return true;
}

typedef bool member_visitor(struct gathering *gathering, const struct recon_key *key,
                            const struct track *member, struct error *err);

static bool visit_members(struct gathering *gathering, const char *members, member_visitor *visit,
                          struct error *err)
{
    struct track member;
    for (struct recon_key key; next_member(&members, &key);)
        if (find_member(gathering, &key, &member) && !visit(gathering, &key, &member, err))
            return false;
    return true;
}

struct recording {
    const struct registration *registration;
    const char *dsn;
    struct buffer groups;
};

static bool record_group(struct recon *recon, struct recording *recording,
                         const struct recon_record *group, struct error *err)
{
    struct gathering gathering = {
        .registration = recording->registration,
        .catalog = &recon->catalog,
        .record = {.key = recon_key(RECON_ACCUMULATION, "", group->key.name),
                   .time = clock_now(),
                   .file = recording->registration->file,
                   .path = recording->dsn}};
    bool ok = visit_members(&gathering, group->members, gather_member, err) &&
              visit_members(&gathering, group->members, check_member, err);
    if (ok && gathering.record.link != 0 && recording->dsn != NULL) {
        gathering.record.members = buffer_text(&gathering.members);
        gathering.record.operands = buffer_text(&gathering.floors);
        buffer_print(&recording->groups, " %s", group->key.name);
        ok = history_add_accumulation(recon, group, &gathering.record, err);
    }
    buffer_free(&gathering.members);
    buffer_free(&gathering.floors);
    return ok;
}

static bool record_groups(struct recon *recon, void *context, struct error *err)
{
    struct recording *recording = context;
    struct recon_record record;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_ACCUMULATION, "", NULL);
         recording->dsn != NULL && recon_next(&scan, &record);)
        if (text_equal(record.path, recording->dsn) &&
            !recon_delete(&recon->catalog, record.key, err))
            return false;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_ACCUMULATION_GROUP, "", NULL);
         recon_next(&scan, &record);)
        if (!record_group(recon, recording, &record, err))
            return false;
    return true;
}

bool register_accumulation(struct recon *recon, struct registration *registration,
                           struct publication *publication, struct error *err)
{
    struct recording recording = {.registration = registration};
    if (registration->path != NULL &&
        (recording.dsn = recon_dsn(recon, registration->path, err)) == NULL)
        return false;
    bool ok = recon_update(recon, publication, record_groups, &recording, err);
    if (ok && recording.groups.length > 0)
        sink_say(recon->dbrc->sink, MSG_RECON_NOTE, "RECON has the accumulation under CA group%s",
                 buffer_text(&recording.groups));
    else if (ok)
        sink_say(recon->dbrc->sink, MSG_RECON_NOTE, "RECON does not have the accumulation: it %s",
                 recording.dsn == NULL ? "is not in a file"
                                       : "has no change to a member of a CA group");
    buffer_free(&recording.groups);
    return ok;
}
