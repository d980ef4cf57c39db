/* One call as its cards give it: function, SSAs, data and compares. */
#ifndef DFSDDLT0_REQUEST_H
#define DFSDDLT0_REQUEST_H

#include "compare.h"

enum { MOST_SSAS = 32, MOST_COMPARES = 8 };

/* A zeroed request is empty. */
struct request {
    char function[5];
    uint32_t repeats;
    struct buffer ssas[MOST_SSAS];
    size_t ssa_count;
    struct data data;                           /* without pieces if there is no DATA card */
    struct compare compares[MOST_COMPARES + 1]; /* the last may be a held one */
    size_t compare_count;
};

/* Whether the function is a system service, which goes to the I/O PCB. */
bool is_service_call(const char *function);

/* Reads the function card, which has been taken, and the cards that continue it. */
bool request_read_call(struct request *request, struct card_reader *reader, struct columns *columns,
                       const struct alphabet *alphabet, struct error *err);

/*
 * Goes to the next DATA or E statement of the same call, past any comments, and gives its card. If
 * there is none, gives NULL and leaves the comments unread.
 */
const struct script_card *request_find_more(struct card_reader *reader);

void request_free(struct request *request);

#endif
