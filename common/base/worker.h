/*
 * A second thread that does numbered jobs in order, so that writing overlaps computing.
 * The thread starts only when a job is posted. One thread at a time posts and waits.
 */
#ifndef BASE_WORKER_H
#define BASE_WORKER_H

#include "base/error.h"

#include <pthread.h>
#include <stdint.h>

typedef bool worker_function(void *context, uint64_t job, struct error *err);

struct worker {
    worker_function *function;
    void *context;
    pthread_t thread;
    bool started;
    pthread_mutex_t mutex; /* guards the members below */
    pthread_cond_t changed;
    uint64_t posted;
    uint64_t finished;
    bool stopping;
    bool failed; /* later jobs are skipped */
    struct error error;
};

void worker_init(struct worker *worker, worker_function *function, void *context);
/* Queues the next job. Jobs are numbered from 0 in the order in which they are posted. */
void worker_post(struct worker *worker);
/* The jobs that are posted and not done. */
uint64_t worker_backlog(struct worker *worker);

/* Waits until `count` jobs are done. Fails if any job has. */
bool worker_wait(struct worker *worker, uint64_t count, struct error *err);
/* Drops the jobs that have not begun, and ends the thread. */
void worker_stop(struct worker *worker);

#endif
