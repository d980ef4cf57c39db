/* Writes a record to the listing, and the same fields to the --json file. */
#ifndef DSPURX00_SHOW_H
#define DSPURX00_SHOW_H

#include "command.h"

struct sheet {
    const struct session *session;
    struct listing *listing;
    struct json *json; /* NULL unless it is wanted */
    size_t column;
    uint64_t record_count;
};

struct sheet sheet_open(const struct session *session);

void show_begin(struct sheet *sheet, const char *title);
void show_end(struct sheet *sheet);

/* Fields share a line until this is called, or it is full. */
void show_break(struct sheet *sheet);

/* In JSON the key is the label in lower case, with _ for all but letters and digits. */
void show_text(struct sheet *sheet, const char *label, const char *text);
void show_number(struct sheet *sheet, const char *label, uint64_t number);
/* The DBD of a key, and its DDN or AREA. */
void show_owner(struct sheet *sheet, const struct recon_key *key);

/* Shows nothing for 0. */
void show_time(struct sheet *sheet, const char *label, uint64_t time);
void show_on_off(struct sheet *sheet, const char *label, bool is_on);
void show_yes_no(struct sheet *sheet, const char *label, bool is_so);
/* As REUSE or NOREUSE. */
void show_word(struct sheet *sheet, const char *word, bool is_so);
void show_kept(struct sheet *sheet, const struct recon_record *record,
               const struct operand_spec *specs);

/* A table, which in JSON is an array of objects. */
struct column {
    const char *label;
    const char *key;
};
struct table {
    const char *key;
    size_t width;
    struct column columns[4];
};
void show_table(struct sheet *sheet, const struct table *table);
void show_row(struct sheet *sheet, const struct table *table, const char *const *cells);
void show_table_end(struct sheet *sheet);

#endif
