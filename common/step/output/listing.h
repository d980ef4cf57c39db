/* SYSPRINT and the progress line: the only printing that a program does. */
#ifndef STEP_OUTPUT_LISTING_H
#define STEP_OUTPUT_LISTING_H

#include "io/file.h"

/* A zeroed listing goes nowhere, but its errors still reach standard error. */
struct listing {
    struct file file;
    uint64_t offset;
    bool carries_errors; /* standard error is the same file, so errors are not repeated */
    bool is_held;        /* --quiet: nothing is written until the return code is known */
    struct buffer pending;
    bool failed;
    struct error failure;
    uint64_t next_progress; /* on clock_elapsed; 0 before the first call, UINT64_MAX for never */
    bool shows_progress;
};

void listing_to_standard(struct listing *listing, enum standard_stream stream, bool is_held);
/* The file stays the caller's; NULL discards the listing. */
void listing_to_file(struct listing *listing, const struct file *file);

/* A failure to write is kept for listing_finish, and does not stop the work. */
void listing_print(struct listing *listing, const char *format, ...) PRINTF_LIKE(2, 3);
/* Prints the title letter-spaced, as IBM's reports do. NULL prints nothing. */
void listing_title(struct listing *listing, const char *title);
/* Lists a message. An error also goes to standard error, unless the listing does. */
void listing_message(struct listing *listing, const struct error *message);

/* Copies a message that was just listed to standard error, unless it is sure to be seen there. */
void listing_alert(struct listing *listing, const struct error *message);

/* Shows a line on a terminal once the work has taken a second. `total` is 0 if unknown. */
void listing_progress(struct listing *listing, const char *activity, uint64_t done, uint64_t total);

/* Writes what is pending, unless it is held. */
void listing_flush(struct listing *listing);

/* Writes what is pending, unless it was held and all went well. */
bool listing_finish(struct listing *listing, bool all_is_well, struct error *err);
void listing_free(struct listing *listing);

#endif
