#include "dli/gsam.h"

#include "base/bytes.h"
#include "base/text.h"
#include "dd/claim.h"
#include "dli/gsam_file.h"
#include "io/path.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    RSA_SIZE = 8,
    FEEDBACK_SIZE = RSA_SIZE + 4,
    LL_SIZE = 2,
    RDW_SIZE = 4,
    LONGEST_RECORD = 32760
};

/* An RSA is the record's offset plus this, because to IMS the fullwords 1 and 0 mean the start. */
#define FIRST_RSA (UINT64_C(1) << 32)

enum gsam_state { GSAM_UNOPENED, GSAM_OPEN, GSAM_UNAVAILABLE };

struct gsam {
    struct environment *env;
    const struct dbd *dbd;
    const struct dd *dd;
    const char *dd_name;
    bool is_output;
    bool has_warned;
    /* GB was given. The mark is not rewound yet, so that a restart does not read the file again. */
    bool is_at_end;
    enum gsam_state state;
    struct gsam_layout layout;
    struct gsam_reader reader;
    struct gsam_writer writer;
};

struct gsam *gsam_open(struct environment *env, struct library *library, const struct psb_pcb *pcb,
                       struct publication *publication, struct error *err)
{
    const struct dbd *dbd = library_require_dbd(library, pcb->database, err);
    if (dbd == NULL)
        return NULL;
    if (dbd->access != ACCESS_GSAM || dbd->data_set_count == 0) {
        (void)fail_at(
            err, pcb->place, MSG_PSB_ERROR,
            "a PCB with TYPE=GSAM needs a DBD with ACCESS=GSAM and a DATASET, which %s is not",
            dbd->name);
        return NULL;
    }
    struct gsam *gsam = allocate(sizeof *gsam, err);
    if (gsam == NULL)
        return NULL;
    const struct dbd_data_set *data_set = &dbd->data_sets[0];
    gsam->env = env;
    gsam->dbd = dbd;
    gsam->writer.publication = publication;
    gsam->is_output = (pcb->options & (PROCESS_LOAD | PROCESS_INSERT)) != 0;
    gsam->dd_name =
        gsam->is_output && data_set->second_dd[0] != '\0' ? data_set->second_dd : data_set->dd;
    return gsam;
}

/* RECORD counts the LL of a variable record, as the I/O area does. */
static bool read_layout(const struct dbd_data_set *data_set, struct gsam_layout *layout,
                        struct error *err)
{
    static const enum gsam_format formats[] = {GSAM_FIXED, GSAM_FIXED, GSAM_VARIABLE, GSAM_VARIABLE,
                                               GSAM_UNDEFINED};
    int choice = text_find_word("F FB V VB U", data_set->record_format);
    size_t size = larger(data_set->records[0], data_set->records[1]);
    if (choice < 0 || (size == 0 && formats[choice] == GSAM_FIXED))
        return fail_at(
            err, data_set->place, MSG_DBD_ERROR,
            "the DATASET does not give the form of the records" HINT
            "there is no JCL or label to take it from: code RECFM=F, FB, V, VB or U, and RECORD=");
    layout->format = formats[choice];
    size_t lead = layout->format == GSAM_VARIABLE ? LL_SIZE : 0;
    if (size > LONGEST_RECORD || (size != 0 && size <= lead))
        return fail_at(err, data_set->place, MSG_DBD_ERROR, "RECORD must be from %zu to %d",
                       lead + 1, LONGEST_RECORD);
    layout->longest = size != 0 ? size - lead : LONGEST_RECORD - RDW_SIZE;
    return true;
}

static bool open_file(struct gsam *gsam, const struct gsam_mark *mark, struct error *err)
{
    gsam->state = GSAM_UNAVAILABLE;
    gsam->dd = dd_require(gsam->env->dds, gsam->dd_name, err);
    if (gsam->dd == NULL || !read_layout(&gsam->dbd->data_sets[0], &gsam->layout, err))
        return false;
    gsam->reader.layout = gsam->layout;
    gsam->writer.layout = gsam->layout;
    bool ok = gsam->is_output ? gsam_writer_open(&gsam->writer, gsam->env, gsam->dd, mark, err)
                              : dd_open_input(gsam->env->dds, gsam->dd, &gsam->reader.input, err) &&
                                    input_peek(&gsam->reader.input, 1, err) &&
                                    (mark->offset == 0 ||
                                     gsam_reader_resume(&gsam->reader, gsam->dd, mark, err));
    if (ok)
        gsam->state = GSAM_OPEN;
    else
        publication_withdraw(gsam->writer.publication, gsam->writer.file);
    return ok;
}

