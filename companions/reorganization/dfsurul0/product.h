/* What an operation makes: reorganized data sets in work files, and their statistics. */
#ifndef DFSURUL0_PRODUCT_H
#define DFSURUL0_PRODUCT_H

#include "database/load/loader.h"
#include "dataset/tally.h"
#include "request.h"

/* Of the numbers of dependents that roots have, or of the lengths of roots that have none. */
struct spread {
    uint64_t count;
    uint64_t most;
    uint64_t least;
    uint64_t total;
};

/* A zeroed one may be closed. */
struct product {
    const struct dbd *dbd;
    size_t count;
    const struct file *files[2];
    struct header headers[2];
    struct tally tally;
    struct spread chains;
    struct spread lone_roots;

    struct loader *loader; /* holds a HISAM database's files */
    struct file scratch;   /* is an index's */
};

/* An R statement. */
bool reorganize(struct step *step, struct library *library, const struct operation *operation,
                struct product *product, struct error *err);

/* An X statement. With `only_extracted`, the product is what an E statement extracts. */
bool build_index(struct step *step, struct library *library, const struct request *request,
                 const struct operation *operation, bool only_extracted, struct product *product,
                 struct error *err);

/* Fills in the rest of a product whose header and `scratch` are those of an index. */
void product_is_index(struct product *product, const struct dbd *dbd);

void report_product(struct step *step, const struct operation *operation,
                    const struct product *product);

#endif
