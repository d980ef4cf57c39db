#include "text_file.h"

#include "base/text.h"
#include "dd/claim.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_ROW (8 * MIB)
#define WINDOW_SIZE (LONGEST_ROW + 4 * INPUT_MAX_PEEK)

enum { NEXT_LINE = 0x85 };

static bool is_ascii(const uint8_t *bytes, size_t length)
{
    uint64_t all = 0;
    size_t at = 0;
    for (uint64_t word = 0; at + sizeof word <= length; at += sizeof word, all |= word)
        memcpy(&word, bytes + at, sizeof word);
    while (at < length)
        all |= bytes[at++];
    return (all & UINT64_C(0x8080808080808080)) == 0;
}

/*
 * Whether the bytes are the UTF-8 of a Western letter or punctuation mark. Real text in
 * Windows-1252 is very unlikely to have such a sequence, so it shows a file of mixed encodings.
 */
static bool is_stray_utf8(const uint8_t *bytes, size_t length)
{
    uint32_t character = 0;
    return (bytes[0] == 0xC2 || bytes[0] == 0xC3 || bytes[0] == 0xE2) &&
           utf8_decode((const char *)bytes, length, &character) > 0;
}

static bool refuse_mixture(const struct text_file *file, struct error *err)
{
    uint64_t line = file->line;
    for (const char *at = file->next; at < file->end; at++)
        line += *at == '\n';
    return fail(err, MSG_TABLE_FAULTY,
                "%s, line %" PRIu64
                ": this line has UTF-8, but other text in the file is not UTF-8" HINT
                "save the whole file in one encoding",
                file->label, line);
}

static bool convert(struct text_file *file, size_t length, bool is_last, struct error *err)
{
    const uint8_t *bytes = file->input.next;
    size_t at = 0;
    while (at < length && (is_last || at + UTF8_MAX_LENGTH <= length)) {
        uint32_t character = 0;
        if (file->encoding == ENCODING_LATIN1 && is_stray_utf8(bytes + at, length - at))
            return refuse_mixture(file, err);
        at += encoding_next(file->encoding, bytes + at, length - at, &character);

        file->end += utf8_encode(
            file->encoding == ENCODING_EBCDIC && character == NEXT_LINE ? '\n' : character,
            file->end);
    }
    input_skip(&file->input, smaller(at, length));
    return true;
}

bool text_file_fill(struct text_file *file, struct error *err)
{
    size_t kept = (size_t)(file->end - file->next);
    if (kept > LONGEST_ROW)
        return fail(err, MSG_TABLE_FAULTY,
                    "%s, line %" PRIu64 ": the row is longer than %zu MiB" HINT
                    "look for a quote that is never closed",
                    file->label, file->line, LONGEST_ROW / MIB);
    if (!input_peek(&file->input, INPUT_MAX_PEEK, err))
        return false;
    size_t length = smaller(file->input.available, INPUT_MAX_PEEK);
    file->next = memmove(file->window, file->next, kept);
    file->end = file->next + kept;
    file->is_whole = length < INPUT_MAX_PEEK;
    if (file->is_undecided && !is_ascii(file->input.next, length)) {
        file->is_undecided = false;
        file->encoding =
            encoding_starts_utf8(file->input.next, length) ? ENCODING_UTF8 : ENCODING_LATIN1;
    }
    if (file->encoding == ENCODING_UTF8) {
        file->end = mempcpy(file->end, file->input.next, length);
        input_skip(&file->input, length);
    } else if (!convert(file, length, file->is_whole, err)) {
        return false;
    }
    *file->end = '\n';
    return true;
}

bool text_file_open(struct text_file *file, struct step *step, const char *path, struct error *err)
{
    static const char mark[] = "\xEF\xBB\xBF";
    *file = (struct text_file){.label = path, .source = {.path = path, .label = path}, .line = 1};
    if (!claim_path(&step->dds, path, path, CLAIM_INPUT, err) ||
        !input_open(&file->input, &file->source, 1, err) ||
        !input_peek(&file->input, INPUT_MAX_PEEK, err))
        return false;
    size_t length = smaller(file->input.available, INPUT_MAX_PEEK);
    if (length >= 4 && memcmp(file->input.next, "PK\3\4", 4) == 0)
        return fail(err, MSG_TABLE_FAULTY,
                    "%s is a workbook or another zip file, not text" HINT "save the sheet as CSV",
                    path);
    file->encoding = encoding_recognize(file->input.next, length);
    file->is_undecided = file->encoding == ENCODING_UTF8;
    file->next = file->end = file->window = allocate_buffer(WINDOW_SIZE, err);
    if (file->window == NULL || !text_file_fill(file, err))
        return false;
    if (file->end - file->next >= 3 && memcmp(file->next, mark, 3) == 0)
        file->next += 3;
    return true;
}

void text_file_close(struct text_file *file)
{
    input_close(&file->input);
    free(file->window);
    file->window = NULL;
}
