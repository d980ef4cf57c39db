/*
 * Checks that the work records of a resolution are complete and belong together.
 *
 * Each load or scan starts its records with a *source* (struct work_source), which names the plan,
 * the database, its state, and the ends of relationships that the records cover. A resolution needs
 * each end exactly once, and all sources of one database must describe the same state. Otherwise it
 * would write pointers to addresses that no longer hold those segments.
 */
#ifndef REORG_SOURCES_H
#define REORG_SOURCES_H

#include "database/environment.h"
#include "dataset/work.h"

struct source_state {
    const char *label;         /* of the first file that described it; NULL if none has */
    struct work_source source; /* without its ends */
    struct codepage codepage;
};

struct sources {
    const struct control *control;
    struct source_state *databases; /* by number */
    /* The label of the file that covers each end, at SIDES * relationship + side; or NULL. */
    const char **ends;
};

bool sources_open(struct sources *sources, const struct control *control, struct arena *arena,
                  struct error *err);

/* Refuses a source that is of another plan, or that repeats or contradicts an earlier one. */
bool sources_add(struct sources *sources, const struct work_source *source, const char *label,
                 struct error *err);

/* Reports each database whose records are missing, and fails if there is one. */
bool sources_check_complete(const struct sources *sources, struct environment *env,
                            struct error *err);

/* Refuses a source if the database, where its DD can be found, has since been loaded again. */
bool source_check_current(const struct control *control, const struct work_source *source,
                          const char *label, struct environment *env, struct error *err);
bool sources_check_current(const struct sources *sources, struct environment *env,
                           struct error *err);

/* Write and read the plan and the states, with which DFSURWF3 begins. */
bool sources_write(const struct sources *sources, struct frame_writer *writer, struct error *err);
bool sources_read(struct sources *sources, struct control *control, struct frame_reader *reader,
                  struct arena *arena, struct error *err);

/* A hash of the identity of the plan, and of the load and the update stamp of each database. */
uint64_t sources_fingerprint(const struct sources *sources);

#endif
