/* The tables of a database, as the options that imsexport and imsimport share describe them. */
#ifndef TABLE_TABLES_H
#define TABLE_TABLES_H

#include "base/sink.h"
#include "dd/table.h"
#include "io/publish.h"
#include "table/table.h"

enum table_format { FORMAT_CSV, FORMAT_JSONL, FORMAT_SQL };

/* The user's options, and what is needed to read the files that they name. */
struct table_options {
    struct dd_table *dds;
    const struct sink *sink;
    struct codepage_options codepages;
    const char *machine; /* or NULL */
    bool has_raw_text;
    const char *const *copybooks; /* each as SEGMENT=path */
    size_t copybook_count;
};

/* What a directory of tables was written with. */
struct table_settings {
    char codepage[CODEPAGE_NAME_SIZE];
    enum machine machine;
    bool has_raw_text;
};

/* The tables of one database. Their memory is in the arena of options.dds. */
struct tables {
    struct table_options options;
    const struct dbd *dbd;
    enum machine machine;
    struct charset_cache charsets;
    struct table *by_code[MAX_SEGMENT_TYPES + 1];
};

/*
 * Takes each setting from the options, or else from the file export.options that an export left in
 * `directory`, which may be NULL. `present` is the code page that the database has, or is empty.
 */
bool table_settings_read(const struct table_options *options, const struct dbd *dbd,
                         const char *directory, const char *present,
                         struct table_settings *settings, struct error *err);

/* Writes export.options, unless the settings are an import's defaults and the file is absent. */
bool table_settings_write(struct dd_table *dds, const struct dbd *dbd, const char *directory,
                          const struct table_settings *settings, struct publication *publication,
                          struct error *err);

/* Builds the table of each segment type, from its copybook if it has one, or else from the DBD. */
bool tables_plan(struct tables *tables, const struct table_options *options, const struct dbd *dbd,
                 const struct table_settings *settings, struct error *err);

/* Finds a table by its segment's name. Fails with MSG_USAGE and a message that names `option`. */
const struct table *tables_find(const struct tables *tables, const char *option, const char *name,
                                size_t length, struct error *err);

/* Whether a file has the extension of a table that an import reads. Also sets `format`. */
bool is_table_file(const char *name, enum table_format *format);

/* Whether a spreadsheet would take the text for a formula, ignoring any leading apostrophes. */
bool looks_like_formula(const char *text, size_t length);

#endif
