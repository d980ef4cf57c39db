#include "fuzz/site.h"

#include <fcntl.h>
#include <ftw.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_ENTRIES = 256, OPEN_DIRECTORIES = 8 };

static struct kept_file {
    char *path;
    uint8_t *bytes; /* NULL for a directory */
    size_t length;
} entries[MOST_ENTRIES];
static size_t entry_count;

static void require(bool ok, const char *path)
{
    if (!ok) {
        perror(path);
        abort();
    }
}

static int remember(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    if (place->level == 0)
        return 0;
    require(entry_count < MOST_ENTRIES && (kind == FTW_F || kind == FTW_D), path);
    struct kept_file *entry = &entries[entry_count++];
    *entry = (struct kept_file){strdup(path), NULL, (size_t)status->st_size};
    if (kind == FTW_F) {
        const int file = open(path, O_RDONLY);
        entry->bytes = malloc(entry->length + 1);
        require(file >= 0 && read(file, entry->bytes, entry->length) == status->st_size, path);
        close(file);
    }
    return 0;
}

void site_remember(void)
{
    require(nftw(".", remember, OPEN_DIRECTORIES, FTW_PHYS) == 0, ".");
}

static int discard(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    return place->level == 0 ? 0 : remove(path);
}

void site_restore(void)
{
    require(nftw(".", discard, OPEN_DIRECTORIES, FTW_PHYS | FTW_DEPTH) == 0, ".");
    for (const struct kept_file *entry = entries; entry < entries + entry_count; entry++)
        if (entry->bytes != NULL)
            site_write(entry->path, 0, entry->bytes, entry->length);
        else
            require(mkdir(entry->path, S_IRWXU) == 0, entry->path);
}

void site_write(const char *path, size_t offset, const uint8_t *bytes, size_t length)
{
    const int file = open(path, O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
    require(file >= 0 && pwrite(file, bytes, length, (off_t)offset) == (ssize_t)length, path);
    close(file);
}
