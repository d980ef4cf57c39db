/* The state of one run of DFSURG10, which the program's files share. */
#ifndef DFSURG10_RESOLUTION_H
#define DFSURG10_RESOLUTION_H

#include "io/publish.h"
#include "reorg/resolver.h"
#include "step/step.h"

struct resolution {
    struct step *step;
    struct control control;
    struct sources sources;
    struct resolver *resolver;
    struct publication publication;
    struct frame_writer updates; /* to DFSURWF3 */
    struct frame_writer entries; /* to DFSURIDX */
    bool has_index_output;       /* without it, index entries are counted and dropped */
    uint64_t records;            /* the parents, children and index entries in SORTIN */
    uint64_t entry_count;
    uint64_t update_count;
};

#endif
