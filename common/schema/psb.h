/* A compiled program specification, as it is coded. schema/view.h relates it to the DBDs. */
#ifndef SCHEMA_PSB_H
#define SCHEMA_PSB_H

#include "text/cards.h"

/* The letters of PROCOPT. A gives G, I, R and D; R and D each give G. */
enum processing_option {
    PROCESS_GET = 1 << 0,
    PROCESS_INSERT = 1 << 1,
    PROCESS_REPLACE = 1 << 2,
    PROCESS_DELETE = 1 << 3,
    PROCESS_PATH = 1 << 4,
    PROCESS_LOAD = 1 << 5,
    PROCESS_KEY_ONLY = 1 << 6,
    PROCESS_UPDATE = PROCESS_INSERT | PROCESS_REPLACE | PROCESS_DELETE,
};

struct psb_field {
    struct psb_field *next;
    char name[NAME_SIZE];
    uint32_t offset; /* in the I/O area, from 0 */
    bool may_be_replaced;
    struct place place;
};

enum { MAX_SUBSET_POINTERS = 8 };

struct psb_segment {
    struct psb_segment *next; /* as coded, which is hierarchic order */
    char name[NAME_SIZE];
    char parent[NAME_SIZE]; /* empty for the root */
    unsigned options;       /* its own PROCOPT, else the PCB's */
    const char *indices;    /* INDICES=, blank-separated; never NULL */
    uint8_t subset_reads;   /* SSPTR=: bit n - 1 for each pointer n that it is sensitive to */
    uint8_t subset_updates;
    struct psb_field *fields; /* NULL without SENFLD */
    struct place place;
};

enum pcb_type { PCB_DATABASE, PCB_GSAM, PCB_ALTERNATE };

struct psb_pcb {
    enum pcb_type type;
    char name[NAME_SIZE]; /* PCBNAME or the label; may be empty */
    char database[NAME_SIZE];
    char option_letters[5];
    unsigned options;
    uint32_t key_length;
    char sequence[NAME_SIZE];    /* PROCSEQ, or empty */
    bool has_multiple_positions; /* POS=M */
    bool is_listed;              /* LIST=YES */
    struct psb_segment *segments;
    size_t segment_count;
    struct place place;
};

struct psb {
    char name[NAME_SIZE];
    const char *language; /* LANG= in upper case; never NULL */
    bool is_compatible;   /* CMPAT=YES */
    struct psb_pcb *pcbs;
    size_t pcb_count;
    struct place place;
};

#endif
