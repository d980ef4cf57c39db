/* The tables of a database, as the options that imsexport and imsimport share describe them. */
#ifndef TABLE_TABLES_H
#define TABLE_TABLES_H

#include "base/sink.h"
#include "dd/table.h"
#include "io/publish.h"
#include "table/table.h"

enum table_format { FORMAT_CSV, FORMAT_JSONL, FORMAT_SQL };

/* What the user asks for, and the means to read the files that it names. */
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

/* All of it lives in the arena of the DDs. */
struct tables {
    struct table_options options;
    const struct dbd *dbd;
    enum machine machine;
    struct charset_cache charsets;
    struct table *by_code[MAX_SEGMENT_TYPES + 1];
};

/* From the options, else from what an export left in `directory`, which may be NULL. `present` is
 * the code page that the database has, or empty. */
bool table_settings_read(const struct table_options *options, const struct dbd *dbd,
                         const char *directory, const char *present,
                         struct table_settings *settings, struct error *err);

/* Leaves them in the directory, unless they are what an import would assume. */
bool table_settings_write(struct dd_table *dds, const struct dbd *dbd, const char *directory,
                          const struct table_settings *settings, struct publication *publication,
                          struct error *err);

bool tables_plan(struct tables *tables, const struct table_options *options, const struct dbd *dbd,
                 const struct table_settings *settings, struct error *err);

/* Fails with MSG_USAGE, in the words of an option. */
const struct table *tables_find(const struct tables *tables, const char *option, const char *name,
                                size_t length, struct error *err);

/* Whether a file's extension is that of a table which an import reads, and if so in which format.
 */
bool is_table_file(const char *name, enum table_format *format);

/* Whether a spreadsheet would take a text for a formula, once any apostrophes before it are gone.
 */
bool looks_like_formula(const char *text, size_t length);

#endif
