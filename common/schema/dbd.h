/*
 * A compiled database description (DBD), and the main header of schema/.
 *
 * schema/ turns definitions into structures. There is no load library: source is compiled whenever
 * a step needs it.
 *
 * - continuation.h and macro.h read assembler source as statements.
 * - dbd_compile.h and psb_compile.h compile those into this header's struct dbd and psb.h's struct
 *   psb. library.h finds a source by name in the IMS DD.
 * - related.h checks that two DBDs agree, relations.h lists a database's logical relationships and
 *   secondary indexes, and view.h resolves a PCB against its DBDs.
 * - item.h is a segment's layout, made from the DBD's fields or by copybook.h.
 * - segment.h is one occurrence of a segment type. key_path.h, trail.h and refit.h work on those.
 * - caption.h and drawing.h describe a hierarchy to the user.
 *
 * A DBD lives in the step's arena, and the compiler hands it out only if its source had no errors.
 * Its segment types are in hierarchic order, so a parent's code is lower than its children's. A
 * virtual logical child is in `segments` but has the code 0 and is not in `by_code`, because
 * nothing is stored for it. Other databases are referred to by name only, so a DBD compiles without
 * them.
 */
#ifndef SCHEMA_DBD_H
#define SCHEMA_DBD_H

#include "base/capacities.h"
#include "schema/field.h"

/* In the order of ACCESS_WORDS. Data set headers store these numbers, so they must not change. */
enum access {
    ACCESS_HDAM,
    ACCESS_HIDAM,
    ACCESS_HISAM,
    ACCESS_SHISAM,
    ACCESS_INDEX,
    ACCESS_LOGICAL,
    ACCESS_PHDAM,
    ACCESS_PHIDAM,
    ACCESS_PSINDEX,
    ACCESS_DEDB,
    ACCESS_MSDB,
    ACCESS_HSAM,
    ACCESS_SHSAM,
    ACCESS_GSAM,
};

#define ACCESS_WORDS \
    "HDAM HIDAM HISAM SHISAM INDEX LOGICAL PHDAM PHIDAM PSINDEX DEDB MSDB HSAM SHSAM GSAM"

enum twin_pointers {
    TWINS_FORWARD,
    TWINS_BOTH,
    TWINS_NONE,
    TWINS_HIERARCHIC,
    TWINS_HIERARCHIC_BOTH
};
enum logical_twin_pointers { LOGICAL_TWINS_NONE, LOGICAL_TWINS_FORWARD, LOGICAL_TWINS_BOTH };
enum insert_position { INSERT_LAST, INSERT_FIRST, INSERT_HERE };

/* LCHILD POINTER= */
enum lchild_pointer { LCHILD_NONE, LCHILD_SINGLE, LCHILD_DOUBLE, LCHILD_INDEX, LCHILD_SYMBOLIC };

enum lchild_role {
    LCHILD_LOGICAL_CHILD,
    LCHILD_PRIMARY_INDEX,
    LCHILD_SECONDARY_INDEX,
    LCHILD_INDEX_TARGET, /* in an index's own DBD */
};

/* A segment type, perhaps in another database. */
struct segment_reference {
    char segment[NAME_SIZE]; /* empty if there is none */
    char database[NAME_SIZE];
    struct place place;
};

/* One byte, coded as a number or as a character whose value depends on the code page. */
struct byte_term {
    bool is_given;
    uint8_t value;
    const char *character; /* NULL if `value` holds it */
};

enum { MAX_XDFLD_FIELDS = 5 };

struct field_list {
    size_t count;
    char names[MAX_XDFLD_FIELDS][NAME_SIZE];
    const struct dbd_field *fields[MAX_XDFLD_FIELDS];
    uint32_t length;
};

struct dbd_xdfld {
    char name[NAME_SIZE];
    const char *external_name;
    char source_name[NAME_SIZE];
    const struct dbd_segment *source;
    struct field_list search;
    struct field_list subsequence;
    struct field_list duplicate_data;
    struct byte_term constant;
    struct byte_term null_value;
    char sparse_exit[NAME_SIZE];
    struct place place;
};

struct dbd_lchild {
    struct dbd_lchild *next;
    enum lchild_role role;
    struct segment_reference child;
    enum lchild_pointer pointer;
    char pair[NAME_SIZE];
    char indexed_field[NAME_SIZE];
    enum insert_position position; /* among logical twins */
    uint32_t root_key_size;
    struct dbd_xdfld *xdfld;
};

/* One entry of EXIT=. */
struct capture_exit {
    struct capture_exit *next;
    char name[NAME_SIZE]; /* "*" if changes are only logged */
    const char *options;  /* as coded */
};

struct dbd_segment {
    char name[NAME_SIZE];
    uint8_t ebcdic_name[NAME_LENGTH]; /* as IBM's files have it */
    const char *external_name;
    uint8_t code; /* from 1 in hierarchic order; 0 for a virtual logical child */
    uint8_t level;
    uint8_t group; /* data set group, from 0 */
    const struct dbd_segment *parent;

    uint32_t max_length;
    uint32_t min_length;
    bool is_variable;
    const struct dbd_field *key; /* the first sequence field, or NULL */

