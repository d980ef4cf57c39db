/* What the files of the loader share. Private to them. */
#ifndef DATABASE_LOADER_STATE_H
#define DATABASE_LOADER_STATE_H

#include "database/area_loader.h"
#include "database/displacement.h"
#include "database/environment.h"
#include "database/loader.h"
#include "database/partition_loader.h"
#include "database/partition_rules.h"
#include "database/root_sort.h"
#include "database/sequence.h"
#include "store/data_set.h"
#include "store/hd/builder.h"
#include "store/hd/randomizer.h"

struct loader {
    struct environment *env;
    struct area_loader *areas;           /* which does the work for a DEDB */
    struct partition_loader *partitions; /* likewise for a whole HALDB */
    struct definition definition;
    struct layout layout;
    struct codepage codepage;
    struct randomizer randomizer;
    struct file *files[MAX_DATA_SETS];
    struct header headers[MAX_DATA_SETS];
    struct file scratch[MAX_DATA_SETS];
    struct ties ties;
    struct membership membership; /* these three are a partition's */
    struct predecessor predecessor;
    const struct coverage *coverage;

    struct publication *publication; /* NULL for a load from a walk, which can lose nothing */
    struct supply supply;
    struct succession succession;
    uint64_t memory;
    bool is_one_of_several;
    bool keeps_links;
    bool is_reload;
    load_observer *observer;
    void *observer_context;
    struct root_sort *sort;
    struct hd_builder *builder;
    struct trail input;
    struct trail roots; /* as they are stored */
    uint64_t anchor;
    uint64_t added;
    struct origin culprit; /* record 0 if there is none */
};

static inline const struct ties *ties_of(const struct loader *loader, size_t set)
{
    static const struct ties none = {0};
    return set == 0 ? &loader->ties : &none;
}

#endif
