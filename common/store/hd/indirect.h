/*
 * A HALDB's indirect pointers, and how they heal.
 *
 * A partition can be reorganized by itself, which moves its segments, without touching the other
 * partitions and indexes that point into it. So those pointers must survive a move. Each segment
 * gets an indirect list key, the ILK, when it is first stored, and keeps it for life. A pointer is
 * a pointer set: the target's ILK, and as a shortcut its address, with the partition's id and
 * reorganization number for which that address was right.
 *
 * To follow one, the caller chooses the partition by the target's root key. If the id and the
 * number are still that partition's, the address is tried. Otherwise the ILK is looked up in the
 * partition's indirect list data set, the ILDS: a B+tree from ILK to address, which each load
 * builds afresh. A segment that is inserted later needs no entry, since pointers to it stay current
 * until the next load. Either way the segment that is found must have the ILK.
 *
 * Healing is writing the new address and number back into the pointer set, so that the next use
 * skips the ILDS. indirect_resolve does that to the caller's copy, and change/links.c stores it if
 * the run may update the database that has the pointer. It only saves time: a pointer that is never
 * healed stays right.
 */
#ifndef STORE_HD_INDIRECT_H
#define STORE_HD_INDIRECT_H

#include "store/hd/store.h"

/* An entry of the ILDS is an ILK and a pointer. */
enum { ILE_SIZE = ILK_SIZE + POINTER_SIZE };

/* Whether pointer sets can lead to a type, so that the ILDS lists it. */
static inline bool is_indirect_target(const struct dbd_segment *type)
{
    return type->lchildren != NULL;
}

/* For a segment that comes from a database without partitions, which counts as partition 0. */
static inline uint64_t indirect_migration_ilk(size_t set, uint64_t address)
{
    return (uint64_t)set << 44 | address;
}

/* `partition` is the header of the target's first data set; NULL if its place is not known. */
void indirect_put(uint8_t *pointer_set, const struct header *partition, uint64_t address,
                  uint64_t ilk);

/* Whether a pointer set was made in this reorganization of this partition. */
bool indirect_is_current(const uint8_t *pointer_set, const struct partition_header *partition);

/* The address that the ILDS has for an ILK, or 0. */
bool indirect_look_up(struct store *store, uint64_t ilk, uint64_t *address, struct error *err);

/* Finds the target in the partition that holds its root key, and brings the pointer set up to date.
 */
bool indirect_resolve(struct store *store, const struct type_layout *type,
                      uint8_t pointer_set[POINTER_SET_SIZE], uint64_t *address, struct error *err);

/*
 * The annex is what an unload carries of a segment besides its data and pointers. A logical
 * parent's has an item for each counter that is not 0: a checksum of the child's database and name,
 * and the count. So a new DBD may reorder its LCHILD statements.
 */
struct annex {
    uint8_t bytes[UINT8_MAX];
    uint8_t size;
};

bool annex_add_counter(struct annex *annex, const char *database, const char *child, uint64_t count,
                       struct error *err);

/* From a stored segment. */
bool annex_take_counters(struct annex *annex, const struct type_layout *type,
                         const struct segment *segment, struct error *err);

/* Gives a new cell the pointer set, the counters and the ILK of a segment, or else a new ILK. */
bool indirect_fill_cell(const struct dbd *dbd, struct header *first, const struct type_layout *type,
                        const struct segment *segment, uint8_t *cell, struct error *err);

#endif
