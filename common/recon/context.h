/* The DBRC settings of a job, which recon/dbrc.h and recon/state.h both build on. */
#ifndef RECON_CONTEXT_H
#define RECON_CONTEXT_H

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
    struct recon *latest_tried;       /* the list of all that were opened, for dbrc_close */
    struct pending_tag *pending_tags; /* see recon/tag.h */
};

#endif
