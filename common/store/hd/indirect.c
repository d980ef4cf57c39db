#include "store/hd/indirect.h"

#include "base/crc32c.h"
#include "store/btree.h"
#include "store/hd/codec.h"
#include "store/hd/fetch.h"

#include <inttypes.h>
#include <string.h>

enum { COUNTER_ITEM_SIZE = 4 + COUNTER_SIZE };

/*
 * The partition's id, a generation, and a serial number. The generation is the reorganization
 * number, or RECON's if that is later: a recovery sets the serial number back, and RECON's number
 * on.
 */
static bool new_ilk(const struct dbd *dbd, struct header *first, uint64_t *ilk, struct error *err)
{
    struct partition_header *partition = &first->partition;
    if (partition->last_serial == UINT32_MAX)
        return fail(err, MSG_UNSUPPORTED,
                    "partition %s has had all the inserts that one load allows" HINT
                    "unload and reload it",
                    first->database);
    *ilk = (uint64_t)partition->id << 48 |
           larger(partition->reorganization, dbd->range->reorganization) << 32 |
           ++partition->last_serial;
    return true;
}

void indirect_put(uint8_t *pointer_set, const struct header *partition, uint64_t address,
                  uint64_t ilk)
{
    put16(pointer_set + SET_PARTITION, partition != NULL ? partition->partition.id : 0);
    put16(pointer_set + SET_REORGANIZATION,
          partition != NULL ? partition->partition.reorganization : 0);
    put48(pointer_set + SET_ADDRESS, partition != NULL ? address : 0);
    put64(pointer_set + SET_ILK, ilk);
}

bool indirect_is_current(const uint8_t *pointer_set, const struct partition_header *partition)
{
    return get16(pointer_set + SET_PARTITION) == partition->id &&
           get16(pointer_set + SET_REORGANIZATION) == partition->reorganization;
}

bool indirect_look_up(struct store *store, uint64_t ilk, uint64_t *address, struct error *err)
{
    struct btree_cursor cursor = {.set = &store->sets[store->layout.list_set]};
    const uint8_t *entry = NULL;
    uint8_t key[ILK_SIZE];
    put64(key, ilk);
    bool ok = btree_seek(&cursor, key, false, &entry, err);
    *address = entry != NULL && get64(entry) == ilk ? get48(entry + ILK_SIZE) : 0;
    return ok;
}

bool indirect_resolve(struct store *store, const struct type_layout *type,
                      uint8_t pointer_set[POINTER_SET_SIZE], uint64_t *address, struct error *err)
{
    const struct header *header = &store->sets[0].header;
    uint64_t ilk = get64(pointer_set + SET_ILK);
    struct segment target = {0};
    *address = get48(pointer_set + SET_ADDRESS);
    if ((!indirect_is_current(pointer_set, &header->partition) &&
         !indirect_look_up(store, ilk, address, err)) ||
        (*address != 0 && cell_fetch(store, type, *address, &target, err) == NULL))
        return false;
    if (target.ilk != ilk || *address == 0)
        return fail(err, MSG_LOGICAL_POINTER,
                    "partition %s has no %s with the ILK %016" PRIX64
                    ", which a pointer leads to" HINT
                    "imscheck on the whole HALDB names what points there",
                    header->database, type->type->name, ilk);
    indirect_put(pointer_set, header, *address, ilk);
    return true;
}

static uint32_t tag_of(const char *database, const char *child)
{
    return crc32c(crc32c(0, (const uint8_t *)database, strlen(database) + 1),
                  (const uint8_t *)child, strlen(child));
}

bool annex_add_counter(struct annex *annex, const char *database, const char *child, uint64_t count,
                       struct error *err)
{
    if (count == 0)
        return true;
    if ((size_t)annex->size + COUNTER_ITEM_SIZE > sizeof annex->bytes)
        return fail(err, MSG_UNSUPPORTED,
                    "a segment has logical children of more than %zu types" HINT
                    "keep its database as HDAM or HIDAM",
                    sizeof annex->bytes / COUNTER_ITEM_SIZE);
    put32(annex->bytes + annex->size, tag_of(database, child));
    put32(annex->bytes + annex->size + 4, count);
    annex->size += COUNTER_ITEM_SIZE;
    return true;
}

bool annex_take_counters(struct annex *annex, const struct type_layout *type,
                         const struct segment *segment, struct error *err)
{
    annex->size = 0;
    for (const struct dbd_lchild *lchild = type->type->lchildren; lchild != NULL;
         lchild = lchild->next)
        if (lchild->role == LCHILD_LOGICAL_CHILD &&
            !annex_add_counter(annex, lchild->child.database, lchild->child.segment,
                               cell_get_logical_children(type, lchild, cell_of(segment)).count,
                               err))
            return false;
    return true;
}

static bool put_counter(const struct type_layout *type, const uint8_t *item, uint8_t *cell,
                        struct error *err)
{
    for (const struct dbd_lchild *lchild = type->type->lchildren; lchild != NULL;
         lchild = lchild->next) {
        if (lchild->role != LCHILD_LOGICAL_CHILD ||
            tag_of(lchild->child.database, lchild->child.segment) != get32(item))
            continue;
        cell_put_logical_children(type, lchild,
                                  &(struct logical_children){.count = get32(item + 4)}, cell);
        return true;
    }
    return fail(err, MSG_HIERARCHY_CHANGED,
                "a %s has logical children of a type for which the DBD has no LCHILD" HINT
                "keep the names of related databases and segments as they were",
                type->type->name);
}

bool indirect_fill_cell(const struct dbd *dbd, struct header *first, const struct type_layout *type,
                        const struct segment *segment, uint8_t *cell, struct error *err)
{
    uint64_t ilk = segment->ilk;
    if (ilk == 0 && !new_ilk(dbd, first, &ilk, err))
        return false;
    put64(cell + type->ilk, ilk);
    if (type->pointer_set != 0 && segment->pointer_set != NULL)
        memcpy(cell + type->pointer_set, segment->pointer_set, POINTER_SET_SIZE);
    for (size_t at = 0; at + COUNTER_ITEM_SIZE <= segment->annex_size; at += COUNTER_ITEM_SIZE)
        if (!put_counter(type, segment->annex + at, cell, err))
            return false;
    return true;
}
