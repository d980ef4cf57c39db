#include "copy.h"

#include "commands.h"
#include "fastpath/store_clock.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_RECORD = 32756, /* with its RDW, the most that z/OS reads */
    EXIT_WRITES = 0,
    EXIT_SKIPS = 4
};

static inline bool write_record(struct record_writer *writer, const uint8_t *bytes, size_t length,
                                struct copy_counts *counts, struct error *err)
{
    uint8_t *record = record_add(writer, length, err);
    if (record == NULL)
        return false;
    memcpy(record, bytes, length);
    counts->records++;
    counts->bytes += length;
    return true;
}

static bool write_through_exit(const struct sdep_task *task, const struct sdep *sdep,
                               struct record_writer *writer, struct copy_counts *counts,
                               struct error *err)
{
    const struct scan_options *options = task->request->options;
    const struct header *header = &task->before;
    const struct ims_scan_request request = {.size = sizeof request,
                                             .database = task->area->dbd->name,
                                             .area = task->request->area,
                                             .segment_name = sdep->segment.type->name,
                                             .segment = sdep->segment.data,
                                             .segment_length = sdep->segment.length,
                                             .cycle = (uint32_t)sdep_cycle(header, sdep->position),
                                             .rba = (uint32_t)sdep_rba(header, sdep->position),
                                             .store_clock = stamp_to_store_clock(sdep->stamp)};
    uint8_t record[MAX_SEGMENT_LENGTH];
    struct ims_scan_answer answer = {record, LONGEST_RECORD, sdep->segment.length};
    memcpy(record, sdep->segment.data, sdep->segment.length);
    int code = options->exit(&request, &answer);
    if (code == EXIT_SKIPS)
        return true;
    if (code != EXIT_WRITES)
        return fail(err, MSG_EXIT_ROUTINE,
                    "exit %s returned %d for the segment at %s of area %s" HINT
                    "an exit returns 0 to write a segment and 4 to leave it out; any other value "
                    "stops the scan",
                    options->exit_name, code, position_format(header, sdep->position).text,
                    request.area);
    if (answer.record != record || answer.length == 0 || answer.length > LONGEST_RECORD)
        return fail(err, MSG_EXIT_ROUTINE,
                    "exit %s gave no record of 1 to %d bytes, in the space provided, for the "
                    "segment at %s of area %s; the length is %" PRIu32,
                    options->exit_name, LONGEST_RECORD,
                    position_format(header, sdep->position).text, request.area, answer.length);
    return write_record(writer, record, answer.length, counts, err);
}

bool copy_range(struct step *step, const struct sdep_task *task, struct record_writer *writer,
                struct copy_counts *counts, struct error *err)
{
    const struct scan_options *options = task->request->options;
    struct store *store = &task->area->store;
    uint64_t count = range_count(&task->range);
    struct sdep sdep;
    for (uint64_t done = 0; done < count; done++) {
        if (!(done == 0 ? sdep_fetch(store, task->range.first.position, &sdep, err)
                        : sdep_next(store, &sdep, err)))
            return false;
        if (sdep.segment.type == NULL)
            return fail(err, MSG_SEGMENT_TOTAL,
                        "%s has %" PRIu64 " SDEPs fewer than its header counts",
                        store_label(store, 0), count - done);
        if (!(options->exit != NULL
                  ? write_through_exit(task, &sdep, writer, counts, err)
                  : write_record(writer, sdep.segment.data, sdep.segment.length, counts, err)))
            return false;
        if (done % PROGRESS_INTERVAL == 0)
            listing_progress(&step->listing, "scanning", done, count);
    }
    return true;
}
