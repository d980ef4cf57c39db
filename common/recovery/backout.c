#include "recovery/backout.h"

#include "base/ebcdic.h"
#include "base/text.h"
#include "database/organization.h"
#include "dd/work_files.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/*
 * A sort record. A block's changes come latest first, so that the earliest old bytes win. Headers
 * come after all else: the journal knows a file by its first bytes, which only a commit may change.
 */
enum { KEY_IS_HEADER = 0, KEY_SET = 1, KEY_BLOCK = 3, KEY_AGE = 9, KEY_SIZE = 17 };
enum { DATA_LOG = 0, DATA_OFFSET = 4, DATA_BYTES = 6 };

struct undone_set {
    char database[NAME_SIZE];
    char dd[NAME_SIZE];
    uint32_t block_size;
    struct data_state state; /* at the last commit */
    bool is_pending;
    struct data_set *open;
};

struct numbered_reader {
    struct log_reader reader;
    /* For each data set number in the present log, its index in `sets` plus 1; or 0. */
    uint16_t numbered[UINT16_MAX + 1];
};

static bool blame(struct backout *backout, enum backout_fault fault)
{
    backout->fault = fault;
    return false;
}

static bool begin_log(struct backout *backout, const struct log_record *start, struct error *err)
{
    if (start->is_backout)
        return fail(
                   err, MSG_BACKOUT_REFUSED,
                   "%s was written by a backout or by dfsucum0, so it serves only for recovery" HINT
                   "give the log of the program's own run",
                   backout->label) ||
               blame(backout, BACKOUT_NOT_UNDOABLE);
    if (!text_equal(start->name, backout->name))
        return fail(err, MSG_BACKOUT_REFUSED,
                    "%s is the log of %s, not of %s" HINT
                    "check IMSLOGR, and the name on the command line",
                    backout->label, start->name, backout->name) ||
               blame(backout, BACKOUT_WRONG_PSB);
    backout->has_ended = false;
    if (backout->checkpoint == NULL) {
        backout->has_checkpoint = false;
        backout->first_change = backout->changes;
        backout->commits = 0;
    }
    return true;
}

static bool begin_data_set(struct backout *backout, struct numbered_reader *reading,
                           const struct log_record *record, struct error *err)
{
    size_t number = 0;
    while (number < backout->set_count &&
           !(text_equal(backout->sets[number].dd, record->dd) &&
             text_equal(backout->sets[number].database, record->name)))
        number++;
    if (number == UINT16_MAX)
        return frame_reject(&reading->reader.frames, err);
    if (number == backout->set_count) {
        backout->sets = arena_extend(backout->env->arena, backout->sets, backout->set_count++,
                                     sizeof *backout->sets, err);
        if (backout->sets == NULL)
            return false;
        backout->sets[number] =
            (struct undone_set){.block_size = record->block_size, .state = record->before};
        text_copy(backout->sets[number].database, NAME_SIZE, record->name);
        text_copy(backout->sets[number].dd, NAME_SIZE, record->dd);
    }
    backout->sets[number].is_pending = true;
    reading->numbered[record->set] = (uint16_t)(number + 1);
    return data_state_equal(&record->before, &backout->sets[number].state) ||
           fail(err, MSG_LOG_SEQUENCE,
                "%s does not go on from where the log before it left %s of %s" HINT
                "give each log of the run once, oldest first: IMSLOGR, IMSLOG01, IMSLOG02",
                backout->label, record->dd, record->name) ||
           blame(backout, BACKOUT_OUT_OF_ORDER);
}

/* A sort record without bytes marks a block that the run appended, and so had no old content. */
static bool add_change(struct backout *backout, const struct numbered_reader *reading,
                       const struct log_record *record, struct error *err)
{
    size_t number = reading->numbered[record->set];
    if (number == 0 || record->length == 0 ||
        record->offset + record->length > backout->sets[number - 1].block_size)
        return frame_reject(&reading->reader.frames, err);
    uint64_t age = ~backout->changes++;
    if (backout->checkpoint != NULL && !backout->has_checkpoint)
        return true;
    size_t length = record->old_bytes != NULL ? record->length : 0;
    uint8_t *room = sort_add(backout->sort, KEY_SIZE, DATA_BYTES + length, err);
    if (room == NULL)
        return blame(backout, BACKOUT_IO);
    room[KEY_IS_HEADER] = record->block == 0;
    put16(room + KEY_SET, number - 1);
    put48(room + KEY_BLOCK, record->block);
    put64(room + KEY_AGE, age);
    put32(room + KEY_SIZE + DATA_LOG, backout->log_count - 1);
    put16(room + KEY_SIZE + DATA_OFFSET, record->offset);
    if (length > 0)
        memcpy(room + KEY_SIZE + DATA_BYTES, record->old_bytes, length);
    return true;
}

