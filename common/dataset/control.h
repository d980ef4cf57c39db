/*
 * DFSURCDS, the control data set. It holds the plan of one reorganization, which dfsurpr0 makes:
 * the databases to load or scan, the logical relationships to resolve, and the secondary indexes to
 * build. Work records (dataset/work.h) name these by their numbers in the plan's arrays. DFSURWF3
 * and DFSURIDX begin with a copy of the plan, so the programs that read them need no DFSURCDS.
 */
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

enum database_role {
    ROLE_SCANNED,     /* it stays as it is, but is related to a database that is loaded */
    ROLE_LOADED,      /* DBIL: its input has no old addresses to go by */
    ROLE_REORGANIZED, /* DBR: it is reloaded from an unload, with old addresses */
    ROLE_MIGRATED,    /* DBM: it becomes a HALDB, so its relationships are left out of the plan */
};

struct planned_database {
    char name[NAME_SIZE];
    char first_dd[NAME_SIZE];
    enum database_role role;
};

enum side { SIDE_PARENT, SIDE_CHILD, SIDES };

/* The logical parent or the logical child of a relationship. */
struct planned_end {
    uint16_t database; /* its number in the plan */
    uint8_t set;       /* the data set that holds the segment type, from 0 */
    char segment[NAME_SIZE];
    uint16_t key_length; /* of the concatenated key */
};

/* The flags of a relationship. */
enum {
    MATCHES_BY_ADDRESS = 0x01,     /* a child finds its parent by the old address, and not by key */
    CHILD_POINTS_TO_PARENT = 0x02, /* a child has a direct logical parent pointer */
    CHILDREN_ARE_CHAINED = 0x04,   /* a parent points to its children; else it counts them */
    TWINS_ARE_UNIQUE = 0x08,       /* the children of one parent must differ in their twin keys */
    PARENT_KEY_IS_VIRTUAL = 0x10,  /* the DBD does not have the child store its parent's key */
};

struct planned_relationship {
    struct planned_end ends[SIDES];
    uint16_t twin_key_length; /* of the key that orders the children of one parent */
    uint8_t flags;
};

struct planned_index {
    char name[NAME_SIZE];
    uint16_t database; /* the number of the indexed database */
    uint16_t entry_length;
};

/* The arrays live in an arena. A zeroed plan is empty. */
struct control {
    struct identity run; /* new for each plan, and repeated in its work files */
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
