/* A partition selection exit, which takes the place of a HALDB's high keys. */
#ifndef RECON_PARTITION_EXIT_H
#define RECON_PARTITION_EXIT_H

#include "recon/partitions.h"

/* Loads the HALDB's exit from STEPLIB, if it has one. A missing exit is MSG_EXIT_ROUTINE. */
bool partition_exit_open(struct dbrc *dbrc, struct partitions *partitions, struct arena *arena,
                         struct error *err);

/*
 * Tells which root keys belong in a partition, by its key range or by the exit. For any other
 * database, and when zeroed, it admits all keys. A zeroed one may be closed.
 */
struct membership {
    const struct dbd *dbd;
    struct partitions siblings; /* if an exit decides */
    struct arena arena;
};

bool membership_open(struct membership *membership, struct dbrc *dbrc, const struct dbd *dbd,
                     struct error *err);
bool membership_admits(const struct membership *membership, const uint8_t *key);
void membership_close(struct membership *membership);

#endif
