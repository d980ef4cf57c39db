/*
 * A record of RECON. All kinds share one structure, and leave at zero what they do not use. Some
 * kinds give a member another meaning than its name suggests; enum recon_kind says which.
 */
#ifndef RECON_RECORD_H
#define RECON_RECORD_H

#include "base/buffer.h"
#include "base/capacities.h"
#include "dataset/log.h"
#include "store/header.h"

/* RECON stores these numbers. Each comment starts with the database and the name in the key. */
enum recon_kind {
    RECON_HEADER = 1, /* neither */
    /* DBD or partition, no name. See FLAG_PARTITIONED and FLAG_PARTITION. */
    RECON_DATABASE = 2,

    /* DBD, DDN: a data set or an area, and its history. */
    RECON_DATA_SET = 3,
    RECON_COPY = 4,
    RECON_AVAILABLE_COPY = 5, /* from INIT.IC, or freed for REUSE */
    RECON_USER_COPY = 6,
    RECON_REORGANIZATION = 7,
    RECON_RECOVERY = 8,
    RECON_ALLOCATION = 9, /* the data set is changed in the log whose event is `link` */

    /* No database, GRPNAME. */
    RECON_GROUP = 10,
    RECON_ACCUMULATION_GROUP = 11,
    RECON_ACCUMULATION = 12, /* has all ALLOC events up to `link`, and commits up to `end_time` */

    /* Neither. `members` is the PSB, and `end_time` is 0 while the log is open. */
    RECON_LOG = 13,
    /* DBD, AREA: an ADS, whose ADDN is `members`. */
    RECON_AREA_COPY = 14,
    /*
     * Master, PART. `size` is the id, `path` the DSNPREFX, `members` the high key in hexadecimal,
     * `link` the reorganization number, and `time` when the key range last changed.
     */
    RECON_PARTITION = 15,

    RECON_FORMER_PARTITION = 16, /* master, PART; see recon/former.h */
    RECON_LAST_SEEN = 17,        /* DBD, DDN; see recon/lineage.h */
    RECON_FORK = 18,             /* a unit; see recon/lineage.h */
    RECON_UNLOAD = 19,           /* a unit; see recon/unloads.c */
    RECON_SETBACK = 20,          /* master, PART; see recon/setbacks.c */
    RECON_MATCH = 21,            /* two masters; see recon/setbacks.c */
    RECON_OLD_UNLOADS = 22,      /* DBD or master, no name; see recon/unloads.c */
};

/*
 * RECON stores these values. A flag whose comment names no kind of record is for the kind before
 * it.
 */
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
    FLAG_SHARES_FILE = 1 << 11, /* a copy shares its file with others, so it is never pruned */
    FLAG_FAST_PATH = 1 << 16,   /* a DEDB, and each of its areas */
    FLAG_UNAVAILABLE = 1 << 17, /* an ADS */
    FLAG_MISSED = 1 << 18,      /* an ADS lacks updates, and is unavailable until it is recreated */
    FLAG_PARTITIONED = 1 << 19, /* a HALDB's master, whose `size` is the last id given */
    FLAG_PARTITION = 1 << 20,   /* a partition's RECON_DATABASE, whose `members` is the master */
    FLAG_INIT_NEEDED = 1 << 21, /* a RECON_PARTITION */
    FLAG_DISABLED = 1 << 22,
    FLAG_RUN_OPEN = 1 << 23, /* a RECON_LAST_SEEN: the run on line `file` may have gone on */
    FLAG_LINE_END = 1 << 24, /* no commit has ever followed its content on the same line */
    FLAG_NOTIFIED = 1 << 25, /* NOTIFY has since reported a copy, perhaps of a later state */
    FLAG_EMPTIED = 1 << 26,  /* a RECON_FORK: its line began empty; an unload had `content` */
    FLAG_MOVED = 1 << 27,    /* a RECON_FORK: `content` went into other partitions or areas */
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
    /* A text that is read from the catalog is never NULL. In a record to be put, NULL means "". */
    const char *path; /* a DSN, as recon_path takes it */
    const char *second_path;
    /* A group's members as words DBD.DDN or DBD (see next_member), or a data set's CA group. */
    const char *members;
    /*
     * Lines of KEYWORD=value: the operands that have no member of their own, most of which only
     * z/OS needs. An accumulation has its members' floors here (see recovery_add_floor).
     */
    const char *operands;
};

enum { RECON_KEY_SIZE = 2 * NAME_LENGTH + 1 + 8 };

struct recon_key recon_key(enum recon_kind kind, const char *database, const char *name);

/*
 * Parses the next word of a list of members, as the key of a database or a data set, and advances
 * the list. Returns false at its end.
 */
bool next_member(const char **members, struct recon_key *key);

/* The DSN of the first file of an image copy that is not marked invalid, or NULL. */
const char *recon_valid_path(const struct recon_record *copy);

/* The stored form is a length of 4 bytes, the key, and a tag and a value for each field in use. */
void recon_encode_key(const struct recon_key *key, uint8_t to[RECON_KEY_SIZE]);
void recon_encode_record(const struct recon_record *record, struct buffer *to);

/* The texts point into the stored form. False if that is malformed. */
bool recon_decode_record(const uint8_t *stored, struct recon_record *record);

#endif