/* A program stores the id in its own character set, and pads it with blanks or zeros. */
static bool is_checkpoint(const uint8_t *stored, const char *id)
{
    size_t length = strlen(id);
    bool is_ascii = true;
    bool is_ebcdic = true;
    for (size_t i = 0; i < CHECKPOINT_ID_SIZE; i++) {
        uint8_t wanted = i < length ? (uint8_t)id[i] : ' ';
        bool is_padding = i >= length && stored[i] == 0;
        is_ascii = is_ascii && (is_padding || stored[i] == wanted);
        is_ebcdic = is_ebcdic && (is_padding || stored[i] == ebcdic_from_latin1(wanted));
    }
    return is_ascii || is_ebcdic;
}

static void commit(struct backout *backout, const struct log_record *record)
{
    bool has_changes = false;
    for (struct undone_set *set = backout->sets; set < backout->sets + backout->set_count; set++) {
        if (set->is_pending)
            set->state = (struct data_state){set->state.load, set->state.update_count + 1,
                                             record->after.update_stamp};
        has_changes = has_changes || set->is_pending;
        set->is_pending = false;
    }
    backout->commits += has_changes;
    backout->ends[backout->log_count - 1] = backout->changes;
    backout->has_ended = record->commit == COMMIT_END;
    if (record->commit == COMMIT_CHECKPOINT &&
        (backout->checkpoint == NULL || is_checkpoint(record->checkpoint, backout->checkpoint))) {
        backout->has_checkpoint = true;
        backout->first_change = backout->changes;
        backout->commits = 0;
    }
}

static bool read_log(struct backout *backout, struct numbered_reader *reading, struct error *err)
{
    backout->fault = BACKOUT_LOG_DAMAGED;
    backout->log = reading->reader.frames.identity;
    backout->label = reading->reader.frames.label;
    backout->ends = arena_extend(backout->env->arena, backout->ends, backout->log_count++,
                                 sizeof *backout->ends, err);
    memset(reading->numbered, 0, sizeof reading->numbered);
    for (size_t i = 0; i < backout->set_count; i++)
        backout->sets[i].is_pending = false;
    for (struct log_record record;
         backout->ends != NULL && log_read(&reading->reader, &record, err);) {
        if (record.kind == 0) {
            backout->fault = BACKOUT_LOG_UNREADABLE;
            return true;
        }
        if ((record.kind == LOG_START && !begin_log(backout, &record, err)) ||
            (record.kind == LOG_DATA_SET && !begin_data_set(backout, reading, &record, err)) ||
            (record.kind == LOG_CHANGE && !add_change(backout, reading, &record, err)))
            return false;
        if (record.kind == LOG_COMMIT)
            commit(backout, &record);
    }
    if (err->id == MSG_LOG_DAMAGED)
        error_set_hint(err, "use its second copy, or recover to a time stamp with dfsurdb0");
    return false;
}

bool backout_read(struct backout *backout, const struct dd *dd, struct error *err)
{
    size_t earlier = backout->log_count;
    backout->fault = BACKOUT_LOG_UNREADABLE;
    if (backout->sort == NULL)
        backout->sort = dd_open_sort(backout->env->dds, backout->env->memory / 2, err);
    struct numbered_reader *reading = backout->sort != NULL ? allocate(sizeof *reading, err) : NULL;
    if (reading == NULL)
        return false;
    bool ok = log_reader_open(&reading->reader, backout->env->dds, dd, &LOG_FORMAT, err);
    for (bool has_log = true; ok && has_log;)
        ok = log_reader_next(&reading->reader, &has_log, err) &&
             (!has_log || read_log(backout, reading, err));
    log_reader_close(&reading->reader);
    free(reading);
    return ok &&
           (backout->log_count > earlier ||
            fail(err, MSG_FORMAT_FOREIGN, "%s is empty, but must be a log", dd->values[0].label));
}

/* A primary index is opened with its database, and each area or partition by itself. */
static bool prepare_database(struct backout *backout, struct library *library,
                             struct undone_set *set, struct error *err)
{
    struct definition definition = {0};
    struct layout layout;
    size_t ordinal = 0;
    size_t number = 0;
    bool ok = definition_plan_for(backout->env, library, set->database, set->dd, &definition,
                                  &layout, err) &&
              definition_find_set(&layout, set->database, set->dd, &ordinal, err);
    buffer_free(&definition.structure);
    if (!ok)
        return false;
    while (number < backout->database_count &&
           (!text_equal(backout->databases[number]->dbd->name, definition.dbd->name) ||
            dbd_is_divided(definition.dbd)))
        number++;
    if (number == backout->database_count) {
        backout->databases[number] = database_prepare_for(
            backout->env, library, definition.dbd->name, set->dd, USE_REORGANIZATION, err);
        if (backout->databases[backout->database_count++] == NULL)
            return false;
    }
    set->open = store_data_set(&backout->databases[number]->store, ordinal);
    return true;
}

