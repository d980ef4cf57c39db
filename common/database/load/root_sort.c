/*
 * A database record goes into the sort as one or more parcels under its root's key. The sort is
 * stable, so the parcels stay together and in order, even among roots with equal keys.
 */
#include "database/load/root_sort.h"

#include "database/organization.h"
#include "dd/work_files.h"

#include <stdlib.h>
#include <string.h>

/* Parcels never leave this process, so these are copied as they are. */
struct packed_segment {
    uint8_t code;
    uint8_t delete_byte;
    uint16_t length;
};

struct root_sort {
    const struct dbd *dbd;
    struct sort *sort;
    size_t anchor_size;   /* 4, or 6 if the anchor includes a part's number */
    size_t indirect_size; /* the most that a segment of a HALDB adds; else 0 */
    size_t key_length;
    bool keeps_addresses[MAX_SEGMENT_TYPES + 1];
    size_t used; /* of the parcel being packed, with its key */
    struct sort_record unpacking;
    size_t unpacked;
    uint8_t parcel[SORT_MAX_RECORD];
};

struct root_sort *root_sort_open(struct environment *env, const struct dbd *dbd, uint64_t memory,
                                 struct error *err)
{
    struct root_sort *sort = allocate(sizeof *sort, err);
    if (sort == NULL)
        return NULL;
    sort->dbd = dbd;
    sort->anchor_size = dbd_is_divided(dbd) ? 6 : 4;
    sort->indirect_size =
        access_is_partitioned(dbd->access) ? ILK_SIZE + 2 + POINTER_SET_SIZE + UINT8_MAX : 0;
    sort->key_length = sort->anchor_size + segment_key_length(dbd->by_code[1]);
    for (size_t code = 1; code <= dbd->code_count; code++)
        sort->keeps_addresses[code] = segment_is_logical_child(dbd->by_code[code]) ||
                                      segment_is_logical_parent(dbd->by_code[code]);
    sort->sort = dd_open_sort(env->dds, memory, err);
    if (sort->sort != NULL)
        return sort;
    free(sort);
    return NULL;
}

static bool send_parcel(struct root_sort *sort, struct error *err)
{
    if (sort->used <= sort->key_length)
        return true;
    size_t length = sort->used;
    sort->used = sort->key_length;
    return sort_put(sort->sort, sort->parcel, sort->key_length, length, err);
}

static inline void pack(struct root_sort *sort, const void *bytes, size_t length)
{
    memcpy(sort->parcel + sort->used, bytes, length);
    sort->used += length;
}

static void pack_indirect(struct root_sort *sort, const struct segment *segment)
{
    const uint8_t sizes[] = {segment->pointer_set != NULL ? POINTER_SET_SIZE : 0,
                             segment->annex_size};
    pack(sort, &segment->ilk, sizeof segment->ilk);
    pack(sort, sizes, sizeof sizes);
    if (segment->pointer_set != NULL)
        pack(sort, segment->pointer_set, sizes[0]);
    if (sizes[1] > 0)
        pack(sort, segment->annex, sizes[1]);
}

bool root_sort_add(struct root_sort *sort, const struct placed_segment *placed, struct error *err)
{
    const struct segment *segment = &placed->segment;
    const struct packed_segment packed = {segment->type->code, segment->delete_byte,
                                          (uint16_t)segment->length};
    bool is_root = packed.code == 1;
    bool fits = sort->used + sizeof packed + sizeof segment->addresses + sort->indirect_size +
                    segment->length <=
                sizeof sort->parcel;
    if ((is_root || !fits) && !send_parcel(sort, err))
        return false;
    if (is_root) {
        put16(sort->parcel, placed->anchor >> 32);
        put32(sort->parcel + sort->anchor_size - 4, placed->anchor);
        sort->used = sort->anchor_size;
        pack(sort, segment_key(segment), sort->key_length - sort->anchor_size);
    }
    pack(sort, &packed, sizeof packed);
    if (is_root)
        pack(sort, &placed->origin, sizeof placed->origin);
    if (sort->keeps_addresses[packed.code])
        pack(sort, &segment->addresses, sizeof segment->addresses);
    if (segment->type->subset_pointers > 0)
        pack(sort, &segment->subset_marks, 1);
    if (sort->indirect_size > 0)
        pack_indirect(sort, segment);
    pack(sort, segment->data, segment->length);
    return true;
}

static inline void unpack(struct root_sort *sort, void *bytes, size_t length)
{
    memcpy(bytes, sort->unpacking.data + sort->unpacked, length);
    sort->unpacked += length;
}

static void unpack_indirect(struct root_sort *sort, struct segment *segment)
{
    uint8_t sizes[2];
    unpack(sort, &segment->ilk, sizeof segment->ilk);
    unpack(sort, sizes, sizeof sizes);
    segment->pointer_set = sizes[0] > 0 ? sort->unpacking.data + sort->unpacked : NULL;
    segment->annex = sort->unpacking.data + sort->unpacked + sizes[0];
    segment->annex_size = sizes[1];
    sort->unpacked += (size_t)sizes[0] + sizes[1];
}

bool root_sort_next(struct root_sort *sort, struct placed_segment *placed, struct error *err)
{
    struct segment *segment = &placed->segment;
    *segment = (struct segment){0};
    if (sort->unpacked == sort->unpacking.data_length) {
        sort->unpacked = 0;
        if (!send_parcel(sort, err) || !sort_next(sort->sort, &sort->unpacking, err))
            return false;
        if (sort->unpacking.key == NULL)
            return true;
    }
    struct packed_segment packed;
    unpack(sort, &packed, sizeof packed);
    if (packed.code == 1) {
        placed->anchor =
            sort->anchor_size == 4 ? get32(sort->unpacking.key) : get48(sort->unpacking.key);
        unpack(sort, &placed->origin, sizeof placed->origin);
    }
    if (sort->keeps_addresses[packed.code])
        unpack(sort, &segment->addresses, sizeof segment->addresses);
    segment->type = sort->dbd->by_code[packed.code];
    if (segment->type->subset_pointers > 0)
        unpack(sort, &segment->subset_marks, 1);
    if (sort->indirect_size > 0)
        unpack_indirect(sort, segment);
    segment->data = sort->unpacking.data + sort->unpacked;
    segment->length = packed.length;
    segment->delete_byte = packed.delete_byte;
    sort->unpacked += packed.length;
    return true;
}

void root_sort_close(struct root_sort *sort)
{
    if (sort != NULL)
        sort_close(sort->sort);
    free(sort);
}
