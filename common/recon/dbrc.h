/*
 * A job's use of DBRC: whether it is on, how strict it is, and the RECON that it has found.
 */
#ifndef RECON_DBRC_H
#define RECON_DBRC_H
#include "base/sink.h"
#include "dd/table.h"

enum dbrc_choice { DBRC_IF_FOUND, DBRC_ON, DBRC_OFF };

struct dbrc_options {
    enum dbrc_choice choice;
    bool despite_noauth; /* a utility may work on a database that has PROHIBIT AUTHORIZATION on */
    bool despite_pinit;  /* a utility may read a partition that has PARTITION INIT NEEDED on */
};

/* Ready once the members up to `options` are set. */
struct dbrc {
    struct arena *arena;
    struct dd_table *dds;
    const struct sink *sink;
    struct dbrc_options options;
    struct recon *recon;              /* once it has been looked for */
    struct recon *latest_tried;       /* and through it all that were, to be released */
    struct pending_tag *pending_tags; /* see recon/registration.h */
};

/* RECON, if DBRC is on and a call has found it; else NULL. */
struct recon *dbrc_active(const struct dbrc *dbrc);

/* Comes after all publications: tags the registered data sets that were created, and releases
 * RECON. */
void dbrc_close(struct dbrc *dbrc);

#endif
