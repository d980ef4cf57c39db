#include "schema/cobol_clauses.h"

#include "base/capacities.h"
#include "base/text.h"

#include <string.h>

#define CLAUSES                                                                                \
    "PIC PICTURE USAGE REDEFINES OCCURS SIGN LEADING TRAILING VALUE VALUES SYNC SYNCHRONIZED " \
    "JUST JUSTIFIED BLANK ASCENDING DESCENDING INDEXED DEPENDING GLOBAL EXTERNAL VOLATILE"

enum { LONGEST_NAME = 128 };

static const char *peek(const struct cobol_reader *reader)
{
    return reader->next < reader->end ? reader->next->text : ".";
}

static bool take(struct cobol_reader *reader, const char *words)
{
    bool is_there = reader->next < reader->end && text_find_word(words, peek(reader)) >= 0;
    reader->next += is_there;
    return is_there;
}

static bool starts_clause(const char *word)
{
    return text_find_word(". " CLAUSES, word) >= 0 || cobol_usage_of(word) != USAGE_UNSTATED;
}

static bool take_operand(struct cobol_reader *reader, const char **operand, struct error *err)
{
    const struct cobol_word *keyword = reader->next - 1;
    *operand = peek(reader);
    if (text_equal(*operand, "."))
        return fail_at(err, keyword->place, MSG_COPYBOOK_ERROR, "something must follow %s",
                       keyword->text);
    reader->next++;
    return true;
}

static bool take_count(struct cobol_reader *reader, uint32_t *count, struct error *err)
{
    const char *text = NULL;
    uint64_t number = 0;
    if (!take_operand(reader, &text, err))
        return false;
    if (!text_to_number(text, &number) || number > MAX_SEGMENT_LENGTH)
        return fail_at(err, reader->next[-1].place, MSG_COPYBOOK_ERROR,
                       "OCCURS takes a number up to %d, not '%.40s'", MAX_SEGMENT_LENGTH, text);
    *count = (uint32_t)number;
    return true;
}

static bool read_occurs(struct cobol_reader *reader, struct item *item, struct error *err)
{
    if (!take_count(reader, &item->occurs, err) ||
        (take(reader, "TO") && !take_count(reader, &item->occurs, err)))
        return false;
    (void)take(reader, "TIMES");
    return item->occurs > 0 ||
           fail_at(err, item->place, MSG_COPYBOOK_ERROR, "an item cannot occur at most 0 times");
}

static bool read_counter(struct cobol_reader *reader, struct cobol_entry *entry, struct error *err)
{
    const char *group = NULL;
    (void)take(reader, "ON");
    bool ok = take_operand(reader, &entry->counter, err);
    entry->qualifiers = reader->next;
    for (entry->qualifier_count = 0; ok && take(reader, "OF IN"); entry->qualifier_count++)
        ok = take_operand(reader, &group, err);
    return ok && (entry->item->occurs > 0 || fail_at(err, entry->item->place, MSG_COPYBOOK_ERROR,
                                                     "DEPENDING ON needs OCCURS before it"));
}

static void read_sign(struct cobol_reader *reader, struct value_type *type)
{
    type->sign_leads = text_alike(reader->next[-1].text, "LEADING");
    type->sign_is_separate = take(reader, "SEPARATE");
    (void)take(reader, "CHARACTER");
}

/*
 * Skips the operands of a clause that does not affect the layout. A number that starts a later line
 * is taken for the next entry's level number, and so for a sign of a missing period.
 */
static bool skip_operands(struct cobol_reader *reader, struct error *err)
{
    for (size_t count = 0; !starts_clause(peek(reader)); reader->next++, count++) {
        const struct cobol_word *word = reader->next;
        uint64_t level = 0;
        if (count > 0 && word->place.line != word[-1].place.line &&
            text_to_number(word->text, &level) && !text_alike(word[-1].text, "IS"))
            return fail_at(err, word->place, MSG_COPYBOOK_ERROR,
                           "the entry before this one has no period");
    }
    return true;
}

static bool read_clause(struct cobol_reader *reader, struct cobol_entry *entry, struct error *err)
{
    const struct cobol_word *word = reader->next;
    if (take(reader, "USAGE SIGN IS GLOBAL EXTERNAL VOLATILE JUST JUSTIFIED RIGHT LEFT"))
        return true;
    if (take(reader, "PIC PICTURE"))
        return (void)take(reader, "IS"), take_operand(reader, &entry->picture, err);
    if (take(reader, "REDEFINES"))
        return take_operand(reader, &entry->redefined, err);
    if (take(reader, "OCCURS"))
        return read_occurs(reader, entry->item, err);
    if (take(reader, "DEPENDING"))
        return read_counter(reader, entry, err);
    if (take(reader, "LEADING TRAILING")) {
        read_sign(reader, &entry->item->type);
    } else if (take(reader, "SYNC SYNCHRONIZED")) {
        entry->is_synchronized = true;
    } else if (take(reader, "BLANK VALUE VALUES ASCENDING DESCENDING INDEXED")) {
        entry->is_blank_when_zero = entry->is_blank_when_zero || text_alike(word->text, "BLANK");
        return skip_operands(reader, err);
    } else if (cobol_usage_of(word->text) != USAGE_UNSTATED) {
        entry->usage = cobol_usage_of(reader->next++->text);
    } else {
        return fail_at(
            err, word->place, MSG_COPYBOOK_ERROR,
            "'%.40s' is no clause that is known here" HINT
            "check the period before it; a field of another usage can be PIC X, of as many bytes",
            word->text);
    }
    return true;
}

static bool read_name(struct cobol_reader *reader, struct item *item, struct error *err)
{
    if (take(reader, "FILLER") || starts_clause(peek(reader)))
        return true;
    const struct cobol_word *word = reader->next++;
    item->name = word->text;
    return (strlen(word->text) <= LONGEST_NAME && strpbrk(word->text, "'\"=") == NULL) ||
           fail_at(err, word->place, MSG_COPYBOOK_ERROR, "'%.40s' is not the name of an item",
                   word->text);
}

bool cobol_read_clauses(struct cobol_reader *reader, struct cobol_entry *entry, struct error *err)
{
    bool ok = read_name(reader, entry->item, err);
    while (ok && !text_equal(peek(reader), "."))
        ok = read_clause(reader, entry, err);
    (void)take(reader, ".");
    return ok;
}
