#include "support/disk.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SECTOR = 512 };

static size_t add_node(struct disk *disk, struct node node)
{
    cr_assert_lt(disk->node_count, MOST_NODES);
    disk->nodes[disk->node_count] = node;
    return disk->node_count++;
}

static size_t find_name(const struct disk *disk, const char *path)
{
    size_t index = 0;
    while (index < disk->name_count && strcmp(disk->names[index].path, path) != 0)
        index++;
    return index;
}

static void set_name(struct disk *disk, const char *path, size_t node)
{
    const size_t index = find_name(disk, path);
    cr_assert_lt(index, MOST_NODES);
    disk->names[index] = (struct name){path, node};
    disk->name_count += index == disk->name_count;
}

/* Directories stay before what is in them. */
static void drop_name(struct disk *disk, const char *path)
{
    const size_t index = find_name(disk, path);
    if (index < disk->name_count)
        memmove(&disk->names[index], &disk->names[index + 1],
                (--disk->name_count - index) * sizeof *disk->names);
}

static void read_path(struct disk *disk, const char *path, bool has_contents)
{
    struct stat status;
    struct bytes content = {0};
    char target[PATH_MAX];
    cr_assert_eq(lstat(path, &status), 0);
    if (S_ISLNK(status.st_mode))
        append(&content, target, (size_t)readlink(path, target, sizeof target));
    else if (S_ISREG(status.st_mode) && has_contents)
        content = read_file(path);
    set_name(disk, path, add_node(disk, (struct node){status.st_ino, status.st_mode, content}));
    DIR *directory = S_ISDIR(status.st_mode) ? opendir(path) : NULL;
    for (const struct dirent *entry = NULL;
         directory != NULL && (entry = readdir(directory)) != NULL;)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            read_path(disk, format("%s/%s", path, entry->d_name), has_contents);
    if (directory != NULL)
        closedir(directory);
}

struct disk *disk_read(void)
{
    struct disk *disk = must_allocate(sizeof *disk);
    read_path(disk, ".", true);
    return disk;
}

struct disk *disk_copy(const struct disk *disk)
{
    return memcpy(must_allocate(sizeof *disk), disk, sizeof *disk);
}

void disk_write(struct disk *disk)
{
    struct disk *present = must_allocate(sizeof *present);
    read_path(present, ".", false);
    for (size_t i = present->name_count; i-- > 1;)
        cr_assert_eq(remove(present->names[i].path), 0);
    free(present);
    for (size_t i = 1; i < disk->node_count; i++)
        disk->nodes[i].inode = 0;
    for (const struct name *name = disk->names + 1; name < disk->names + disk->name_count; name++) {
        struct node *node = &disk->nodes[name->node];
        struct stat status;
        if (S_ISREG(node->mode))
            write_file(name->path, node->content);
        cr_assert_eq(S_ISLNK(node->mode)   ? symlink((const char *)node->content.data, name->path)
                     : S_ISDIR(node->mode) ? mkdir(name->path, 0777)
                                           : chmod(name->path, node->mode & 0777),
                     0);
        cr_assert_eq(lstat(name->path, &status), 0);
        node->inode = status.st_ino;
    }
}

static uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        digest = (digest ^ ((const uint8_t *)bytes)[i]) * UINT64_C(0x100000001B3);
    return digest;
}

uint64_t disk_digest(const struct disk *disk)
{
    uint64_t sum = 0;
    for (const struct name *name = disk->names; name < disk->names + disk->name_count; name++) {
        const struct bytes content = disk->nodes[name->node].content;
        sum += digest_bytes(digest_bytes(1, name->path, strlen(name->path) + 1), content.data,
                            content.length);
    }
    return sum;
}

const char *disk_find_litter(const struct disk *disk)
{
    for (size_t i = 0; i < disk->name_count; i++)
        if (strstr(disk->names[i].path, "/.") != NULL)
            return disk->names[i].path;
    return NULL;
}

static void resize(struct bytes *content, size_t length)
{
    uint8_t *data = must_allocate(length);
    if (content->length > 0)
        memcpy(data, content->data, content->length < length ? content->length : length);
    *content = (struct bytes){data, length};
}

static void apply_write(struct bytes *content, const struct pending *write, bool is_torn)
{
    const size_t end = write->event.offset + write->event.length;
    resize(content, end > content->length ? end : content->length);
    for (size_t at = write->event.offset, length = 0; at < end; at += length) {
        length = SECTOR - at % SECTOR < end - at ? SECTOR - at % SECTOR : end - at;
        if (!is_torn || random_below(2) == 0)
            memcpy(content->data + at, write->bytes + at - write->event.offset, length);
    }
}

static const char *parent_of(const char *path)
{
    return format("%.*s", (int)(strrchr(path, '/') - path), path);
}

