/*
 * Builds a secondary index's data set from entries in any order: it sorts them, and writes the
 * B+tree from the bottom up.
 *
 * Several indexes may share one data set, and then the first byte of each entry, the constant,
 * tells them apart. Here each of those indexes is called a *part*, which has nothing to do with the
 * parts of database/parts.h. An index that is not shared has one.
 */
#ifndef REORG_INDEX_BUILD_H
#define REORG_INDEX_BUILD_H

#include "database/definition.h"
#include "database/environment.h"
#include "schema/relations.h"
#include "sort/sort.h"
#include "store/data_set.h"
#include "store/index_entry.h"

/* One of the indexes in the data set; a shared index has several. */
struct index_part {
    const char *name;
    struct secondary_index index;
    uint8_t constant; /* in a shared index, once the code page is known */
};

/* A zeroed one may be closed. */
struct index_build {
    struct environment *env;
    struct definition definition;
    struct layout layout;
    struct entry_layout entries;
    struct index_part parts[MAX_SHARED_INDEXES];
    size_t part_count;
    struct codepage codepage;
    struct ties ties; /* for each part; 0 until its entries have a source */
    struct sort *sort;
};

/* `name` is any of the names of the index DBD. Finds the XDFLD of each part. */
bool index_build_open(struct index_build *build, struct environment *env, struct library *library,
                      const char *name, uint64_t memory, struct error *err);

/* Sets the code page to that of the indexed database, and encodes the constants in it. */
bool index_build_set_codepage(struct index_build *build, const char *name, struct error *err);

bool index_build_add(struct index_build *build, const uint8_t *entry, struct error *err);

/* Takes the entries and the tie of each part with `is_kept[part]` from the old data set. */
bool index_build_keep(struct index_build *build, struct data_set *old, const bool *is_kept,
                      struct error *err);

/* Drops all parts but one, and describes the data set as if that index had a DBD of its own. */
bool index_build_stand_alone(struct index_build *build, size_t part, struct error *err);

/* Writes the data set. A block size of 0 is the DBD's. Fails if a unique key repeats. */
bool index_build_finish(struct index_build *build, const struct file *file, uint32_t block_size,
                        struct header *header, struct error *err);

void index_build_close(struct index_build *build);

#endif
