#include "base/worker.h"

#include <assert.h>
#include <signal.h>

void worker_init(struct worker *worker, worker_function *function, void *context)
{
    *worker = (struct worker){.function = function,
                              .context = context,
                              .mutex = PTHREAD_MUTEX_INITIALIZER,
                              .changed = PTHREAD_COND_INITIALIZER};
}

/* The caller holds the mutex, which is released while the job runs. */
static void do_next_job(struct worker *worker)
{
    uint64_t job = worker->finished;
    if (!worker->failed) {
        pthread_mutex_unlock(&worker->mutex);
        bool ok = worker->function(worker->context, job, &worker->error);
        pthread_mutex_lock(&worker->mutex);
        worker->failed = !ok;
    }
    worker->finished = job + 1;
    pthread_cond_broadcast(&worker->changed);
}

static void *work(void *argument)
{
    struct worker *worker = argument;
    pthread_mutex_lock(&worker->mutex);
    while (!worker->stopping) {
        if (worker->finished < worker->posted)
            do_next_job(worker);
        else
            pthread_cond_wait(&worker->changed, &worker->mutex);
    }
    pthread_mutex_unlock(&worker->mutex);
    return NULL;
}

/* Signals stay with the main thread, so that they interrupt its blocking calls. */
static bool start_thread(struct worker *worker)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(&worker->thread, NULL, work, worker) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

void worker_post(struct worker *worker)
{
    if (!worker->started)
        worker->started = start_thread(worker);
    pthread_mutex_lock(&worker->mutex);
    worker->posted++;
    if (worker->started)
        pthread_cond_broadcast(&worker->changed);
    else
        do_next_job(worker); /* without a thread, the job runs in the caller */
    pthread_mutex_unlock(&worker->mutex);
}

uint64_t worker_backlog(struct worker *worker)
{
    pthread_mutex_lock(&worker->mutex);
    uint64_t backlog = worker->posted - worker->finished;
    pthread_mutex_unlock(&worker->mutex);
    return backlog;
}

bool worker_wait(struct worker *worker, uint64_t count, struct error *err)
{
    pthread_mutex_lock(&worker->mutex);
    assert(count <= worker->posted); /* or the wait would never end */
    while (worker->finished < count)
        pthread_cond_wait(&worker->changed, &worker->mutex);
    bool failed = worker->failed;
    if (failed)
        *err = worker->error;
    pthread_mutex_unlock(&worker->mutex);
    return !failed;
}

void worker_stop(struct worker *worker)
{
    if (!worker->started)
        return;
    pthread_mutex_lock(&worker->mutex);
    worker->stopping = true;
    pthread_cond_broadcast(&worker->changed);
    pthread_mutex_unlock(&worker->mutex);
    pthread_join(worker->thread, NULL);
    worker->started = false;
}
