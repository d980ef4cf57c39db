#include "registry.h"

#include "base/text.h"
#include "base/timestamp.h"
#include "recon/authorization.h"
#include "recon/history.h"

bool purge_to_copy(const struct recon *recon, const struct selection *selection,
                   struct change_stream *stream, struct error *err)
{
    struct recon_record copy;
    if (dbrc_registry(recon->dbrc, stream->database, stream->dd) == NULL)
        return true;
    stream->is_wanted =
        recovery_find_copy(&recon->catalog, stream->database, stream->dd, END_OF_TIME, &copy);
    if (!stream->is_wanted) {
        sink_say(recon->dbrc->sink, MSG_ACCUMULATION_NOTE,
                 "%s of %s is left out: it has no valid image copy for its changes to follow",
                 stream->dd, stream->database);
        return true;
    }
    if (selection->purge_time > copy.time)
        return fail_at(err, selection->place, MSG_PURGE_TOO_LATE,
                       "the purge time is after %s, when %s of %s was last copied",
                       timestamp_format(copy.time).text, stream->dd, stream->database);
    stream->has_base = identity_is_known(&copy.state.load);
    stream->follows_reloads = !stream->has_base;
    stream->base = copy.state;
    stream->floor = recovery_floor(&recon->catalog, &copy);
    stream->purge_time = stream->has_base ? 0 : copy.time;
    return true;
}

/* The CA record for one group, while it is built. */
struct record_builder {
    const struct registration *registration;
    const struct catalog *catalog;
    struct recon_record record;
    struct buffer members;
    struct buffer floors;
};

/*
 * Returns false for a member that is left out. A member that no input mentions gets an empty
 * stream.
 */
static bool find_member(const struct record_builder *builder, const struct recon_key *key,
                        struct change_stream *member)
{
    struct recon_record copy;
    const struct change_stream *stream =
        accumulator_find(builder->registration->accumulator, key->database, key->name);
    if (stream != NULL) {
        *member = *stream;
        return stream->is_wanted;
    }
    if (request_select(builder->registration->request, key->database, key->name)->fate !=
            FATE_ACCUMULATED ||
        !recovery_find_copy(builder->catalog, key->database, key->name, END_OF_TIME, &copy))
        return false;
    *member = (struct change_stream){.floor = recovery_floor(builder->catalog, &copy)};
    return true;
}

/*
 * Whether the inputs had a log. An old accumulation that RECON lacks cannot be matched with its
 * logs, so a log also counts as present if the member's changes have led past the state at which
 * the log starts.
 */
static bool has_log(const struct record_builder *builder, const struct change_stream *member,
                    const struct needed_logs *logs)
{
    const struct data_state *start = &logs->allocation.state;
    return accumulator_has_log(builder->registration->accumulator, logs) ||
           (member->has_base && identity_equal(&start->load, &member->last.load) &&
            start->update_count < member->last.update_count);
}

/*
 * The first pass: adds a member to the record, and raises `link` to its last ALLOC event in the
 * inputs.
 */
static bool gather_member(struct record_builder *builder, const struct recon_key *key,
                          const struct change_stream *member, struct error *err)
{
    struct recon_record recovery;
    if (recon_latest(builder->catalog, RECON_RECOVERY, key->database, key->name, &recovery) &&
        recovery.key.event > builder->registration->last_event)
        return fail(err, MSG_ACCUMULATION_STALE, "%s of %s was recovered while this step ran",
                    key->name, key->database);
    for (struct needed_logs logs =
             recovery_logs(builder->catalog, key->database, key->name, member->floor, END_OF_TIME);
         recovery_next_log(&logs);)
        if (has_log(builder, member, &logs))
            builder->record.link = larger(builder->record.link, logs.allocation.key.event);
    builder->record.end_time = larger(builder->record.end_time, member->last_time);
    buffer_print(&builder->members, "%s%s.%s", builder->members.length > 0 ? " " : "",
                 key->database, key->name);
    recovery_add_floor(&builder->floors, key->database, key->name, member->floor);
    return buffer_check(&builder->members, err) && buffer_check(&builder->floors, err);
}

/*
 * The second pass: the record claims all ALLOC events up to `link`, so no log below that may be
 * missing.
 */
static bool check_member(struct record_builder *builder, const struct recon_key *key,
                         const struct change_stream *member, struct error *err)
{
    for (struct needed_logs logs =
             recovery_logs(builder->catalog, key->database, key->name, member->floor, END_OF_TIME);
         recovery_next_log(&logs) && logs.allocation.key.event <= builder->record.link;)
        if (!has_log(builder, member, &logs))
            return recovery_check_log_known(&logs, err) &&
                   fail(err, MSG_LOG_SEQUENCE,
                        "the log %s, of %s, is missing: RECON says that it changes %s of %s, and "
                        "later logs of CA group %s are given" HINT
                        "add it to DFSULOG, as GENJCL.CA does",
                        logs.log.path, timestamp_format(logs.log.time).text, key->name,
                        key->database, builder->record.key.name);
    return true;
}

typedef bool member_visitor(struct record_builder *builder, const struct recon_key *key,
                            const struct change_stream *member, struct error *err);

static bool visit_members(struct record_builder *builder, const char *members,
                          member_visitor *visit, struct error *err)
{
    struct change_stream member;
    for (struct recon_key key; next_member(&members, &key);)
        if (find_member(builder, &key, &member) && !visit(builder, &key, &member, err))
            return false;
    return true;
}

struct group_recording {
    const struct registration *registration;
    const char *dsn;
    struct buffer groups;
};

static bool record_group(struct recon *recon, struct group_recording *recording,
                         const struct recon_record *group, struct error *err)
{
    struct record_builder builder = {
        .registration = recording->registration,
        .catalog = &recon->catalog,
        .record = {.key = recon_key(RECON_ACCUMULATION, "", group->key.name),
                   .time = clock_now(),
                   .file = recording->registration->file,
                   .path = recording->dsn}};
    bool ok = visit_members(&builder, group->members, gather_member, err) &&
              visit_members(&builder, group->members, check_member, err);
    if (ok && builder.record.link != 0 && recording->dsn != NULL) {
        builder.record.members = buffer_text(&builder.members);
        builder.record.operands = buffer_text(&builder.floors);
        buffer_print(&recording->groups, " %s", group->key.name);
        ok = history_add_accumulation(recon, group, &builder.record, err);
    }
    buffer_free(&builder.members);
    buffer_free(&builder.floors);
    return ok;
}

static bool record_groups(struct recon *recon, void *context, struct error *err)
{
    struct group_recording *recording = context;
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
    struct group_recording recording = {.registration = registration};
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
