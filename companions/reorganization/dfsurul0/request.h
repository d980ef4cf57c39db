/* DFSURUL0's SYSIN. */
#ifndef DFSURUL0_REQUEST_H
#define DFSURUL0_REQUEST_H

#include "base/text.h"
#include "dataset/copies.h"
#include "step/step.h"
#include "text/cards.h"

enum action { ACTION_UNLOAD, ACTION_MERGE, ACTION_REPLACE, ACTION_EXTRACT };

/* One R or X statement. */
struct operation {
    enum action action;
    char database[NAME_SIZE];
    char data_set[NAME_SIZE];
    char outputs[MAX_COPIES][NAME_SIZE]; /* the second is empty for one copy */
    char work_file[NAME_SIZE];
    char constant[UTF8_MAX_LENGTH + 1];
    bool wants_statistics;
    bool takes_card_sizes;   /* CHNG=CARD */
    uint32_t block_sizes[2]; /* from CHANGE; 0 for the DBD's */
    struct place place;
};

struct request {
    struct operation *operations;
    size_t count;
};

bool read_request(struct step *step, struct request *request, struct error *err);

#endif
