/* The one I/O area. A call without a DATA card finds in it what the previous call left. */
#ifndef DFSDDLT0_AREA_H
#define DFSDDLT0_AREA_H

#include "statement.h"

/* Room for the longest data that cards can give, which is more than any path of segments. */
#define AREA_SIZE ((size_t)MOST_PIECES * (UINT16_MAX + 1))

struct area {
    uint8_t *bytes;
    size_t length; /* as it was last filled */
    size_t used;   /* every byte from this offset on is `blank` */
    uint8_t blank;
};

/* Blanks all that lies beyond `length`. */
void area_set_length(struct area *area, size_t length, uint8_t blank);
void area_fill(struct area *area, const struct data *data, uint8_t blank);

#endif
