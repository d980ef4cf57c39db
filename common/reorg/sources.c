#include "reorg/sources.h"

#include "base/text.h"
#include "recon/authorization.h"
#include "store/header.h"

bool sources_open(struct sources *sources, const struct control *control, struct arena *arena,
                  struct error *err)
{
    sources->control = control;
    sources->databases =
        arena_allocate(arena, (control->database_count + 1) * sizeof *sources->databases, err);
    sources->ends = arena_allocate(
        arena, (SIDES * control->relationship_count + 1) * sizeof *sources->ends, err);
    return sources->databases != NULL && sources->ends != NULL;
}

static bool cover_ends(struct sources *sources, const struct work_source *source, const char *label,
                       struct error *err)
{
    const struct control *control = sources->control;
    for (size_t i = 0; i < source->end_count; i++) {
        size_t end = get16(source->ends + 2 * i);
        if (end >= SIDES * control->relationship_count)
            return fail(err, MSG_FILE_DAMAGED, "%s names a relationship that its run does not have",
                        label);
        if (sources->ends[end] != NULL)
            return fail(err, MSG_WORK_FILE_REPEATS, "%s and %s both describe %s of %s",
                        sources->ends[end], label,
                        control->relationships[end / SIDES].ends[end % SIDES].segment,
                        control->databases[source->database].name);
        sources->ends[end] = label;
    }
    return true;
}

bool sources_add(struct sources *sources, const struct work_source *source, const char *label,
                 struct error *err)
{
    const struct control *control = sources->control;
    if (!identity_equal(&source->run, &control->run) || source->database >= control->database_count)
        return fail(err, MSG_WORK_FILE_STALE,
                    "%s is from another run: it was not made with this DFSURCDS, of %s" HINT
                    "give the DFSURCDS that the reload and the scan had, and only their work files",
                    label, clock_format(control->made_at).text);
    struct source_state *state = &sources->databases[source->database];
    const struct planned_database *database = &control->databases[source->database];
    if (state->label != NULL && (!identity_equal(&state->source.load, &source->load) ||
                                 state->source.update_stamp != source->update_stamp))
        return fail(err, MSG_WORK_FILE_STALE,
                    "%s and %s describe different loads or states of %s, so one is stale",
                    state->label, label, database->name);
    if (state->label != NULL && database->role != ROLE_SCANNED)
        return fail(err, MSG_WORK_FILE_REPEATS, "%s and %s both describe the load of %s",
                    state->label, label, database->name);
    if (state->label == NULL) {
        *state = (struct source_state){.label = label, .source = *source};
        state->source.end_count = 0;
        codepage_open_for_keys(&state->codepage, source->codepage);
    }
    return cover_ends(sources, source, label, err);
}

/*
 * Whether records of a database are missing. Adds the segment types that no file covers to `names`.
 */
static bool lacks_records(const struct sources *sources, size_t database, char *names, size_t size)
{
    const struct control *control = sources->control;
    bool lacks = false;
    for (size_t end = 0; end < SIDES * control->relationship_count; end++) {
        const struct planned_end *planned = &control->relationships[end / SIDES].ends[end % SIDES];
        if (planned->database != database || sources->ends[end] != NULL)
            continue;
        lacks = true;
        if (text_find_word(names, planned->segment) < 0)
            text_append(names, size, "%s%s", names[0] != '\0' ? " " : "", planned->segment);
    }
    for (size_t i = 0; i < control->index_count; i++)
        lacks = lacks || (control->indexes[i].database == database &&
                          sources->databases[database].label == NULL);
    return lacks;
}

bool sources_check_complete(const struct sources *sources, struct environment *env,
                            struct error *err)
{
    bool ok = true;
    for (size_t i = 0; i < sources->control->database_count; i++) {
        const struct planned_database *database = &sources->control->databases[i];
        char names[256] = "";
        if (!lacks_records(sources, i, names, sizeof names))
            continue;
        if (!ok)
            sink_report(env->sink, err);
        ok = fail(err, MSG_WORK_FILE_MISSING,
                  "SORTIN has no work file for %s of %s" HINT
                  "run %s for it, and add that DFSURWF1 to SORTIN",
                  names[0] != '\0' ? names : "the indexes", database->name,
                  database->role == ROLE_SCANNED ? "dfsurgs0" : "the load");
    }
    return ok;
}

bool source_check_current(const struct control *control, const struct work_source *source,
                          const char *label, struct environment *env, struct error *err)
{
    const struct planned_database *database = &control->databases[source->database];
    const struct dd_value *file = NULL;
    struct header header;
    if (!dbrc_find_file(env->dbrc, database->name, database->first_dd, &file, err))
        return false;
    if (file != NULL && file->kind == DD_PATH && header_peek(file->path, &header) &&
        text_equal(header.database, database->name) && header.loaded_at > source->loaded_at)
        return fail(err, MSG_WORK_FILE_STALE,
                    "%s is stale: it describes the load of %s of %s, but %s was loaded again at %s",
                    label, database->name, clock_format(source->loaded_at).text, file->label,
                    clock_format(header.loaded_at).text);
    return true;
}

bool sources_check_current(const struct sources *sources, struct environment *env,
                           struct error *err)
{
    for (size_t i = 0; i < sources->control->database_count; i++) {
        const struct source_state *state = &sources->databases[i];
        if (state->label != NULL &&
            !source_check_current(sources->control, &state->source, state->label, env, err))
            return false;
    }
    return true;
}

bool sources_write(const struct sources *sources, struct frame_writer *writer, struct error *err)
{
    bool ok = control_write(sources->control, writer, err);
    for (size_t i = 0; ok && i < sources->control->database_count; i++) {
        struct buffer packet = {0};
        work_pack_source(&packet, &sources->databases[i].source);
        ok = frame_add_packet(writer, &packet, err);
    }
    return ok;
}

bool sources_read(struct sources *sources, struct control *control, struct frame_reader *reader,
                  struct arena *arena, struct error *err)
{
    if (!control_read(control, reader, arena, err) || !sources_open(sources, control, arena, err))
        return false;
    for (struct source_state *state = sources->databases;
         state < sources->databases + control->database_count; state++) {
        const uint8_t *record = NULL;
        size_t length = 0;
        if (!frame_read(reader, &record, &length, err))
            return false;
        if (!work_unpack_source(record, length, &state->source))
            return frame_reject(reader, err);
        state->label = reader->label;
    }
    return true;
}

uint64_t sources_fingerprint(const struct sources *sources)
{
    uint64_t fingerprint = get64(sources->control->run.bytes);
    for (size_t i = 0; i < sources->control->database_count; i++) {
        const struct work_source *source = &sources->databases[i].source;
        fingerprint = mix64(mix64(fingerprint ^ get64(source->load.bytes)) ^ source->update_stamp);
    }
    return fingerprint;
}
