/* A record of RECON. All kinds share one structure, and leave at zero what they do not use. */
#ifndef RECON_RECORD_H
#define RECON_RECORD_H

#include "base/buffer.h"
#include "base/capacities.h"
#include "dataset/log.h"
#include "store/header.h"

/* RECON stores these numbers. After each: what the database and the name of its key are. */
enum recon_kind {
    RECON_HEADER = 1,
    RECON_DATABASE = 2, /* DBD */
    RECON_DATA_SET = 3, /* DBD, DDN; and so for the next six, its history */
    RECON_COPY = 4,
    RECON_AVAILABLE_COPY = 5, /* from INIT.IC, or freed for REUSE */
    RECON_USER_COPY = 6,
    RECON_REORGANIZATION = 7,
    RECON_RECOVERY = 8,
    RECON_ALLOCATION = 9, /* the data set is changed in the log whose event is `link` */
    RECON_GROUP = 10,     /* no database, GRPNAME; and so for the next two */
    RECON_ACCUMULATION_GROUP = 11,
    RECON_ACCUMULATION = 12, /* has all ALLOC events up to `link`, and commits up to `end_time` */
    RECON_LOG = 13,          /* `members` is its PSB; `end_time` is 0 while it is open */
    RECON_AREA_COPY =
        14, /* DBD, AREA: an ADS, whose ADDN is `members`. The area is a RECON_DATA_SET */
    RECON_PARTITION = 15, /* master, PART: `size` is its id, `path` its prefix, `members` its high
                             key, `link` the number of its loads */
    RECON_FORMER_PARTITION = 16, /* the same, as it was before DELETE.PART or a new DSNPREFX */
    RECON_LAST_SEEN = 17,        /* DBD, DDN. This and the next are in recon/lineage.h */
    RECON_FORK = 18,             /* a unit; and so for the next two */
    RECON_UNLOAD = 19,           /* see recon/unloads.h */
    RECON_SETBACK = 20,          /* in recon/setbacks.h, as is the next */
    RECON_MATCH = 21,            /* two HALDBs */
    RECON_OLD_UNLOADS = 22,      /* a whole database; see recon/unloads.h */
};

/* RECON stores these too. Each is clear by default. */
enum recon_flag {
    FLAG_FORCER = 1 << 0,           /* the header */
    FLAG_NO_AUTHORIZATION = 1 << 1, /* a database */
    FLAG_READ_ONLY = 1 << 2,
    FLAG_NONRECOVERABLE = 1 << 3,
    FLAG_NO_COPY_REQUIRED = 1 << 4,
    FLAG_COPY_NEEDED = 1 << 5, /* a data set */
    FLAG_COPY_RECOMMENDED = 1 << 6,
    FLAG_RECOVERY_NEEDED = 1 << 7,
    FLAG_REUSE = 1 << 8,
    FLAG_FIRST_INVALID = 1 << 9, /* an image copy */
    FLAG_SECOND_INVALID = 1 << 10,
    FLAG_SHARES_FILE = 1 << 11, /* with other data sets' images, so it is never pruned */
    FLAG_FAST_PATH = 1 << 16,   /* a DEDB, and each of its areas */
    FLAG_UNAVAILABLE = 1 << 17, /* a copy of an area */
    FLAG_MISSED = 1 << 18, /* it lacks updates, so it stays unavailable until it is made again */
    FLAG_PARTITIONED = 1 << 19, /* a HALDB's master, whose `size` is the last id given */
    FLAG_PARTITION = 1 << 20,   /* a partition's RECON_DATABASE, whose `members` is the master */
    FLAG_INIT_NEEDED = 1 << 21, /* a RECON_PARTITION */
    FLAG_DISABLED = 1 << 22,
    FLAG_RUN_OPEN = 1 << 23, /* a RECON_LAST_SEEN: the run on line `file` may have gone on */
    FLAG_LINE_END = 1 << 24, /* no commit has ever followed its content on the same line */
    FLAG_NOTIFIED = 1 << 25, /* NOTIFY has since told of a copy, which may be of a later state */
    FLAG_EMPTIED = 1 << 26,  /* a RECON_FORK: its line began empty, and an unload had `content` */
    FLAG_MOVED = 1 << 27,    /* `content` went into other partitions or areas */
    FLAG_LEFT_OUT = 1 << 28, /* a RECON_FORMER_PARTITION that was settled without its records */
};

/* Records are in order of database, name, kind and event. */
struct recon_key {
    enum recon_kind kind;
    char database[NAME_SIZE];
    char name[NAME_SIZE];
    uint64_t event; /* from recon_next_event, where there may be several; else 0 */
};

struct recon_record {
    struct recon_key key;
    uint64_t flags;
    uint64_t time;           /* RUN, or START */
    uint64_t end_time;       /* STOP, or RECOV TO */
    uint64_t most_kept;      /* GENMAX or GRPMAX */
    uint64_t days_kept;      /* RECOVPD */
    uint64_t size;           /* in blocks: RECORD COUNT */
    uint64_t link;           /* another record's event */
    struct identity file;    /* of a copy, log or accumulation; zeros if it was only notified */
    struct data_state state; /* of the data set at that event; zeros if it is not known */

    struct data_state content; /* see recon/lineage.h */
    /* Texts that are read are never NULL; one that is put may be. */
    const char *path; /* a DSN, as recon_path takes it */
    const char *second_path;
    const char *members; /* of a group: each DBD.DDN or DBD; of a data set: its CA group */
    /* Those that only z/OS needs, each a line of KEYWORD=value; of a CA, its members' floors. */
    const char *operands;
};

enum { RECON_KEY_SIZE = 2 * NAME_LENGTH + 1 + 8 };

struct recon_key recon_key(enum recon_kind kind, const char *database, const char *name);

/* Takes the key of the next of a group's members, which is a database or a data set. */
bool next_member(const char **members, struct recon_key *key);

/* The DSN of the first file of an image copy that is not marked invalid, or NULL. */
const char *recon_valid_path(const struct recon_record *copy);

/* The stored form is a length of 4 bytes, the key, and a tag and a value for each field in use. */
void recon_encode_key(const struct recon_key *key, uint8_t to[RECON_KEY_SIZE]);
void recon_encode_record(const struct recon_record *record, struct buffer *to);

/* The texts point into the stored form. False if that is malformed. */
bool recon_decode_record(const uint8_t *stored, struct recon_record *record);

#endif
