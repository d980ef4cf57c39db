/*
 * Rewrites partitions and areas. Both functions lock the old files until the rewrite is closed, and
 * leave the new files checked and added (reorg/rewrite/new_files.h).
 */
#ifndef REORG_REWRITE_PART_REWRITE_H
#define REORG_REWRITE_PART_REWRITE_H

#include "reorg/rewrite/rewrite.h"

/*
 * Rewrites one part, whose records all stay in it. A partition is loaded afresh, by its new DBD if
 * there is one. An area keeps its DBD, and its SDEPs keep their places.
 */
bool part_rewrite_one(struct rewrite *rewrite, size_t part, struct error *err);

/* Loads a DEDB by its new DBD. Roots may change areas, so all areas are loaded together. */
bool part_rewrite_all_areas(struct rewrite *rewrite, struct error *err);

#endif
