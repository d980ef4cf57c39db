/*
 * Follows a reference from one DBD to another, and checks that the two agree.
 *
 * A logical relationship or an index is declared in both of its DBDs. Each function here starts
 * from one declaration and returns its counterpart. It fails, with a place in the source, if the
 * counterpart is missing or does not point back.
 */
#ifndef SCHEMA_RELATED_H
#define SCHEMA_RELATED_H

#include "schema/library.h"

/* Returns the index's segment. The LCHILD is a primary or a secondary index of `target`. */
const struct dbd_segment *related_index_segment(const struct dbd *dbd,
                                                const struct dbd_segment *target,
                                                const struct dbd_lchild *lchild,
                                                const struct dbd *index, struct error *err);
/* For a segment of an index's DBD, returns the LCHILD by which `indexed` declares that index. */
const struct dbd_lchild *related_index_target(const struct dbd *index,
                                              const struct dbd_segment *segment,
                                              const struct dbd *indexed, struct error *err);
/* Returns the LCHILD by which the logical parent names `child`. */
const struct dbd_lchild *related_logical_parent(const struct dbd *dbd,
                                                const struct dbd_segment *child,
                                                const struct dbd *other, struct error *err);
/* Returns the logical child that the LCHILD of `parent` names. */
const struct dbd_segment *related_logical_child(const struct dbd *dbd,
                                                const struct dbd_segment *parent,
                                                const struct dbd_lchild *lchild,
                                                const struct dbd *other, struct error *err);
/* Returns the segment that a reference names. */
const struct dbd_segment *related_segment(const struct segment_reference *reference,
                                          const struct dbd *other, struct error *err);

#endif
