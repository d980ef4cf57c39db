/* One or more sequential files or pipes, read as one stream through a window. */
#ifndef IO_INPUT_H
#define IO_INPUT_H

#include "io/file.h"

enum { INPUT_MAX_PEEK = 128 * 1024 };

struct input_source {
    const char *path; /* NULL for standard input */
    const char *label;
    bool is_settled; /* the caller wants the file as it is, and may itself be replacing it */
    uint64_t start;  /* its first byte's position in the stream, once it is reached */
};

/* A zeroed input may be closed. */
struct input {
    const uint8_t *next;
    size_t available;
    uint8_t *window;
    uint64_t position; /* of `next` in the stream */
    struct input_source *sources;
    size_t source_count;
    size_t sources_opened;
    struct file file;
    uint64_t total_size; /* 0 if a pipe leaves it unknown */
    bool has_jumped;     /* the next read is a short one, since another jump may follow */
};

/* The sources stay the caller's. Fails at once if one of them is missing. */
bool input_open(struct input *input, struct input_source *sources, size_t count, struct error *err);
bool input_refill(struct input *input, size_t wanted, struct error *err);

/* Makes `wanted` bytes available at `next`, or all that are left. Earlier pointers lapse. */
static inline bool input_peek(struct input *input, size_t wanted, struct error *err)
{
    return input->available >= wanted || input_refill(input, wanted, err);
}

static inline void input_skip(struct input *input, size_t length)
{
    input->next += length;
    input->available -= length;
    input->position += length;
}

/* Goes to any position up to the end. Only for an input whose total size is known. */
bool input_seek(struct input *input, uint64_t position, struct error *err);

/* Returns the label of the file that holds a position, and makes the position relative to it. */
const char *input_locate(const struct input *input, uint64_t *position);
void input_close(struct input *input);

#endif
