/*
 * Loads those partitions of a HALDB that its input has roots for, each by a loader of its own. It
 * is the loader's way with a HALDB, and private to it.
 */
#ifndef DATABASE_PARTITION_LOADER_H
#define DATABASE_PARTITION_LOADER_H

#include "database/environment.h"
#include "database/loader.h"

struct partition_loader;

struct partition_loader *partition_loader_open(struct environment *env, struct library *library,
                                               const struct dbd *master,
                                               const struct load_request *request,
                                               const struct codepage *codepage,
                                               struct publication *publication, struct error *err);

/* As the loader's own. `culprit` is set where a segment is the cause of a failure. */
bool partition_loader_add(struct partition_loader *loader, const struct segment *segment,
                          struct origin origin, struct origin *culprit, struct error *err);
bool partition_loader_finish(struct partition_loader *loader, struct origin *culprit,
                             struct error *err);

bool partition_loader_record(const struct partition_loader *loader, struct recon *recon,
                             struct error *err);

/* Says which partitions were loaded, and which still have to be initialized. False if none was
 * loaded. */
bool partition_loader_report(const struct partition_loader *loader);

void partition_loader_close(struct partition_loader *loader);

#endif
