/*
 * Turns the segments of a database that is being loaded or scanned into work records (step 2 in
 * reorg/resolver.h). A segment gives one record for each relationship of the plan in which it is a
 * parent or a child. In a load it also gives its entries for secondary indexes.
 */
#ifndef REORG_EXTRACTOR_H
#define REORG_EXTRACTOR_H

#include "database/environment.h"
#include "dataset/work.h"
#include "schema/library.h"
#include "schema/segment.h"
#include "store/header.h"

/* Takes one work record, which lasts only for the call. */
typedef bool work_handler(void *context, const uint8_t *record, size_t length, struct error *err);

struct extraction {
    const struct control *control;
    const struct dbd *dbd;
    const struct codepage *codepage;
    const char *segments; /* of a scan, the blank-separated types that are wanted; NULL for all */
    work_handler *handler;
    void *context;
};

struct extractor;

/* The extractor lives in the environment's arena. Fails if the plan was made from other DBDs. */
struct extractor *extractor_open(struct environment *env, struct library *library,
                                 const struct extraction *extraction, struct error *err);

/*
 * Gives the handler the first record, a struct work_source, which names the database and its state.
 */
bool extractor_begin(const struct extractor *extractor, const struct header *header,
                     struct error *err);

/*
 * Has the form of a load_observer. Segments come in hierarchic order. `address` is the new address,
 * and those in `segment` are the old ones; in a scan they are the same.
 */
bool extractor_add(void *extractor, const struct segment *segment, uint64_t address,
                   struct error *err);

/* How many records the segments have given. */
uint64_t extractor_count(const struct extractor *extractor);

#endif
