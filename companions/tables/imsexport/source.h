/* The segments to export, from a database or from an unload of one. */
#ifndef IMSEXPORT_SOURCE_H
#define IMSEXPORT_SOURCE_H

#include "database/walk.h"
#include "dataset/unload_reader.h"

/* A zeroed source may be closed. */
struct segment_source {
    struct step *step;
    const struct dbd *dbd;
    struct part_list parts;
    struct parts_walk walk;
    struct input input;
    struct unload_reader *reader; /* NULL for a database */
    uint64_t count;
};

bool source_open(struct segment_source *source, struct step *step, struct error *err);

/* The database's code page. It is NULL for an unload, which does not record one. */
const char *source_codepage(const struct segment_source *source);

/* Gives the next segment. Its type is NULL at the end. */
bool source_next(struct segment_source *source, struct segment *segment, struct error *err);

/* Puts the place of the latest segment before an error's text, if that is in an unload. */
void source_locate(const struct segment_source *source, struct error *err);

void source_close(struct segment_source *source);

#endif
