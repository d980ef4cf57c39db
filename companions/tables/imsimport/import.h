/* The state of an import, and the sort records that pass from gather.c to assemble.c. */
#ifndef IMSIMPORT_IMPORT_H
#define IMSIMPORT_IMPORT_H

#include "sort/sort.h"
#include "table/row.h"
#include "table/tables.h"

struct table_file {
    const char *path; /* NULL if the directory has none for the segment type */
    enum table_format format;
    /*
     * Where the first key column is in a row, counted from 1, and where the first one is that is
     * not inherited. They serve only for messages.
     */
    uint32_t key_place;
    uint32_t own_key_place;
    uint64_t rows;
};

struct import {
    struct step *step;
    const char *directory;
    struct table_settings settings;
    struct tables tables;
    struct table_file files[MAX_SEGMENT_TYPES + 1]; /* by code */
    struct sort *sort;
    uint64_t faults;
};

/*
 * A sort record's key is the row's path. For each level from the root down, the path has the
 * segment code, the key, and the occurrence number if the type has one. The record's data has the
 * row's line number, what the unload needs for the prefix, and the segment, at the offsets below.
 */
enum { OCCURRENCE_SIZE = 6, LONGEST_PATH = MAX_LEVELS * (1 + MAX_KEY_LENGTH + OCCURRENCE_SIZE) };
enum {
    SORTED_CODE = 0,
    SORTED_LINE = 1,
    SORTED_DELETE_BYTE = 7,
    SORTED_SUBSETS = 8,
    SORTED_STAMP = 9,
    SORTED_SEGMENT = 17
};

/* Counts a faulty row, and lists the first few. */
void import_note_fault(struct import *import, const struct error *fault);

/* gather.c: finds the files, and sorts their rows. */
bool import_find_files(struct import *import, struct error *err);
bool import_gather(struct import *import, size_t code, struct error *err);

/* assemble.c: checks the hierarchy, and writes it as an unload. */
bool import_assemble(struct import *import, const struct file *file, struct error *err);

#endif
