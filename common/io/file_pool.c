#include "io/file_pool.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "io/path.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { MOST_OPEN = 8192 };

struct pooled_file {
    struct descriptor_source source; /* first, so that it leads back here */
    struct file_pool *pool;
    struct file file; /* closed while it is evicted */
    size_t slot;
    void *parked; /* keeps the lock, once the first descriptor has gone */
    struct file_status identity;
    enum file_mode mode;
    bool is_written;
    char path[];
};

struct file_pool {
    size_t capacity;
    size_t oldest;
    struct pooled_file *open_files[];
};

/* Half of the descriptors are left for logs, sorts and the program's own files. */
struct file_pool *file_pool_open(struct error *err)
{
    struct rlimit limit;
    size_t capacity = getrlimit(RLIMIT_NOFILE, &limit) == 0
                          ? larger(smaller(limit.rlim_cur / 2, MOST_OPEN), 1)
                          : 1;
    struct file_pool *pool = allocate(sizeof *pool + capacity * sizeof(struct pooled_file *), err);
    if (pool != NULL)
        pool->capacity = capacity;
    return pool;
}

/* A descriptor that is opened later might not hear of a failed write, hence the sync. */
static bool evict(struct pooled_file *pooled, struct error *err)
{
    if ((pooled->is_written && !file_sync(&pooled->file, err)) ||
        (pooled->parked == NULL && !file_park(&pooled->file, &pooled->parked, err)))
        return false;
    pooled->is_written = false;
    file_close(&pooled->file);
    return true;
}

static bool take_slot(struct pooled_file *pooled, struct error *err)
{
    struct file_pool *pool = pooled->pool;
    struct pooled_file **slot = &pool->open_files[pool->oldest];
    if (*slot != NULL && !evict(*slot, err))
        return false;
    *slot = pooled;
    pooled->slot = pool->oldest;
    pool->oldest = (pool->oldest + 1) % pool->capacity;
    return true;
}

static bool reopen(struct pooled_file *pooled, struct error *err)
{
    struct file file;
    struct file_status status;
    if (!file_open(&file, pooled->path, pooled->mode, pooled->file.label, err))
        return false;
    bool ok = (file_get_status(&file, &status) && same_file(&status, &pooled->identity)) ||
              fail(err, MSG_IO,
                   "%s was replaced while it was in use" HINT
                   "let no other program move a data set that a job has open",
                   file.label);
    if (ok && take_slot(pooled, err))
        pooled->file = file;
    else
        file_close(&file);
    return pooled->file.is_open;
}

static bool get_descriptor(struct descriptor_source *source, bool will_write, int *descriptor,
                           struct error *err)
{
    struct pooled_file *pooled = (struct pooled_file *)source;
    if (!pooled->file.is_open && !reopen(pooled, err))
        return false;
    pooled->is_written = pooled->is_written || will_write;
    *descriptor = pooled->file.descriptor;
    return true;
}

static bool has_descriptor(const struct descriptor_source *source)
{
    return ((const struct pooled_file *)source)->file.is_open;
}

static void close_file(struct descriptor_source *source)
{
    struct pooled_file *pooled = (struct pooled_file *)source;
    if (pooled->file.is_open)
        pooled->pool->open_files[pooled->slot] = NULL;
    file_close(&pooled->file);
    file_unpark(pooled->parked);
    free(pooled);
}

bool file_pool_add(struct file_pool *pool, struct file *file, const char *path, struct error *err)
{
    struct path absolute; /* an application may change its directory */
    struct pooled_file *pooled = path_absolute(&absolute, path, err)
                                     ? allocate(sizeof *pooled + strlen(absolute.text) + 1, err)
                                     : NULL;
    if (pooled == NULL)
        return false;
    pooled->source = (struct descriptor_source){get_descriptor, has_descriptor, close_file};
    pooled->pool = pool;
    pooled->file = *file;
    pooled->mode =
        (fcntl(file->descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY ? FILE_READ : FILE_UPDATE;
    memcpy(pooled->path, absolute.text, strlen(absolute.text) + 1);
    if ((file_get_status(file, &pooled->identity) || system_failure(err, "examine", file->label)) &&
        take_slot(pooled, err)) {
        file->source = &pooled->source;
        file->descriptor = -1;
        return true;
    }
    free(pooled);
    return false;
}

void file_pool_close(struct file_pool *pool)
{
    free(pool);
}