/*
 * A wrong or missing file gives status AI, for the program to deal with. An I/O error ends the run.
 */
static bool open_for_call(struct gsam *gsam, struct error *err)
{
    if (gsam->state != GSAM_UNOPENED || open_file(gsam, &(struct gsam_mark){0}, err))
        return true;
    if (error_is_mishap(err))
        return false;
    error_locate(err, "GSAM database %s gets status AI", gsam->dbd->name);
    err->id = MSG_GSAM_UNAVAILABLE;
    sink_alert(gsam->env->sink, err);
    return true;
}

static bool answer(struct feedback *feedback, const char *status)
{
    memcpy(feedback->status, status, sizeof feedback->status);
    return true;
}

static uint8_t *rsa_argument(const struct call *call)
{
    return call->argument_count > 0 && call->arguments[0].length >= RSA_SIZE
               ? call->arguments[0].bytes
               : NULL;
}

static bool answer_with_record(const struct gsam *gsam, const struct call *call, uint64_t offset,
                               size_t length, struct feedback *feedback)
{
    put64(feedback->key, FIRST_RSA + offset);
    if (gsam->layout.format == GSAM_UNDEFINED)
        put32(feedback->key + RSA_SIZE, length);
    uint8_t *rsa = rsa_argument(call);
    if (rsa != NULL && !text_equal(call->function, "GU"))
        memcpy(rsa, feedback->key, RSA_SIZE);
    return answer(feedback, "  ");
}

static bool deliver(struct gsam *gsam, struct call *call, const uint8_t *record, size_t length,
                    struct feedback *feedback)
{
    size_t lead = gsam->layout.format == GSAM_VARIABLE ? LL_SIZE : 0;
    if (lead > 0)
        put16(call->area.bytes, lead + length);
    memcpy(call->area.bytes + lead, record, length);
    call->returned = lead + length;
    gsam->is_at_end = false;
    return answer_with_record(gsam, call, gsam->reader.mark.checked_from, length, feedback);
}

/* After GB or CLSE the next GN starts again, as in IMS. A pipe stays where it is. */
static void rewind_input(struct gsam *gsam)
{
    gsam->is_at_end = false;
    if (gsam->reader.input.total_size > 0)
        gsam->reader.mark = (struct gsam_mark){0};
}

static bool answer_bad_record(struct gsam *gsam, enum record_outcome outcome,
                              struct feedback *feedback, struct error *err)
{
    uint64_t offset = gsam->reader.mark.offset;
    const char *label = input_locate(&gsam->reader.input, &offset);
    if (gsam->layout.format == GSAM_FIXED)
        return fail(
            err, MSG_GSAM_CUT_SHORT,
            "%s, at byte %" PRIu64 ": the last record has %zu of the %zu bytes that DBD %s gives",
            label, offset, gsam->reader.input.available, gsam->layout.longest, gsam->dbd->name);
    if (!gsam->has_warned) {
        error_set(err, MSG_GSAM_RECORD, "%s, at byte %" PRIu64 ": %s, so the call gets status AF",
                  label, offset,
                  outcome == RECORD_CUT_SHORT
                      ? "the file ends within the record"
                      : "the RDW is not valid, or gives more than the DBD's RECORD");
        sink_alert(gsam->env->sink, err);
    }
    gsam->has_warned = true;
    return answer(feedback, "AF");
}

static bool get_next(struct gsam *gsam, struct call *call, struct feedback *feedback,
                     struct error *err)
{
    const uint8_t *record = NULL;
    size_t length = 0;
    if (gsam->is_at_end)
        rewind_input(gsam);
    enum record_outcome outcome =
        gsam_read(&gsam->reader, gsam->reader.mark.offset, &record, &length, err);
    if (outcome == RECORD_READ)
        return deliver(gsam, call, record, length, feedback);
    if (outcome != RECORD_END)
        return outcome != RECORD_FAILED && answer_bad_record(gsam, outcome, feedback, err);
    gsam->is_at_end = true;
    return answer(feedback, "GB");
}

