/*
 * The load of one database, or one partition, whose segments lie in HD blocks. Records go to the
 * builder (store/hd/builder.h) in physical order: as they come for an indexed database, and sorted
 * by anchor point for HDAM. A HALDB adds its own rules between these calls. Private to database/.
 */
#ifndef HD_LOAD_H
#define HD_LOAD_H
#include "database/load/state.h"
#include "store/hd/builder.h"

/* A zeroed one may be closed. */
struct hd_load {
    struct part_load part;
    struct definition definition;
    struct layout layout;
    struct codepage codepage;
    struct randomizer randomizer;
    struct file scratch[MAX_DATA_SETS];
    struct ties ties;

    struct root_sort *sort; /* NULL if the roots come in physical order */
    struct hd_builder *builder;
    struct trail roots; /* as they are stored */
    uint64_t anchor;
    uint64_t added;
};

/* Only the first data set has ties. */
static inline const struct ties *hd_load_ties(const struct hd_load *load, size_t set)
{
    static const struct ties none = {0};
    return set == 0 ? &load->ties : &none;
}

/* Reads the definition, locks the old files and creates the new ones. */
bool hd_load_open(struct hd_load *load, struct loader *loader, const char *name, struct error *err);

/* Comes once the caller has set the code page. `partition` is zeros for any other database. */
bool hd_load_start(struct hd_load *load, struct partition_header partition, struct error *err);

bool hd_load_add(struct hd_load *load, const struct segment *segment, struct origin origin,
                 struct error *err);

/* Writes all that is left, and the headers last. */
bool hd_load_finish(struct hd_load *load, struct error *err);

struct displaced hd_load_old_files(const struct hd_load *load);
/* Comes once the whole input has been read: see database/lineage/displacement.h. */
bool hd_load_displace(struct hd_load *load, struct error *err);

/* Within a change to RECON. */
bool hd_load_record(const struct hd_load *load, struct recon *recon, struct error *err);

void hd_load_close(struct hd_load *load);

#endif
