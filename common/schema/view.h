/*
 * A view is the hierarchy that one PCB shows to a program, resolved against the DBDs. Through a
 * logical DBD or a secondary index it can differ from the stored hierarchy, so each of its segments
 * has an edge, which says how to reach it in storage from its parent in the view.
 *
 * A concatenated segment has two parts: a logical child, and the parent at the far end of the
 * relationship, which IMS calls the destination parent.
 */
#ifndef SCHEMA_VIEW_H
#define SCHEMA_VIEW_H

#include "schema/psb.h"
#include "schema/relations.h"

enum edge {
    EDGE_ROOT,
    EDGE_INDEX,         /* a root, reached through the entries of a secondary index */
    EDGE_ENTRY,         /* an index that is read as a database */
    EDGE_CHILD,         /* along physical twins */
    EDGE_LOGICAL_CHILD, /* along logical twins */
    EDGE_PARENT,        /* up to the one physical parent */
};

struct view_field {
    const struct dbd_field *field;
    const struct psb_field *sensitivity;
};

struct view_segment {
    const struct psb_segment *sensitivity;
    const struct view_segment *parent;
    const struct view_segment *first_child;
    const struct view_segment *next_sibling;
    uint8_t level;
    enum edge edge;
    bool starts_at_destination; /* the edge starts from the parent's destination parent */

    const struct dbd *dbd;            /* the DBD of `stored` */
    const struct dbd_segment *stored; /* for a virtual logical child, the real one */
    const struct dbd_segment *shown;  /* equal to `stored`, or the virtual child */
    /* Set for a logical child that is virtual or is part of a concatenated segment. */
    const struct relationship *relationship;
    bool shows_data;

    const struct dbd *destination_dbd; /* NULL unless it is a concatenated segment */
    const struct dbd_segment *destination;
    bool shows_destination;

    uint32_t key_offset; /* in the key feedback */
    uint32_t key_length;
    struct view_field *fields; /* with SENFLD */
    size_t field_count;
};

struct view {
    const struct psb_pcb *pcb;
    const struct dbd *dbd;
    struct relations relations;
    const struct secondary_index *sequence; /* PROCSEQ, or NULL */
    struct view_segment *segments;          /* in hierarchic order */
    size_t count;
    uint32_t longest_key;
};

/* Builds the view of a PCB of type PCB_DATABASE. Fails if the PCB does not fit its DBDs. */
bool view_build(struct view *view, struct library *library, const struct psb_pcb *pcb,
                struct arena *arena, struct error *err);

const struct view_segment *view_find(const struct view *view, const char *name);

/* The most bytes that an occurrence takes in an I/O area. */
uint32_t view_longest_area(const struct view_segment *segment);

#endif
