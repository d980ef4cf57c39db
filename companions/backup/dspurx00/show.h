/* Writes a record to the listing, and the same fields to the --json file. */
#ifndef DSPURX00_SHOW_H
#define DSPURX00_SHOW_H

#include "command.h"

struct record_printer {
    const struct session *session;
    struct listing *listing;
    struct json *json; /* NULL unless it is wanted */
    size_t column;
    uint64_t record_count;
};

struct record_printer printer_open(const struct session *session);

void show_begin(struct record_printer *printer, const char *title);
void show_end(struct record_printer *printer);

/* Ends the line. Otherwise fields share a line until it is full. */
void show_break(struct record_printer *printer);

/* In JSON the key is the label in lower case, with _ for all but letters and digits. */
void show_text(struct record_printer *printer, const char *label, const char *text);
void show_number(struct record_printer *printer, const char *label, uint64_t number);
/* The DBD of a key, and its DDN or AREA. */
void show_owner(struct record_printer *printer, const struct recon_key *key);

/* Shows nothing if the time is 0. */
void show_time(struct record_printer *printer, const char *label, uint64_t time);
void show_on_off(struct record_printer *printer, const char *label, bool is_on);
void show_yes_no(struct record_printer *printer, const char *label, bool is_so);
/* Shows the word, or the word with NO before it, as in REUSE and NOREUSE. */
void show_word(struct record_printer *printer, const char *word, bool is_so);
/* Shows the record's kept operands (command.h) that are among `specs`, or their defaults. */
void show_kept(struct record_printer *printer, const struct recon_record *record,
               const struct operand_spec *specs);

/* A table, which in JSON is an array of objects. */
struct printed_column {
    const char *label;
    const char *key;
};
struct printed_table {
    const char *key;
    size_t width;
    struct printed_column columns[4];
};
void show_table(struct record_printer *printer, const struct printed_table *table);
void show_row(struct record_printer *printer, const struct printed_table *table,
              const char *const *cells);
void show_table_end(struct record_printer *printer);

#endif