static bool check_unchanged(struct backout *backout, const struct undone_set *set,
                            struct error *err)
{
    const struct data_state present = header_state(&set->open->header);
    if (data_state_equal(&present, &set->state) && set->open->header.block_size == set->block_size)
        return true;
    error_set(err, MSG_BACKOUT_REFUSED,
              "%s is no longer as the last commit in %s left it: it has since been %s" HINT
              "to undo the run and all that came after it, recover to a time stamp with dfsurdb0",
              set->open->file.label, backout->label,
              identity_equal(&present.load, &set->state.load) ? "updated, backed out or recovered"
                                                              : "reloaded");
    return blame(backout, BACKOUT_NOT_UNDOABLE);
}

bool backout_open(struct backout *backout, struct library *library, struct error *err)
{
    if (backout->checkpoint != NULL && !backout->has_checkpoint)
        return fail(err, MSG_BACKOUT_REFUSED,
                    "%s has no checkpoint '%s'" HINT
                    "give the id as the run showed it, in the same case",
                    backout->label, backout->checkpoint) ||
               blame(backout, BACKOUT_NO_CHECKPOINT);
    if (backout->checkpoint == NULL && !backout->has_ended)
        backout->commits = 0;
    backout->fault = BACKOUT_DATABASE_UNAVAILABLE;
    backout->databases = arena_allocate(backout->env->arena,
                                        (backout->set_count + 1) * sizeof(struct database *), err);
    bool ok = backout->databases != NULL;
    for (size_t i = 0; ok && i < backout->set_count; i++)
        ok = prepare_database(backout, library, &backout->sets[i], err);
    ok = ok && databases_open(backout->databases, backout->database_count, err);
    for (size_t i = 0; ok && i < backout->set_count; i++)
        ok = check_unchanged(backout, &backout->sets[i], err);
    return ok;
}

/* Moves `record` past all the changes of its block. The old checksum is among the old bytes. */
static bool restore_block(struct backout *backout, struct sort_record *record, struct error *err)
{
    uint8_t key[KEY_AGE];
    memcpy(key, record->key, sizeof key);
    const struct data_set *set = backout->sets[get16(key + KEY_SET)].open;
    const struct block_format format = header_block_format(&set->header);
    uint64_t number = get48(key + KEY_BLOCK);
    uint8_t *block = NULL;
    bool was_appended = false;
    while (record->key != NULL && memcmp(record->key, key, sizeof key) == 0) {
        uint64_t change = ~get64(record->key + KEY_AGE);
        if (change >= backout->first_change &&
            change < backout->ends[get32(record->data + DATA_LOG)]) {
            block = pager_write(set->pager, number, err);
            if (block == NULL)
                return false;
            memcpy(block + get16(record->data + DATA_OFFSET), record->data + DATA_BYTES,
                   record->data_length - DATA_BYTES);
            was_appended = record->data_length == DATA_BYTES;
        }
        if (!sort_next(backout->sort, record, err))
            return false;
    }
    backout->blocks += block != NULL;
    if (block != NULL && !was_appended && !block_is_intact(&format, number, block))
        return fail(err, MSG_BACKOUT_REFUSED,
                    "the log's old bytes do not fit block %" PRIu64 " of %s" HINT
                    "it was reorganized since the run; recover to a time stamp with dfsurdb0",
                    number, set->file.label) ||
               blame(backout, BACKOUT_NOT_UNDOABLE);
    return number == 0 || transaction_relieve(update_transaction(backout->update), err);
}

bool backout_apply(struct backout *backout, struct error *err)
{
    struct sort_record record;
    backout->fault = BACKOUT_LOG_UNREADABLE;
    backout->update =
        update_open(backout->env, backout->name, UPDATE_BACKOUT, backout->env->memory / 4, err);
    if (backout->update == NULL)
        return false;
    backout->fault = BACKOUT_IO;
    bool ok = sort_next(backout->sort, &record, err);
    for (size_t i = 0; ok && i < backout->database_count; i++)
        ok = update_add(backout->update, backout->databases[i], err);
    while (ok && record.key != NULL) {
        ok = restore_block(backout, &record, err);
        if (backout->blocks % PROGRESS_INTERVAL == 1)
            sink_progress(backout->env->sink, "backing out", backout->blocks, 0);
    }
    for (size_t i = 0; ok && i < backout->set_count; i++)
        ok = data_set_adopt_header(backout->sets[i].open, err);
    return ok && update_commit(backout->update, COMMIT_END, NULL, 0, err) &&
           update_finish(backout->update, err);
}

void backout_close(struct backout *backout)
{
    update_close(backout->update);
    for (size_t i = 0; i < backout->database_count; i++)
        database_close(backout->databases[i]);
    sort_close(backout->sort);
}
