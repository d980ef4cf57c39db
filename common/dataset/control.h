/* DFSURCDS: what one reorganization loads, scans and resolves. Later work files repeat it. */
#ifndef DATASET_CONTROL_H
#define DATASET_CONTROL_H

#include "base/capacities.h"
#include "dataset/frames.h"
#include "dd/table.h"

extern const struct format CONTROL_FORMAT;

/* The first byte of each record of the control data set and the work files. */
enum work_kind {
    WORK_RUN = 1,
    WORK_DATABASE,
    WORK_RELATIONSHIP,
    WORK_INDEX,
    WORK_SOURCE,
    WORK_CHECKPOINT,
    WORK_PARENT,
    WORK_CHILD,
    WORK_ENTRY,
    WORK_UPDATE
};

enum database_role { ROLE_SCANNED, ROLE_LOADED, ROLE_REORGANIZED, ROLE_MIGRATED };

struct planned_database {
    char name[NAME_SIZE];
    char first_dd[NAME_SIZE];
    enum database_role role;
};

enum side { SIDE_PARENT, SIDE_CHILD, SIDES };

struct planned_end {
    uint16_t database;
    uint8_t set;
    char segment[NAME_SIZE];
    uint16_t key_length; /* concatenated */
};

enum {
    MATCHES_BY_ADDRESS = 0x01,
    CHILD_POINTS_TO_PARENT = 0x02,
    CHILDREN_ARE_CHAINED = 0x04,
    TWINS_ARE_UNIQUE = 0x08,
    PARENT_KEY_IS_VIRTUAL = 0x10,
};

struct planned_relationship {
    struct planned_end ends[SIDES];
    uint16_t twin_key_length;
    uint8_t flags;
};

struct planned_index {
    char name[NAME_SIZE];
    uint16_t database;
    uint16_t entry_length;
};

/* The arrays live in an arena. A zeroed plan is empty. */
struct control {
    struct identity run;
    uint64_t made_at;
    bool wants_statistics; /* STAT */
    bool wants_summary;    /* SUMM */
    struct planned_database *databases;
    size_t database_count;
    struct planned_relationship *relationships;
    size_t relationship_count;
    struct planned_index *indexes;
    size_t index_count;
};

/* The database's number, or the count of databases if the plan lacks it. */
size_t control_find_database(const struct control *control, const char *name);

bool control_add_database(struct control *control, const struct planned_database *added,
                          struct arena *arena, struct error *err);
bool control_add_relationship(struct control *control, const struct planned_relationship *added,
                              struct arena *arena, struct error *err);
bool control_add_index(struct control *control, const struct planned_index *added,
                       struct arena *arena, struct error *err);

bool planned_relationships_equal(const struct planned_relationship *one,
                                 const struct planned_relationship *other);

bool control_write(const struct control *control, struct frame_writer *writer, struct error *err);

/* Reads the records that control_write wrote. */
bool control_read(struct control *control, struct frame_reader *reader, struct arena *arena,
                  struct error *err);

/* Reads DFSURCDS. */
bool control_load(struct dd_table *dds, struct control *control, struct error *err);

#endif
