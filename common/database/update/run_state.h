/*
 * What RECON hears of a run's data sets, so that it always knows how new a file must be. Private to
 * database/update/.
 *
 * Before a data set's first commit RECON learns that a run is open, and on which line. It learns
 * the new state after that commit, lest a run that dies later leave no trace, and again at the
 * run's end.
 */
#ifndef DATABASE_UPDATE_RUN_STATE_H
#define DATABASE_UPDATE_RUN_STATE_H

#include "database/database.h"
#include "recon/lineage.h"

enum run_stage {
    RUN_UNTOLD,
    RUN_OPENED,    /* RECON knows of the run, but of none of its commits */
    RUN_COMMITTED, /* and of one */
};

struct run_state {
    const struct set_layout *layout;
    struct unit unit;
    bool is_registered;
    bool is_first; /* of its unit */
    enum run_stage stage;
    struct identity line; /* zeros if the run leaves the content alone */
    struct header committed;
};

/* The line for a run's commits to a database: its present one if it stands at the end, else a new
 * one. */
bool run_choose_line(const struct database *database, struct identity *line, struct error *err);
void run_state_begin(struct run_state *state, const struct database *database, size_t set);

/* Within a change to RECON. */
bool run_state_open(struct recon *recon, struct run_state *state, struct error *err);
bool run_state_tell(struct recon *recon, struct run_state *state, bool has_ended,
                    struct error *err);

#endif
