#include "io/syncer.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "base/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

/* Something that is done once so many bytes have been written. */
struct periodic_job {
    struct worker worker;
    uint64_t interval;
    uint64_t written;
    uint64_t posted;
};

struct syncer {
    int descriptor;
    int failure; /* the worker's, while that has work */
    struct periodic_job starting;
    struct periodic_job syncing;
    pthread_mutex_t mutex; /* for the chores, and so that one thread at a time posts */
};

/* It waits while the disk's queue is full, which must not hold up the writer. */
static bool start_writeback(void *context, uint64_t job, struct error *err)
{
    const struct syncer *syncer = context;
    (void)job;
    (void)err;
    (void)sync_file_range(syncer->descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
    return true;
}

static bool sync_once(void *context, uint64_t job, struct error *err)
{
    struct syncer *syncer = context;
    (void)job;
    (void)err;
    if (syncer->failure == 0 && fsync(syncer->descriptor) != 0)
        syncer->failure = errno;
    return true;
}

struct syncer *syncer_open(int descriptor, struct error *err)
{
    struct syncer *syncer = allocate(sizeof *syncer, err);
    if (syncer == NULL)
        return NULL;
    *syncer = (struct syncer){.descriptor = descriptor,
                              .starting.interval = 2 * MIB,
                              .syncing.interval = 32 * MIB,
                              .mutex = PTHREAD_MUTEX_INITIALIZER};
    worker_init(&syncer->starting.worker, start_writeback, syncer);
    worker_init(&syncer->syncing.worker, sync_once, syncer);
    return syncer;
}

/*
 * Posts the job once `interval` bytes are written, unless two are outstanding. A second may queue,
 * because no later write may come to post it.
 */
static void advance(struct periodic_job *job, uint64_t length)
{
    job->written += length;
    if (job->written >= job->interval && worker_backlog(&job->worker) < 2) {
        job->written = 0;
        job->posted++;
        worker_post(&job->worker);
    }
}

void syncer_note(struct syncer *syncer, uint64_t length)
{
    pthread_mutex_lock(&syncer->mutex);

    advance(&syncer->starting, length);
    advance(&syncer->syncing, length);
    pthread_mutex_unlock(&syncer->mutex);
}

int syncer_wait(struct syncer *syncer)
{
    struct error unused;
    pthread_mutex_lock(&syncer->mutex);
    (void)worker_wait(&syncer->syncing.worker, syncer->syncing.posted, &unused);
    const int failure = syncer->failure;
    pthread_mutex_unlock(&syncer->mutex);
    return failure;
}

void syncer_close(struct syncer *syncer)
{
    if (syncer == NULL)
        return;
    worker_stop(&syncer->starting.worker);
    worker_stop(&syncer->syncing.worker);
    free(syncer);
}
