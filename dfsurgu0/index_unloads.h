/* MIGRATX: from the source segments, a sorted unload of each secondary index as a PSINDEX. */
#ifndef DFSURGU0_INDEX_UNLOADS_H
#define DFSURGU0_INDEX_UNLOADS_H

#include "database/database.h"
#include "step/step.h"

struct index_unloads;

/* `dbd` is the whole database's. Opens DFSWRK01 and on. */
struct index_unloads *index_unloads_open(struct step *step, struct library *library,
                                         const struct dbd *dbd, const struct codepage *codepage,
                                         struct error *err);

/* Takes the segments of a store in hierarchic order. */
bool index_unloads_add(struct index_unloads *unloads, const struct store *store,
                       const struct segment *segment, struct error *err);

/* Writes, publishes and reports them. */
bool index_unloads_finish(struct index_unloads *unloads, struct error *err);

void index_unloads_close(struct index_unloads *unloads);

#endif