static bool get_unique(struct gsam *gsam, struct call *call, struct feedback *feedback,
                       struct error *err)
{
    const uint8_t *rsa = rsa_argument(call);
    if (rsa == NULL)
        return answer(feedback, "AH");
    uint64_t offset = get64(rsa) - FIRST_RSA;
    if (offset >= gsam->reader.input.total_size ||
        (gsam->layout.format == GSAM_FIXED && offset % gsam->layout.longest != 0))
        return answer(feedback, "AJ");
    const uint8_t *record = NULL;
    size_t length = 0;
    enum record_outcome outcome = gsam_read(&gsam->reader, offset, &record, &length, err);
    if (outcome == RECORD_READ)
        return deliver(gsam, call, record, length, feedback);
    return outcome != RECORD_FAILED && answer(feedback, "AJ");
}

static bool insert(struct gsam *gsam, const struct call *call, struct feedback *feedback,
                   struct error *err)
{
    size_t length = gsam->layout.longest;
    size_t lead = 0;
    if (gsam->layout.format == GSAM_VARIABLE) {
        lead = LL_SIZE;
        length =
            call->area.length < LL_SIZE ? 0 : larger(get16(call->area.bytes), LL_SIZE) - LL_SIZE;
    } else if (gsam->layout.format == GSAM_UNDEFINED) {
        length = call->argument_count > 1 ? get32(call->arguments[1].bytes) : call->area.length;
    }
    if (length == 0 || length > gsam->layout.longest || lead + length > call->area.length)
        return answer(feedback, "AF");
    uint64_t offset = gsam->writer.mark.offset;
    return gsam_write(&gsam->writer, call->area.bytes + lead, length, err) &&
           answer_with_record(gsam, call, offset, length, feedback);
}

bool gsam_call(struct gsam *gsam, struct call *call, struct feedback *feedback, struct error *err)
{
    enum { GN, GU, ISRT, OPEN, CLSE };
    int function = text_find_word("GN GU ISRT OPEN CLSE", call->function);
    call->returned = 0;
    feedback->key_length = FEEDBACK_SIZE;
    if (function < 0)
        return answer(feedback, "AD");
    if (function == CLSE) {
        rewind_input(gsam);
        return answer(feedback, "  ");
    }
    if (function != OPEN && gsam->is_output != (function == ISRT))
        return answer(feedback, "AM");
    if (function != OPEN && call->area.bytes == NULL)
        return answer(feedback, "AB");
    if (!open_for_call(gsam, err))
        return false;
    if (gsam->state != GSAM_OPEN)
        return answer(feedback, "AI");
    switch (function) {
    case GN:
        return get_next(gsam, call, feedback, err);
    case GU:
        return get_unique(gsam, call, feedback, err);
    case ISRT:
        return insert(gsam, call, feedback, err);
    default:
        return answer(feedback, "  ");
    }
}

bool gsam_checkpoint(struct gsam *gsam, uint8_t position[GSAM_POSITION_SIZE], struct error *err)
{
    const struct gsam_mark *mark = gsam->is_output ? &gsam->writer.mark : &gsam->reader.mark;
    memset(position, 0, GSAM_POSITION_SIZE);
    put64(position, mark->offset);
    put64(position + 8, mark->checked_from);
    put32(position + 16, mark->crc);
    return !gsam->is_output || gsam->state != GSAM_OPEN ||
           gsam_writer_checkpoint(&gsam->writer, err);
}

bool gsam_restart(struct gsam *gsam, const uint8_t position[GSAM_POSITION_SIZE], struct error *err)
{
    const struct gsam_mark mark = {get64(position), get64(position + 8), get32(position + 16)};
    if (gsam->state != GSAM_UNOPENED)
        return fail(err, MSG_RESTART_REFUSED,
                    "GSAM database %s was used before XRST" HINT
                    "make XRST the program's first call",
                    gsam->dbd->name);
    return mark.offset == 0 || open_file(gsam, &mark, err);
}

/*
 * As on z/OS, an output that the program never opened is created empty, unless it exists already.
 */
static bool create_unused(struct gsam *gsam, struct error *err)
{
    const struct dd *dd = NULL;
    if (!dd_find(gsam->env->dds, gsam->dd_name, &dd, err))
        return false;
    return dd == NULL || dd->values[0].kind != DD_PATH || path_exists(dd->values[0].path) ||
           open_for_call(gsam, err);
}

bool gsam_finish(struct gsam *gsam, struct error *err)
{
    if (!gsam->is_output)
        return true;
    if (gsam->state == GSAM_UNOPENED && !create_unused(gsam, err))
        return false;
    return gsam->state != GSAM_OPEN || gsam_writer_finish(&gsam->writer, err);
}

void gsam_close(struct gsam *gsam)
{
    if (gsam == NULL)
        return;
    input_close(&gsam->reader.input);
    gsam_writer_close(&gsam->writer);
    free(gsam);
}
