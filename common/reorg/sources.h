/* Which work files a resolution has had, and the state of each database that they describe. */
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
    const char *
        *ends; /* the label of the file that covers each, by twice the number plus the side */
};

bool sources_open(struct sources *sources, const struct control *control, struct arena *arena,
                  struct error *err);

/* Refuses one that is of another run, or that repeats or contradicts an earlier one. */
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

/* The plan and the states, with which DFSURWF3 and DFSURIDX begin. */
bool sources_write(const struct sources *sources, struct frame_writer *writer, struct error *err);
bool sources_read(struct sources *sources, struct control *control, struct frame_reader *reader,
                  struct arena *arena, struct error *err);

/* A number that only a resolution of these very states gives. */
uint64_t sources_fingerprint(const struct sources *sources);

#endif