static void apply(struct disk *disk, const struct pending *change, bool is_torn)
{
    const uint64_t kind = change->event.kind;
    if (kind == EVENT_WRITE)
        apply_write(&disk->nodes[change->node].content, change, is_torn);
    if (kind == EVENT_TRUNCATE)
        resize(&disk->nodes[change->node].content, change->event.offset);
    if (kind == EVENT_RENAME || kind == EVENT_UNLINK)
        drop_name(disk, change->paths[0]);
    if (kind <= EVENT_RENAME && find_name(disk, parent_of(change->paths[1])) < disk->name_count)
        set_name(disk, change->paths[1], change->node);
}

static bool is_covered(const struct disk *disk, const struct pending *change,
                       const struct pending *sync)
{
    if (change->event.kind >= EVENT_WRITE)
        return sync->event.kind == EVENT_SYNC && change->node == sync->node;
    const size_t parent = find_name(disk, parent_of(change->paths[0]));
    return parent < disk->name_count && disk->names[parent].node == sync->node;
}

static void apply_sync(struct disk *disk, const struct pending *sync)
{
    size_t kept = 0;
    for (size_t i = 0; i < disk->pending_count; i++) {
        if (is_covered(disk, &disk->pending[i], sync))
            apply(disk, &disk->pending[i], false);
        else
            disk->pending[kept++] = disk->pending[i];
    }
    disk->pending_count = kept;
}

/* NULL outside the sandbox. */
static const char *make_relative(const char *path)
{
    char home[PATH_MAX];
    cr_assert_not_null(getcwd(home, sizeof home));
    const size_t length = strlen(home);
    return strncmp(path, home, length) == 0 && path[length] == '/' ? format(".%s", path + length)
                                                                   : NULL;
}

/* The file that a program sees under a name. */
static size_t find_visible(const struct disk *disk, const char *path)
{
    for (size_t i = disk->pending_count; i-- > 0;)
        if (disk->pending[i].event.kind <= EVENT_RENAME &&
            strcmp(disk->pending[i].paths[1], path) == 0)
            return disk->pending[i].node;
    cr_assert_lt(find_name(disk, path), disk->name_count, "%s is not in the model", path);
    return disk->names[find_name(disk, path)].node;
}

/* False for a file that is not in the sandbox. The latest file has an inode that was used before.
 */
static bool identify(struct disk *disk, struct pending *change)
{
    const uint64_t kind = change->event.kind;
    const char *path = (const char *)change->bytes;
    if (kind > EVENT_UNLINK) {
        for (change->node = disk->node_count; change->node-- > 0;)
            if (disk->nodes[change->node].inode == change->event.inode)
                return true;
        return false;
    }
    change->paths[0] = make_relative(path);
    change->paths[1] = make_relative(kind == EVENT_RENAME ? path + strlen(path) + 1 : path);
    if (change->paths[0] == NULL)
        return false;
    change->node =
        kind >= EVENT_RENAME
            ? find_visible(disk, change->paths[0])
            : add_node(disk, (struct node){change->event.inode,
                                           kind == EVENT_CREATE ? S_IFREG | 0755 : S_IFDIR,
                                           {0}});
    return true;
}

void disk_follow(struct disk *disk, struct bytes trace, size_t *offset)
{
    struct pending change = {.bytes = trace.data + *offset + sizeof change.event};
    memcpy(&change.event, trace.data + *offset, sizeof change.event);
    *offset += sizeof change.event + change.event.length;
    if (!identify(disk, &change))
        return;
    if (change.event.kind == EVENT_SYNC || change.event.kind == EVENT_SYNC_DIRECTORY) {
        apply_sync(disk, &change);
        return;
    }
    cr_assert_lt(disk->pending_count, MOST_PENDING);
    disk->pending[disk->pending_count++] = change;
}

/* No file system lets a change to a name pass an earlier one to the same name. */
static bool follows_dropped(const struct disk *disk, size_t index, const bool *is_kept)
{
    const struct pending *change = &disk->pending[index];
    for (size_t i = 0; i < 4 * index; i++)
        if (!is_kept[i / 4] && disk->pending[i / 4].event.kind < EVENT_WRITE &&
            strcmp(disk->pending[i / 4].paths[i % 2], change->paths[i / 2 % 2]) == 0)
            return true;
    return false;
}

void disk_cut(struct disk *disk, enum survival survival)
{
    bool is_kept[MOST_PENDING] = {false};
    for (size_t i = 0; i < disk->pending_count; i++) {
        const bool is_data = disk->pending[i].event.kind >= EVENT_WRITE;
        is_kept[i] = survival == KEEP_AT_RANDOM
                         ? random_below(3) != 0
                         : survival == KEEP_ALL || survival == (is_data ? KEEP_DATA : KEEP_NAMES);
        is_kept[i] = is_kept[i] && (is_data || !follows_dropped(disk, i, is_kept));
        if (is_kept[i])
            apply(disk, &disk->pending[i], survival == KEEP_AT_RANDOM && random_below(2) == 0);
    }
    disk->pending_count = 0;
}
