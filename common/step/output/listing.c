#include "step/output/listing.h"

#include "base/bytes.h"
#include "base/clock.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#define MOST_HELD (8 * MIB)
#define ERASE_LINE "\r\033[K"

static void write_standard_error(const char *text)
{
    struct error unused;
    struct file stream = file_standard(STANDARD_ERROR, "standard error");
    file_write_at(&stream, 0, text, strlen(text), &unused);
}

static void erase_progress(struct listing *listing)
{
    if (listing->shows_progress)
        write_standard_error(ERASE_LINE);
    listing->shows_progress = false;
}

void listing_to_standard(struct listing *listing, enum standard_stream stream, bool is_held)
{
    struct file errors = file_standard(STANDARD_ERROR, "standard error");
    struct file_status ours;
    struct file_status theirs;
    listing->file = file_standard(stream, "SYSPRINT");
    listing->is_held = is_held;
    listing->carries_errors = file_get_status(&listing->file, &ours) &&
                              file_get_status(&errors, &theirs) && same_file(&ours, &theirs);
}

void listing_to_file(struct listing *listing, const struct file *file)
{
    listing->file = file != NULL ? *file : (struct file){0};
    listing->carries_errors = false;
}

static void flush(struct listing *listing)
{
    struct buffer *pending = &listing->pending;
    erase_progress(listing);
    if (listing->file.is_open && !listing->failed)
        listing->failed = !buffer_check(pending, &listing->failure) ||
                          !file_write_at(&listing->file, listing->offset, pending->bytes,
                                         pending->length, &listing->failure);
    listing->offset += pending->length;
    buffer_truncate(pending, 0);
}

void listing_flush(struct listing *listing)
{
    if (!listing->is_held)
        flush(listing);
}

void listing_print(struct listing *listing, const char *format, ...)
{
    if (listing->is_held && listing->pending.length > MOST_HELD) {
        buffer_truncate(&listing->pending, 0);
        buffer_add_text(&listing->pending, "(--quiet has dropped the start of this listing)\n");
    }
    va_list arguments;
    va_start(arguments, format);
    buffer_print_list(&listing->pending, format, arguments);
    va_end(arguments);
    if (!listing->is_held && listing->pending.length >= 16 * KIB)
        flush(listing);
}

void listing_title(struct listing *listing, const char *title)
{
    if (title == NULL)
        return;
    for (const char *at = title; *at != '\0'; at++)
        listing_print(listing, "%c%s", *at, at[1] != '\0' ? " " : "\n\n");
}

void listing_message(struct listing *listing, const struct error *message)
{
    const char *label = message_label(message->id);
    char lines[sizeof *message + 64] = "";
    text_append(lines, sizeof lines, "%s %s\n", label, message->text);
    if (message->hint[0] != '\0')
        text_append(lines, sizeof lines, "%*s hint: %s\n", (int)strlen(label), "", message->hint);

    listing_print(listing, "%s", lines);
    listing_flush(listing);
    bool is_listed = listing->carries_errors && !listing->failed && !listing->pending.failed;
    if (message_severity(message->id) == SEVERITY_ERROR && !is_listed) {
        erase_progress(listing);
        write_standard_error(lines);
    }
}

void listing_alert(struct listing *listing, const struct error *message)
{
    char line[sizeof *message] = "";
    text_append(line, sizeof line, "%s %s\n", message_label(message->id), message->text);
    if (listing->is_held || !listing->carries_errors)
        write_standard_error(line);
}

void listing_progress(struct listing *listing, const char *activity, uint64_t done, uint64_t total)
{
    uint64_t now = clock_elapsed();
    if (listing->next_progress == 0) {
        struct file errors = file_standard(STANDARD_ERROR, "standard error");
        listing->next_progress =
            !listing->is_held && file_is_terminal(&errors) ? now + 1000 : UINT64_MAX;
    }
    if (now < listing->next_progress)
        return;
    char line[160] = "";
    if (total > 0)
        text_append(line, sizeof line, ERASE_LINE "%s: %" PRIu64 "%%", activity,
                    smaller(done * 100 / total, 100));
    else
        text_append(line, sizeof line, ERASE_LINE "%s: %" PRIu64 " so far", activity, done);
    write_standard_error(line);
    listing->shows_progress = true;
    listing->next_progress = now + 250;
}

bool listing_finish(struct listing *listing, bool all_is_well, struct error *err)
{
    if (listing->is_held && all_is_well)
        buffer_truncate(&listing->pending, 0);
    listing->is_held = false;
    flush(listing);
    if (listing->failed)
        *err = listing->failure;
    return !listing->failed;
}

void listing_free(struct listing *listing)
{
    buffer_free(&listing->pending);
}
