/* A text file of any size and any usual encoding, as a window of UTF-8. */
#ifndef IMSIMPORT_TEXT_FILE_H
#define IMSIMPORT_TEXT_FILE_H

#include "io/input.h"
#include "step/step.h"
#include "text/encoding.h"

/* A zeroed one may be closed. */
struct text_file {
    const char *label;
    struct input_source source;
    struct input input;
    enum text_encoding encoding;
    bool is_undecided; /* all has been ASCII so far, so it may yet prove not to be UTF-8 */
    char *window;
    char *next;
    char *end;     /* a line feed stands here, so that a scan needs no other bound */
    bool is_whole; /* the window reaches the end of the file */
    uint64_t line; /* of `next` */
};

bool text_file_open(struct text_file *file, struct step *step, const char *path, struct error *err);

/*
 * Moves the unread text to the window's start, and reads more. Pointers into the window become
 * invalid.
 */
bool text_file_fill(struct text_file *file, struct error *err);

void text_file_close(struct text_file *file);

#endif
