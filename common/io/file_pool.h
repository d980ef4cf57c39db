/*
 * Lets a run hold more locked files than it may have descriptors, as PostgreSQL's virtual file
 * descriptors do. When the pool is full, the file that has had its descriptor longest is evicted:
 * it is synced and closed, keeps its lock (see file_park), and is opened again when it is next
 * used.
 */
#ifndef IO_FILE_POOL_H
#define IO_FILE_POOL_H
#include "io/file.h"

/* For one thread. It outlives its files. */
struct file_pool;

struct file_pool *file_pool_open(struct error *err);

/* From here on, the file and all copies of its structure get their descriptor from the pool. */
bool file_pool_add(struct file_pool *pool, struct file *file, const char *path, struct error *err);

void file_pool_close(struct file_pool *pool);

#endif
