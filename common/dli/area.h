/*
 * Copies segments to and from a program's I/O area. With field-level sensitivity (SENFLD), the area
 * holds only some fields, at offsets of the PSB's choosing.
 *
 * Private to dli/.
 */
#ifndef DLI_AREA_H
#define DLI_AREA_H

#include "dli/navigate.h"

/* Appends an occurrence to the call's area, unless the PCB is sensitive only to its key. */
bool area_put(struct pcb *pcb, const struct view_segment *type,
              const struct occurrence_bytes *bytes, struct call *call, struct error *err);

/* Reads the segments of a path from an I/O area, one after another. */
struct area_reader {
    const struct argument *area;
    size_t offset;
    const char *status; /* NULL while all is well */
};

/*
 * Gives the next segment of the area. Without SENFLD, its data points into the area. With SENFLD it
 * is built in `buffer`, by laying the sensitive fields over `old`, or for an ISRT, where `old` is
 * NULL, over the fields' default values. A faulty segment sets the reader's status.
 */
void area_take(struct area_reader *reader, const struct view_segment *type,
               const struct segment *old, const struct codepage *codepage, uint8_t *buffer,
               struct segment *segment);

#endif
