#include "comparison.h"

#include "base/interrupt.h"
#include "base/text.h"
#include "dd/claim.h"
#include "io/lock.h"
#include "recon/authorization.h"
#include "report.h"
#include "store/data_set.h"
#include "store/dedb/area.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void note_fault(struct comparison *comparison, const struct error *fault)
{
    comparison->has_control_fault = true;
    step_say(comparison->step, MSG_AREA_NOTE, "%s", fault->text);
}

/* A copy that cannot be opened, or that holds another data set, is reported and left out. */
static bool open_copy(struct comparison *comparison, const char *database,
                      const struct area_copy *chosen, struct error *err)
{
    struct compared_copy *copy = &comparison->copies[comparison->count];
    struct file *file = &copy->mirror.file;
    const struct header *header = &copy->header;
    uint64_t deadline = dd_lock_deadline(&comparison->step->dds);
    struct error fault;
    bool ok = false;
    *copy = (struct compared_copy){.name = chosen->name};
    if (claim_value(&comparison->step->dds, chosen->file, CLAIM_INPUT, err) == NULL)
        return false;
    do
        ok = data_set_lock_file(file, chosen->file->path, FILE_READ, chosen->file->label, err);
    while (!ok && lock_should_retry(deadline, err));
    copy->has_header = ok && header_read(file, &copy->header, &fault);
    if (copy->has_header &&
        !(text_equal(header->database, database) && text_equal(header->dd, comparison->area) &&
          is_area(header) && area_is_plausible(header)))
        ok = fail(err, MSG_WRONG_DATA_SET, "%s is %s of %s", file->label, header->dd,
                  header->database);
    if (ok) {
        if (!copy->has_header)
            note_fault(comparison, &fault);
        comparison->count++;
        return true;
    }
    file_close(file);
    if (err->id == MSG_LOCKED || error_is_fatal(err))
        return false;
    comparison->has_control_fault = true;
    report_not_compared(comparison->step, chosen->name, err->text);
    return true;
}

static const struct compared_copy *find_latest(const struct comparison *comparison)
{
    const struct compared_copy *latest = NULL;
    for (const struct compared_copy *copy = comparison->copies;
         copy < comparison->copies + comparison->count; copy++)
        if (copy->has_header &&
            (latest == NULL || (identity_equal(&copy->header.load, &latest->header.load)
                                    ? copy->header.update_count > latest->header.update_count
                                    : copy->header.loaded_at > latest->header.loaded_at)))
            latest = copy;
    return latest;
}

/*
 * Checks a copy's control CIs. IBM's utility skips them, but ours record the load and the commits
 * that a copy has seen, and so show whether it has fallen behind.
 */
static bool check_control(struct compared_copy *copy, const struct compared_copy *latest,
                          struct error *fault)
{
    const struct header *header = &copy->header;
    const char *label = copy->mirror.file.label;
    const struct block_format format = header_block_format(header);
    if (!mirror_read_errors(&copy->mirror, &format, fault) ||
        !data_set_check_size(&copy->mirror.file, header, fault))
        return false;
    if (!identity_equal(&header->load, &latest->header.load))
        return fail(fault, MSG_OTHER_LOAD, "%s is from an earlier formatting or load than %s",
                    label, latest->name);
    uint64_t missed = latest->header.update_count - header->update_count;
    if (missed > 0)
        return fail(fault, MSG_OTHER_LOAD, "%s has missed %" PRIu64 " commit%s that %s has", label,
                    missed, plural(missed), latest->name);
    return header->update_stamp == latest->header.update_stamp ||
           fail(fault, MSG_OTHER_LOAD, "%s has had other updates than %s", label, latest->name);
}

bool comparison_open(struct comparison *comparison, const struct dbd *dbd,
                     const struct area_copies *chosen, struct error *err)
{
    for (size_t i = 0; i < chosen->count; i++)
        if (!open_copy(comparison, dbd->name, &chosen->list[i], err))
            return false;
    if (!dbrc_authorize(&comparison->step->dbrc, dbd->name, comparison->area, USE_READ, err))
        return false;
    if (comparison->count < 2)
        return fail(
            err, MSG_COPIES_TOO_FEW,
            "area %s has %s copy that can be opened, and a comparison needs two" HINT
            "make the others unavailable with CHANGE.ADS, and make them again with dbfumri0",
            comparison->area, comparison->count == 0 ? "no" : "only one");
    const struct compared_copy *latest = find_latest(comparison);
    if (latest == NULL)
        return fail(err, MSG_BLOCK_LOST, "no copy of area %s has a good first CI",
                    comparison->area);
    comparison->latest = &latest->header;
    codepage_open_for_keys(&comparison->codepage, latest->header.codepage);
    for (struct compared_copy *copy = comparison->copies;
         copy < comparison->copies + comparison->count; copy++) {
        struct error fault;
        if (!copy->has_header)
            copy->header = latest->header;
        if (!check_control(copy, latest, &fault))
            note_fault(comparison, &fault);
        copy->block = allocate(latest->header.block_size, err);
        if (copy->block == NULL)
            return false;
    }
    return true;
}

static void read_block(struct compared_copy *copy, const struct block_format *format,
                       uint64_t number)
{
    struct error unused;
    size_t length = 0;
    if (mirror_lacks(&copy->mirror, number))
        copy->state = STATE_IN_ERROR_QUEUE;
    else if (!file_read_at(&copy->mirror.file, number * format->size, copy->block, format->size,
                           &length, &unused) ||
             length < format->size)
        copy->state = STATE_UNREADABLE;
    else
        copy->state = block_is_intact(format, number, copy->block) ? STATE_GOOD : STATE_DAMAGED;
    copy->damaged += copy->state == STATE_DAMAGED;
    copy->unreadable += copy->state == STATE_UNREADABLE;
}

static void compare_block(struct comparison *comparison, const struct block_format *format,
                          uint64_t number)
{
    const uint8_t *first = NULL;
    size_t present = 0;
    bool is_good_somewhere = false;
    bool differs = false;
    for (struct compared_copy *copy = comparison->copies;
         copy < comparison->copies + comparison->count; copy++) {
        read_block(copy, format, number);
        if (!has_bytes(copy))
            continue;
        is_good_somewhere = is_good_somewhere || copy->state == STATE_GOOD;
        differs = differs || (first != NULL && memcmp(first, copy->block, format->size) != 0);
        first = copy->block;
        present++;
    }
    ++*(present < 2 ? &comparison->skipped
        : differs   ? &comparison->unmatched
                    : &comparison->identical);
    if (differs && comparison->unmatched <= MOST_DUMPS)
        report_unmatched(comparison, number);
    if (!is_good_somewhere && ++comparison->lost <= MOST_DUMPS)
        report_lost(comparison, number);
}

bool comparison_run(struct comparison *comparison, uint64_t end, struct error *err)
{
    assert(comparison->latest != NULL && comparison->count >= 2);
    const struct block_format format = header_block_format(comparison->latest);
    for (uint64_t number = AREA_CONTROL_BLOCKS; number < end; number++) {
        compare_block(comparison, &format, number);
        if (!interrupt_check(err))
            return false;
        if (number % PROGRESS_INTERVAL == 0)
            listing_progress(&comparison->step->listing, "comparing", number, end);
    }
    return true;
}

void comparison_close(struct comparison *comparison)
{
    for (size_t i = 0; i < comparison->count; i++) {
        file_close(&comparison->copies[i].mirror.file);
        free(comparison->copies[i].block);
    }
}
