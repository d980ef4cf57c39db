/* Segments in a program's I/O area, with field-level sensitivity. */
#ifndef DLI_AREA_H
#define DLI_AREA_H

#include "dli/navigate.h"

/* Appends an occurrence to the call's area. */
bool area_put(struct pcb *pcb, const struct view_segment *type,
              const struct occurrence_bytes *parts, struct call *call, struct error *err);

/* Reads the segments of a path, one after another. */
struct area_reader {
    const struct argument *area;
    size_t offset;
    const char *status; /* NULL while all is well */
};

/*
 * Gives the next segment. With SENFLD it is built in `room`, over `old`, or for an ISRT over the
 * fields' default values. A faulty one sets the reader's status.
 */
void area_take(struct area_reader *reader, const struct view_segment *type,
               const struct segment *old, const struct codepage *codepage, uint8_t *room,
               struct segment *segment);

#endif