    enum twin_pointers twins;
    bool parent_points_to_last;
    char rules[4]; /* insert, delete and replace: P, L, V or B */
    enum insert_position position;

    struct segment_reference logical_parent;
    bool stores_parent_key;        /* PHYSICAL rather than VIRTUAL */
    bool points_to_logical_parent; /* LPARNT */
    enum logical_twin_pointers logical_twins;
    bool is_paired;
    bool has_counter;
    /* SOURCE=, of a virtual logical child or of a segment in a logical DBD. */
    struct segment_reference sources[2];
    bool source_is_key_only[2];

    bool is_sequential_dependent;
    uint32_t subset_pointers;
    char compression_exit[NAME_SIZE];
    const char *encoding;
    const char *remarks;

    struct dbd_field *fields;
    struct field_map *maps;
    struct field_case *cases;
    struct dbd_lchild *lchildren;
    struct capture_exit *exits;
    struct place place;
};

/* A DATASET or an AREA. Numbers are 0 where they were not coded. */
struct dbd_data_set {
    char label[NAME_SIZE];
    char dd[NAME_SIZE];
    char second_dd[NAME_SIZE]; /* OVFLW or DD2 */
    uint32_t sizes[2];
    uint32_t blocks[2];
    uint32_t records[2];
    char record_format[NAME_SIZE];
    uint32_t free_block_interval; /* FRSPC */
    uint32_t free_percent;
    uint32_t unit_of_work[2];
    uint32_t root[2];
    struct place place;
};

/* RMNAME= */
struct dbd_randomizer {
    char name[NAME_SIZE];
    uint32_t anchors_per_block;
    uint32_t blocks;     /* 0 if not coded */
    uint32_t byte_limit; /* 0 if not coded */
    bool is_two_stage;
};

enum { MAX_SHARED_INDEXES = 16 };

/*
 * The root keys of a HALDB partition: above `low`, and not above `high`. Both are padded with
 * X'FF'. The first partition has no lower bound.
 */
struct key_range {
    /*
     * If a partition selection exit assigns the keys instead, this is a digest of the definitions
     * that the exit is given. Otherwise it is 0.
     */
    uint32_t selection;
    uint16_t id;
    uint16_t reorganization; /* the number of its latest load */
    /* A boolean. It has 16 bits so that the struct has no padding and can be compared by memcmp. */
    uint16_t has_low;
    uint8_t low[MAX_KEY_LENGTH];
    uint8_t high[MAX_KEY_LENGTH];
};

struct dbd {
    char name[NAME_SIZE];
    /* `master` and `range` are set only in the DBD of one partition: see recon/partitions.h. */
    char master[NAME_SIZE];
    const struct key_range *range;
    char aliases[MAX_SHARED_INDEXES - 1][NAME_SIZE]; /* of a shared secondary index */
    size_t alias_count;
    enum access access;
    const char *access_method; /* VSAM, OSAM...; NULL if not coded */
    struct dbd_randomizer randomizer;
    char partition_exit[NAME_SIZE];
    const char *encoding;
    const char *version;
    uint32_t version_number; /* DBVER */
    const char *remarks;
    struct capture_exit *exits;

    struct dbd_data_set *data_sets;
    size_t data_set_count;
    size_t group_count;

    struct dbd_segment *segments[MAX_SEGMENT_TYPES]; /* as coded, virtual ones too */
    size_t segment_count;
    const struct dbd_segment *by_code[MAX_SEGMENT_TYPES + 1]; /* the root is 1 */
    size_t code_count;
    size_t field_count;
    struct place place;
};

const char *access_name(enum access access);
/* Whether segments have IMS's direct pointers: HDAM, HIDAM and their partitioned forms. */
bool access_is_direct(enum access access);
bool access_is_partitioned(enum access access);
bool access_is_index(enum access access);

/* HDAM and PHDAM. */
bool access_is_hashed(enum access access);

/*
 * Whether the DBD describes a whole HALDB, rather than one partition or another kind of database.
 */
bool dbd_is_master(const struct dbd *dbd);

bool dbd_has_name(const struct dbd *dbd, const char *name);
const struct dbd_segment *dbd_find_segment(const struct dbd *dbd, const char *name);
/*
 * A shared index has a name and a segment type for each index in it. Returns the type for `name`.
 */
const struct dbd_segment *dbd_index_segment(const struct dbd *dbd, const char *name);

/* The LCHILD that names a HIDAM database's index, or NULL. */
const struct dbd_lchild *dbd_primary_index(const struct dbd *dbd);

/* Finds a field by its external name, or else by its name. NULL if there is none. */
const struct dbd_field *segment_find_field(const struct dbd_segment *segment, const char *name);
bool segment_is_logical_child(const struct dbd_segment *segment);
bool segment_is_logical_parent(const struct dbd_segment *segment);
/* Whether `ancestor` is the segment itself or above it. */
bool segment_is_under(const struct dbd_segment *segment, const struct dbd_segment *ancestor);
uint32_t segment_key_length(const struct dbd_segment *segment);
uint32_t segment_concatenated_key_length(const struct dbd_segment *segment);
/* The size that the prefix has in IMS, for IBM's statistics. Ours is in store/hd/layout.h. */
uint32_t segment_ims_prefix_size(const struct dbd *dbd, const struct dbd_segment *segment);

#endif
