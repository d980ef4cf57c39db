/* Loads all areas of a DEDB afresh. It is the loader's way with a DEDB, and private to it. */
#ifndef DATABASE_AREA_LOADER_H
#define DATABASE_AREA_LOADER_H

#include "database/environment.h"
#include "database/loader.h"

struct area_loader;

/* Without a size in the request, an area keeps the size of its SDEP part, or grows to fit. */
struct area_loader *area_loader_open(struct environment *env, const struct dbd *dbd,
                                     const struct load_request *request,
                                     struct publication *publication, struct error *err);

/* As loader_add and loader_finish. `culprit` is set where a segment is the cause of a failure. */
bool area_loader_add(struct area_loader *loader, const struct segment *segment,
                     struct origin origin, struct origin *culprit, struct error *err);
bool area_loader_finish(struct area_loader *loader, struct origin *culprit, struct error *err);

const struct file *area_loader_file(const struct area_loader *loader, size_t area);
/* Within a change to RECON. */
bool area_loader_record(const struct area_loader *loader, struct recon *recon, struct error *err);

void area_loader_close(struct area_loader *loader);

#endif
