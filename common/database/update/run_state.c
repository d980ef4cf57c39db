#include "database/update/run_state.h"

bool run_choose_line(const struct database *database, struct identity *line, struct error *err)
{
    const struct set_layout *first = &database->store.layout.sets[0];
    const struct data_state *content = &store_header(&database->store)->content;
    const struct recon *recon = dbrc_registry(database->env->dbrc, first->database, first->dd);
    struct recon_record seen;
    *line = content->load;
    return (recon != NULL &&
            lineage_last_seen(&recon->catalog, first->database, first->dd, &seen) &&
            (seen.flags & FLAG_LINE_END) != 0 && data_state_equal(&seen.content, content)) ||
           identity_create(line, err);
}

void run_state_begin(struct run_state *state, const struct database *database, size_t set)
{
    const struct set_layout *layout = &database->store.layout.sets[set];
    *state = (struct run_state){
        .layout = layout,
        .unit = unit_of(database->dbd, layout->dd),
        .is_registered = dbrc_registry(database->env->dbrc, layout->database, layout->dd) != NULL,
        .is_first = set == 0,
        .line = store_const_data_set(&database->store, set)->line,
        .committed = *store_set_header(&database->store, set)};
}

static bool see(struct recon *recon, const struct run_state *state, uint64_t flags,
                struct error *err)
{
    return lineage_see(recon, state->layout->database, state->layout->dd, &state->committed, flags,
                       &state->line, err);
}

bool run_state_open(struct recon *recon, struct run_state *state, struct error *err)
{
    const struct data_state *content = &state->committed.content;
    const bool forks =
        identity_is_known(&state->line) && !identity_equal(&state->line, &content->load);
    state->stage = RUN_OPENED;
    return see(recon, state, FLAG_RUN_OPEN, err) &&
           (!forks || !state->is_first ||
            lineage_add_fork(recon, &state->unit, &state->line, content, 0, err));
}

bool run_state_tell(struct recon *recon, struct run_state *state, bool has_ended, struct error *err)
{
    const bool ends_line = identity_equal(&state->committed.content.load, &state->line);
    if (state->stage == RUN_UNTOLD)
        return true;
    state->stage = RUN_COMMITTED;
    return see(recon, state, !has_ended ? FLAG_RUN_OPEN : ends_line ? FLAG_LINE_END : 0, err);
}
