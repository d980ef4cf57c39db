/* A set of keys of any size, as a tree in a work file. */
#ifndef STORE_KEY_SET_H
#define STORE_KEY_SET_H

#include "store/transaction.h"

/* A zeroed set may be closed. It must not move once it is open. */
struct key_set {
    struct data_set set;
    struct transaction *transaction;
};

bool key_set_open(struct key_set *keys, struct dd_table *dds, size_t key_length, uint64_t memory,
                  struct error *err);
bool key_set_add(struct key_set *keys, const uint8_t *key, bool *is_new, struct error *err);
void key_set_close(struct key_set *keys);

#endif
