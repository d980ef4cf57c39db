#include "io/syncer.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/memory.h"
#include "base/worker.h"

#define SYNC_INTERVAL (32 * MIB)

struct syncer {
    int descriptor;
    int failure; /* the worker's, while that has work */
    struct worker worker;
    pthread_mutex_t mutex; /* for what follows, and so that one thread at a time posts */
    uint64_t syncs;
    uint64_t unsynced;
};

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
    *syncer = (struct syncer){.descriptor = descriptor, .mutex = PTHREAD_MUTEX_INITIALIZER};
    worker_init(&syncer->worker, sync_once, syncer);
    return syncer;
}

/* One more waits behind the one that runs, since nothing may be written after it. */
void syncer_note(struct syncer *syncer, uint64_t length)
{
    pthread_mutex_lock(&syncer->mutex);
    syncer->unsynced += length;
    if (syncer->unsynced >= SYNC_INTERVAL && worker_backlog(&syncer->worker) < 2) {
        syncer->unsynced = 0;
        syncer->syncs++;
        worker_post(&syncer->worker);
    }
    pthread_mutex_unlock(&syncer->mutex);
}

int syncer_wait(struct syncer *syncer)
{
    struct error unused;
    pthread_mutex_lock(&syncer->mutex);
    (void)worker_wait(&syncer->worker, syncer->syncs, &unused);
    const int failure = syncer->failure;
    pthread_mutex_unlock(&syncer->mutex);
    return failure;
}

void syncer_close(struct syncer *syncer)
{
    if (syncer != NULL)
        worker_stop(&syncer->worker);
    free(syncer);
}
