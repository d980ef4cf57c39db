/*
 * The life of a sort. The caller fills one of two batches while a worker thread sorts the other and
 * spills it as a run. The worker's job n is for batches[n % 2], so the caller waits for job n to
 * end before it fills that batch again.
 */
#include "sort/sort.h"

#include "base/memory.h"
#include "base/worker.h"
#include "sort/merge.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#define SPILL_BUFFER_SIZE (256 * KIB)
#define SMALLEST_BATCH (512 * KIB)
#define LARGEST_BATCH (2048 * MIB) /* entries hold 32-bit offsets */

/* The least buffer that a merge is given for each run. It holds the longest record with ease. */
enum { MERGE_MIN_BUFFER = 2 * (SORT_MAX_RECORD + 1) };

struct spill_file {
    struct file file;
    uint64_t size;
};

struct sort {
    struct sort_plan plan;
    struct batch batches[2];
    uint64_t spilled; /* batches handed to the worker; its parity picks the one being filled */
    struct worker worker;
    struct merge *merge; /* the final merge; NULL until the input ends */

    /* Only the worker touches these members until end_input has waited for its last job. */
    struct arena arena;
    struct spill_file files[SORT_MAX_DIRECTORIES];
    uint64_t runs_written;
    struct run *runs;
    size_t run_count;
    uint8_t *spill_buffer;
};

static struct spill_file *next_spill_file(struct sort *sort, struct error *err)
{
    size_t index = sort->runs_written++ % sort->plan.directory_count;
    struct spill_file *spill = &sort->files[index];
    if (sort->spill_buffer == NULL)
        sort->spill_buffer = allocate_buffer(SPILL_BUFFER_SIZE, err);
    if (sort->spill_buffer == NULL)
        return NULL;
    if (spill->file.is_open)
        return spill;
    const char *directory = sort->plan.directories[index];
    const char *label = arena_print(&sort->arena, err, "a sort work file in %s", directory);
    return label != NULL && file_open_temporary(&spill->file, directory, label, err) ? spill : NULL;
}

static bool append(struct spill_file *spill, const uint8_t *bytes, size_t length, struct error *err)
{
    spill->size += length;
    return file_write_at(&spill->file, spill->size - length, bytes, length, err);
}

static bool copy_merged(struct sort *sort, struct merge *merge, struct spill_file *spill,
                        struct error *err)
{
    size_t used = 0;
    for (;;) {
        const uint8_t *stored = NULL;
        if (!merge_next(merge, &stored, err))
            return false;
        if (stored == NULL)
            return append(spill, sort->spill_buffer, used, err);
        size_t size = stored_size(stored);
        if (used + size > SPILL_BUFFER_SIZE) {
            if (!append(spill, sort->spill_buffer, used, err))
                return false;
            used = 0;
        }
        memcpy(sort->spill_buffer + used, stored, size);
        used += size;
    }
}

/* Writes the merge's output as one run and closes the merge. A NULL merge has failed to open. */
static bool write_run(struct sort *sort, struct merge *merge, struct run *run, struct error *err)
{
    if (merge == NULL)
        return false;
    struct spill_file *spill = next_spill_file(sort, err);
    uint64_t start = spill != NULL ? spill->size : 0;
    bool ok = spill != NULL && copy_merged(sort, merge, spill, err);
    if (ok)
        *run = (struct run){&spill->file, start, spill->size - start};
    else if (err->id == MSG_DISK_FULL || err->id == MSG_IO)
        error_set_hint(
            err, "name a directory with more room as SORTWK01 or in TMPDIR, or raise --memory");
    merge_close(merge);
    return ok;
}

static bool spill_batch(void *context, uint64_t job, struct error *err)
{
    struct sort *sort = context;
    struct batch *batch = &sort->batches[job % 2];
    batch_sort(batch);
    sort->runs = arena_extend(&sort->arena, sort->runs, sort->run_count, sizeof *sort->runs, err);
    return sort->runs != NULL && write_run(sort, merge_open(NULL, 0, batch, NULL, 0, err),
                                           &sort->runs[sort->run_count++], err);
}

static bool empty_batch(struct batch *batch, struct error *err)
{
    batch->used = 0;
    batch->count = 0;
    if (batch->bytes == NULL)
        batch->bytes = allocate_buffer(batch->capacity, err);
    return batch->bytes != NULL;
}

