/* Which partitions are to be initialized (reorg/initializer.h), from the names that a job gives. */
#ifndef REORG_SELECTION_H
#define REORG_SELECTION_H

#include "database/environment.h"
#include "recon/partitions.h"

/* CHOICE_IF_NEEDED holds only while the partition has PINIT. CHOICE_ALWAYS overrides it. */
enum partition_choice { CHOICE_NONE, CHOICE_IF_NEEDED, CHOICE_ALWAYS };

struct selected_master {
    struct partitions partitions;
    enum partition_choice *choices; /* for each in the list; CHOICE_NONE once it is dealt with */
};

/* A zeroed selection is empty. It lives in the environment's arena. */
struct partition_selection {
    struct selected_master *masters; /* sorted by name, so that all jobs lock in the same order */
    size_t master_count;
};

/*
 * The name of a partition selects it whatever its flags. The name of a HALDB selects its enabled
 * partitions that have PINIT, or with `takes_all` all that are enabled.
 */
bool selection_add(struct partition_selection *selection, struct environment *env,
                   struct library *library, const char *name, bool takes_all, struct error *err);

#endif
