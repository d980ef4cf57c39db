/*
 * Lets a run hold more locked files than it may have descriptors. When the shelf is full, the file
 * that has had its descriptor longest gives it up, keeps its lock, and is opened again on use.
 */
#ifndef IO_SHELF_H
#define IO_SHELF_H

#include "io/file.h"

/* For one thread. It outlives its files. */
struct shelf;

struct shelf *shelf_open(struct error *err);

/* From here on, the file and all copies of its structure are reached through the shelf. */
bool shelf_add(struct shelf *shelf, struct file *file, const char *path, struct error *err);

void shelf_close(struct shelf *shelf);

/* The rest is for io/file.c. */

bool shelf_reach(struct shelved *file, bool will_write, int *descriptor, struct error *err);

/* A file is synced before it gives up its descriptor. */
bool shelf_is_at_hand(const struct shelved *file);

void shelf_remove(struct shelved *file);

#endif
