#include "work_files.h"

#include "base/text.h"
#include "dd/claim.h"

#include <inttypes.h>

static bool is_entry(const struct control *control, const uint8_t *record, size_t length)
{
    return record[0] == WORK_ENTRY && length >= WORK_BODY &&
           get16(record + WORK_NUMBER) < control->index_count &&
           length == (size_t)WORK_BODY + control->indexes[get16(record + WORK_NUMBER)].entry_length;
}

/* A source record also goes to DFSURIDX, where it says which load the entries after it are of. */
static bool take_source(struct resolution *resolution, const struct frame_reader *reader,
                        const uint8_t *record, size_t length, struct error *err)
{
    struct work_source source;
    if (!work_unpack_source(record, length, &source))
        return frame_reject(reader, err);
    return sources_add(&resolution->sources, &source, reader->label, err) &&
           (!resolution->has_index_output || frame_put(&resolution->entries, record, length, err));
}

static bool take_record(struct resolution *resolution, const struct frame_reader *reader,
                        const uint8_t *record, size_t length, struct error *err)
{
    if (resolver_accepts(resolution->resolver, record, length)) {
        resolution->records++;
        return resolver_add(resolution->resolver, record, length, err);
    }
    if (is_entry(&resolution->control, record, length)) {
        resolution->records++;
        resolution->entry_count++;
        return !resolution->has_index_output ||
               frame_put(&resolution->entries, record, length, err);
    }
    return record[0] == WORK_CHECKPOINT || take_source(resolution, reader, record, length, err);
}

/* A work file must start with a source record. */
static bool read_file(struct resolution *resolution, struct frame_reader *reader, struct error *err)
{
    for (uint64_t count = 0;; count++) {
        const uint8_t *record = NULL;
        size_t length = 0;
        if (!frame_read(reader, &record, &length, err))
            return false;
        if (record == NULL)
            return true;
        if (!(count == 0 ? take_source : take_record)(resolution, reader, record, length, err))
            return false;
        if (count % PROGRESS_INTERVAL == 0)
            listing_progress(&resolution->step->listing, "reading the work files",
                             reader->input->position, reader->input->total_size);
    }
}

/* SIZE=n or FILSZ=n must be the count of records. En is only an estimate, for IBM's sort. */
static bool check_size(const struct resolution *resolution, const char *keyword, struct error *err)
{
    const char *size = step_parm(resolution->step, keyword);
    uint64_t expected = 0;
    if (size == NULL)
        return true;
    if (!text_to_number(size + (size[0] == 'E'), &expected))
        return fail(err, MSG_USAGE, "%s=%s in the PARM is neither a count nor E and an estimate",
                    keyword, size);
    if (size[0] == 'E' || expected == resolution->records)
        return true;
    step_raise(resolution->step, RC_SEVERE);
    return fail(err, MSG_RECORD_COUNT, "the PARM has %s=%s, but SORTIN has %" PRIu64 " records",
                keyword, size, resolution->records);
}

bool read_work_files(struct resolution *resolution, struct error *err)
{
    struct step *step = resolution->step;
    const struct dd *dd = dd_require(&step->dds, "SORTIN", err);
    struct input input = {0};
    bool ok = dd != NULL && dd_open_input(&step->dds, dd, &input, err);
    for (bool has_file = true; ok && has_file;) {
        struct frame_reader reader;
        ok = frame_reader_open(&reader, &input, &WORK_FORMAT, &has_file, err) &&
             (!has_file || read_file(resolution, &reader, err));
    }
    input_close(&input);
    return ok && sources_check_complete(&resolution->sources, &step->env, err) &&
           sources_check_current(&resolution->sources, &step->env, err) &&
           check_size(resolution, "SIZE", err) && check_size(resolution, "FILSZ", err);
}
