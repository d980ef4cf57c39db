#include "io/shelf.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "io/path.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { MOST_AT_HAND = 8192 };

struct shelved {
    struct shelf *shelf;
    struct file file; /* closed while it is away */
    size_t slot;
    void *parked; /* keeps the lock, once the first descriptor has gone */
    struct file_status identity;
    enum file_mode mode;
    bool is_written;
    char path[];
};

struct shelf {
    size_t capacity;
    size_t oldest;
    struct shelved *at_hand[];
};

/* Half of the descriptors are left for logs, sorts and the program's own files. */
struct shelf *shelf_open(struct error *err)
{
    struct rlimit limit;
    size_t capacity = getrlimit(RLIMIT_NOFILE, &limit) == 0
                          ? larger(smaller(limit.rlim_cur / 2, MOST_AT_HAND), 1)
                          : 1;
    struct shelf *shelf = allocate(sizeof *shelf + capacity * sizeof(struct shelved *), err);
    if (shelf != NULL)
        shelf->capacity = capacity;
    return shelf;
}

/* A descriptor that is opened later might not hear of a failed write, hence the sync. */
static bool put_away(struct shelved *shelved, struct error *err)
{
    if ((shelved->is_written && !file_sync(&shelved->file, err)) ||
        (shelved->parked == NULL && !file_park(&shelved->file, &shelved->parked, err)))
        return false;
    shelved->is_written = false;
    file_close(&shelved->file);
    return true;
}

static bool take_slot(struct shelved *shelved, struct error *err)
{
    struct shelf *shelf = shelved->shelf;
    struct shelved **slot = &shelf->at_hand[shelf->oldest];
    if (*slot != NULL && !put_away(*slot, err))
        return false;
    *slot = shelved;
    shelved->slot = shelf->oldest;
    shelf->oldest = (shelf->oldest + 1) % shelf->capacity;
    return true;
}

bool shelf_add(struct shelf *shelf, struct file *file, const char *path, struct error *err)
{
    struct path absolute; /* an application may change its directory */
    struct shelved *shelved = path_absolute(&absolute, path, err)
                                  ? allocate(sizeof *shelved + strlen(absolute.text) + 1, err)
                                  : NULL;
    if (shelved == NULL)
        return false;
    shelved->shelf = shelf;
    shelved->file = *file;
    shelved->mode =
        (fcntl(file->descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY ? FILE_READ : FILE_UPDATE;
    memcpy(shelved->path, absolute.text, strlen(absolute.text) + 1);
    if ((file_get_status(file, &shelved->identity) ||
         system_failure(err, "examine", file->label)) &&
        take_slot(shelved, err)) {
        file->shelved = shelved;
        file->descriptor = -1;
        return true;
    }
    free(shelved);
    return false;
}

static bool bring_back(struct shelved *shelved, struct error *err)
{
    struct file file;
    struct file_status status;
    if (!file_open(&file, shelved->path, shelved->mode, shelved->file.label, err))
        return false;
    bool ok = (file_get_status(&file, &status) && same_file(&status, &shelved->identity)) ||
              fail(err, MSG_IO,
                   "%s was replaced while it was in use" HINT
                   "let no other program move a data set that a job has open",
                   file.label);
    if (ok && take_slot(shelved, err))
        shelved->file = file;
    else
        file_close(&file);
    return shelved->file.is_open;
}

bool shelf_reach(struct shelved *file, bool will_write, int *descriptor, struct error *err)
{
    if (!file->file.is_open && !bring_back(file, err))
        return false;
    file->is_written = file->is_written || will_write;
    *descriptor = file->file.descriptor;
    return true;
}

bool shelf_is_at_hand(const struct shelved *file)
{
    return file->file.is_open;
}

void shelf_remove(struct shelved *file)
{
    if (file->file.is_open)
        file->shelf->at_hand[file->slot] = NULL;
    file_close(&file->file);
    file_unpark(file->parked);
    free(file);
}

void shelf_close(struct shelf *shelf)
{
    free(shelf);
}