struct sort *sort_open(const struct sort_plan *plan, struct error *err)
{
    assert(plan->directory_count >= 1 && plan->directory_count <= SORT_MAX_DIRECTORIES);
    struct sort *sort = allocate(sizeof *sort, err);
    if (sort == NULL)
        return NULL;
    sort->plan = *plan;
    sort->batches[0].capacity = SMALLEST_BATCH;
    sort->batches[1].capacity = smaller(larger(plan->memory / 2, SMALLEST_BATCH), LARGEST_BATCH);
    worker_init(&sort->worker, spill_batch, sort);
    if (empty_batch(&sort->batches[0], err))
        return sort;
    sort_close(sort);
    return NULL;
}

/* The first batch starts small, so that a small job asks for little memory. */
static bool enlarge(struct batch *batch, size_t capacity, struct error *err)
{
    uint8_t *bytes = allocate_buffer(capacity, err);
    if (bytes == NULL)
        return false;
    memcpy(bytes, batch->bytes, batch->used);
    free(batch->bytes);
    batch->bytes = bytes;
    batch->capacity = capacity;
    return true;
}

uint8_t *sort_add(struct sort *sort, size_t key_length, size_t data_length, struct error *err)
{
    assert(sort->merge == NULL);
    size_t size = STORED_HEADER + key_length + data_length;
    struct batch *batch = &sort->batches[sort->spilled % 2];
    if (!batch_has_room(batch, size) && batch->capacity < sort->batches[1].capacity &&
        !enlarge(batch, sort->batches[1].capacity, err))
        return NULL;
    if (!batch_has_room(batch, size)) {
        worker_post(&sort->worker);
        batch = &sort->batches[++sort->spilled % 2];
        if (!worker_wait(&sort->worker, sort->spilled - 1, err) || !empty_batch(batch, err))
            return NULL;
    }
    uint8_t *stored = batch->bytes + batch->used;
    put16(stored, key_length);
    put16(stored + 2, data_length);
    batch->used += size;
    batch->count++;
    return stored + STORED_HEADER;
}

/*
 * Merges groups of runs until `space` can give a buffer to each remaining run. A group is of
 * neighbouring runs, because merging any others would reorder equal keys.
 */
static bool reduce_runs(struct sort *sort, const struct batch *space, struct error *err)
{
    size_t fan_in = space->capacity / MERGE_MIN_BUFFER;
    assert(fan_in >= 2); /* SMALLEST_BATCH sees to that */
    while (sort->run_count > fan_in) {
        size_t kept = 0;
        for (size_t first = 0; first < sort->run_count; first += fan_in) {
            size_t count = smaller(fan_in, sort->run_count - first);
            struct merge *merge =
                merge_open(sort->runs + first, count, NULL, space->bytes, space->capacity, err);
            if (!write_run(sort, merge, &sort->runs[kept++], err))
                return false;
        }
        sort->run_count = kept;
    }
    return true;
}

/*
 * Starts the final merge. The last batch is merged straight from memory. The other batch is idle
 * once its run is written, so its memory serves as the read buffers of the runs.
 */
static bool end_input(struct sort *sort, struct error *err)
{
    struct batch *last = &sort->batches[sort->spilled % 2];
    const struct batch *space = &sort->batches[(sort->spilled + 1) % 2];
    batch_sort(last);
    if (!worker_wait(&sort->worker, sort->spilled, err) || !reduce_runs(sort, space, err))
        return false;
    sort->merge = merge_open(sort->runs, sort->run_count, last, space->bytes, space->capacity, err);
    return sort->merge != NULL;
}

bool sort_next(struct sort *sort, struct sort_record *record, struct error *err)
{
    const uint8_t *stored = NULL;
    if ((sort->merge == NULL && !end_input(sort, err)) || !merge_next(sort->merge, &stored, err))
        return false;
    *record = (struct sort_record){0};
    if (stored != NULL) {
        size_t key_length = stored_key_length(stored);
        const uint8_t *key = stored + STORED_HEADER;
        *record = (struct sort_record){key, key + key_length, key_length, get16(stored + 2)};
    }
    return true;
}

void sort_close(struct sort *sort)
{
    if (sort == NULL)
        return;
    worker_stop(&sort->worker);
    merge_close(sort->merge);
    for (size_t i = 0; i < SORT_MAX_DIRECTORIES; i++)
        file_close(&sort->files[i].file);
    free(sort->batches[0].bytes);
    free(sort->batches[1].bytes);
    free(sort->spill_buffer);
    arena_free(&sort->arena);
    free(sort);
}
