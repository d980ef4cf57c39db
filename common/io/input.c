#include "io/input.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "io/publish.h"

#include <stdlib.h>
#include <string.h>

/* Small enough to stay in the processor's cache between the read and the use. */
#define WINDOW_SIZE (INPUT_MAX_PEEK + 256 * KIB)

bool input_open(struct input *input, struct input_source *sources, size_t count, struct error *err)
{
    *input = (struct input){.sources = sources, .source_count = count};
    bool sized = true;
    for (size_t i = 0; i < count; i++) {
        const char *path = sources[i].path;
        struct file_status status = {0};
        if (path != NULL && !sources[i].is_settled &&
            !published_settle(path, sources[i].label, err))
            return false;
        if (path != NULL && !path_get_status(path, &status))
            return system_failure(err, "open", sources[i].label);
        sized = sized && status.is_regular;
        input->total_size = sized ? input->total_size + status.size : 0;
    }
    input->window = allocate_buffer(WINDOW_SIZE, err);
    input->next = input->window;
    return input->window != NULL;
}

static bool open_next_source(struct input *input, struct error *err)
{
    struct input_source *source = &input->sources[input->sources_opened++];
    source->start = input->position + input->available;
    if (source->path != NULL)
        return file_open(&input->file, source->path, FILE_READ, source->label, err);
    input->file = file_standard(STANDARD_INPUT, source->label);
    return true;
}

bool input_refill(struct input *input, size_t wanted, struct error *err)
{
    memmove(input->window, input->next, input->available);
    input->next = input->window;
    while (input->available < wanted) {
        if (!input->file.is_open && input->sources_opened == input->source_count)
            break;
        size_t length = 0;
        size_t goal = input->has_jumped ? larger(wanted, 4 * KIB) : WINDOW_SIZE;
        input->has_jumped = false;
        if ((!input->file.is_open && !open_next_source(input, err)) ||
            !file_read(&input->file, input->window + input->available, goal - input->available,
                       &length, err))
            return false;
        if (length == 0)
            file_close(&input->file);
        input->available += length;
    }
    return true;
}

bool input_seek(struct input *input, uint64_t position, struct error *err)
{
    if (position >= input->position && position - input->position <= input->available) {
        input_skip(input, position - input->position);
        return true;
    }
    input->available = 0;
    input->position = 0;
    input->sources_opened = 0;
    input->has_jumped = true;
    for (;;) {
        struct file_status status;
        file_close(&input->file);
        if (!open_next_source(input, err))
            return false;
        if (!file_get_status(&input->file, &status))
            return system_failure(err, "read", input->file.label);
        uint64_t offset = position - input->position;
        if (offset < status.size || input->sources_opened == input->source_count) {
            input->position = position;
            return file_seek(&input->file, offset, err);
        }
        input->position += status.size;
    }
}

const char *input_locate(const struct input *input, uint64_t *position)
{
    size_t index = larger(input->sources_opened, 1) - 1;
    while (index > 0 && input->sources[index].start > *position)
        index--;
    *position -= input->sources[index].start;
    return input->sources[index].label;
}

void input_close(struct input *input)
{
    file_close(&input->file);
    free(input->window);
    *input = (struct input){0};
}
