/* Changes to the logical pointers and counters of single segments. */
#include "store/hd/edit.h"

#include "schema/relations.h"
#include "store/hd/fetch.h"

#include <assert.h>
#include <string.h>

static uint8_t *change_prefix(struct store *store, const struct type_layout *type, uint64_t address,
                              struct error *err)
{
    struct segment unused;
    return cell_change(store, type, address, &unused, err);
}

bool edit_set_logical_pointer(struct store *store, const struct type_layout *type, uint64_t address,
                              enum logical_pointer which, uint64_t pointer, struct error *err)
{
    const uint16_t offsets[] = {[LOGICAL_PARENT] = type->logical_parent,
                                [LOGICAL_TWIN_FORWARD] = type->logical_twin_forward,
                                [LOGICAL_TWIN_BACKWARD] = type->logical_twin_backward};
    if (offsets[which] == 0)
        return true;
    uint8_t *cell = change_prefix(store, type, address, err);
    if (cell != NULL)
        put48(cell + offsets[which], pointer);
    return cell != NULL;
}

bool edit_set_logical_pointers(struct store *store, const struct type_layout *type,
                               uint64_t address, const struct addresses *pointers,
                               struct error *err)
{
    uint8_t *cell = change_prefix(store, type, address, err);
    if (cell != NULL)
        cell_put_logical_pointers(type, pointers, cell);
    return cell != NULL;
}

bool edit_set_pointer_set(struct store *store, const struct type_layout *type, uint64_t address,
                          const uint8_t *pointer_set, struct error *err)
{
    assert(type->pointer_set != 0);
    uint8_t *cell = change_prefix(store, type, address, err);
    if (cell != NULL)
        memcpy(cell + type->pointer_set, pointer_set, POINTER_SET_SIZE);
    return cell != NULL;
}

bool edit_set_logical_children(struct store *store, const struct type_layout *type,
                               uint64_t address, const struct dbd_lchild *lchild,
                               const struct logical_children *children, struct error *err)
{
    uint8_t *cell = change_prefix(store, type, address, err);
    if (cell != NULL)
        cell_put_logical_children(type, lchild, children, cell);
    return cell != NULL;
}

bool edit_set_logical_key(struct store *store, const struct type_layout *type, uint64_t address,
                          const uint8_t *key, size_t length, struct error *err)
{
    uint8_t *data = cell_change_data(store, type, address, err);
    if (data != NULL)
        memcpy(data + logical_key_offset(type->type), key, length);
    return data != NULL;
}
