/*
 * Reads all segments of a damaged database that are sound, and whose ancestors are, in an order
 * that a load takes. It lists what it loses.
 */
#ifndef DATABASE_SALVAGE_SALVAGE_H
#define DATABASE_SALVAGE_SALVAGE_H

#include "database/environment.h"
#include "database/parts.h"
#include "store/hd/cursor.h"

/* The caller sets `env`, and zeroes the rest. The counts add up over the parts. */
struct salvage {
    struct environment *env;
    uint64_t expected; /* by the headers that could be read */
    uint64_t saved;
    uint64_t losses;
};

/* As parts_open, but a damaged part is opened too (database/salvage/opening.h). */
struct database *salvage_open(struct salvage *salvage, const struct part_list *parts, size_t part,
                              struct error *err);
bool salvage_for_each(struct salvage *salvage, struct database *database, segment_handler *handler,
                      void *context, struct error *err);
/* Has the form of a damage_handler. */
void salvage_note_loss(void *salvage, const struct error *loss);
/* Reports the totals, and marks the outcome as a warning. */
void salvage_report(const struct salvage *salvage);

#endif
