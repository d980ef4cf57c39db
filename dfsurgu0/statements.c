#include "statements.h"

#include "base/text.h"
#include "step/statements.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool read_switch(const struct operand *operand, bool *flag, struct error *err)
{
    int choice = 0;
    bool ok = value_choice(&operand->value, operand->keyword, "NO YES", &choice, err);
    *flag = choice == 1;
    return ok;
}

static bool read_selection(const struct operand *operand, struct request *request,
                           struct error *err)
{
    bool is_number = text_equal(operand->keyword, "NUMBER");
    if (value_is_empty(&operand->value))
        return fail_at(err, operand->place, MSG_SYNTAX,
                       "%s has no value" HINT "give PARTITION=name or PARTITION=name,NUMBER=n",
                       operand->keyword);
    if (is_number ? request->partition_count != 0 : request->first_partition[0] != '\0')
        return fail_at(err, operand->place, MSG_UNSUPPORTED,
                       "%s is given twice" HINT
                       "give the first partition, and NUMBER=n for it and those that follow it",
                       operand->keyword);
    return is_number ? value_number(&operand->value, "NUMBER", 1, MAX_PARTITIONS,
                                    &request->partition_count, err)
                     : value_name(&operand->value, "PARTITION", request->first_partition, err);
}

static bool read_operand(struct step *step, const struct operand *operand, struct request *request,
                         struct error *err)
{
    const char *keyword = operand->keyword;
    int choice = 0;
    if (text_equal(keyword, "STAT")) {
        bool ok = value_choice(&operand->value, "STAT", "DET SUM", &choice, err);
        request->is_summarized = choice == 1;
        return ok;
    }
    if (statement_ignore_staging(step, operand))
        return true;
    request->place = operand->place;
    if (text_find_word("PARTITION NUMBER", keyword) >= 0)
        return read_selection(operand, request, err);
    if (text_find_word("MIGRATE MIGRATX FALLBACK", keyword) >= 0)
        return read_switch(operand,
                           text_equal(keyword, "MIGRATE")   ? &request->options.migrates
                           : text_equal(keyword, "MIGRATX") ? &request->options.unloads_indexes
                                                            : &request->options.falls_back,
                           err);
    return statement_unknown(
        step, operand, "STAT STAGING PARTITION NUMBER MIGRATE MIGRATX KEYRANGE FALLBACK", err);
}

/*
 * Appends a card to `text` in upper case, without its blanks and commas. Returns whether a hyphen
 * continues it on the next card.
 */
static bool squeeze(const struct card *card, struct buffer *text)
{
    for (uint32_t column = 1; *card_from(card, column) != '\0'; column++) {
        char character = card_character(card, column);
        if (character == '-')
            return true;
        if (character != ' ' && character != ',')
            buffer_add(text, &character, 1);
    }
    return false;
}

/* Takes KEYWORD(value) from the start of a text, if it is there and `value` is still empty. */
static bool take_operand(const char **text, const char *keyword, char *value, size_t size)
{
    size_t start = strlen(keyword) + 1;
    if (value[0] != '\0' || !text_starts_with(*text, keyword) || (*text)[start - 1] != '(')
        return false;
    size_t length = strcspn(*text + start, ")");
    if ((*text)[start + length] != ')' || length >= size)
        return false;
    text_copy(value, length + 1, *text + start);
    *text += start + length + 1;
    return true;
}

#define RANGE_HINT                                                                               \
    HINT "give one KEYRANGE FROMKEY(hex) TOKEY(hex) KEYLEN(n), with n bytes in each key, and a " \
         "hyphen after each line but the last"

/* Takes bare hexadecimal digits, as IBM does, and X'digits', as RECON lists a high key. */
static bool parse_key(char *text, uint8_t *key, size_t *length)
{
    size_t end = strlen(text);
    bool is_quoted = end > 2 && text_starts_with(text, "X'") && text[end - 1] == '\'';
    if (is_quoted)
        text[end - 1] = '\0';
    return text_to_bytes(is_quoted ? text + 2 : text, key, MAX_KEY_LENGTH, length) && *length > 0;
}

/* The range starts above FROMKEY, except that a FROMKEY of zeros means no lower limit. */
static bool parse_range(const char *text, struct request *request, struct error *err)
{
    struct root_range *range = &request->options.roots;
    char from[2 * MAX_KEY_LENGTH + sizeof "X''"] = "";
    char to[sizeof from] = "";
    char length[8] = "";
    size_t lengths[2] = {0};
    if (range->key_length != 0)
        return fail_at(err, request->place, MSG_UNSUPPORTED, "KEYRANGE is given twice" RANGE_HINT);
    while (*text != '\0')
        if (!take_operand(&text, "FROMKEY", from, sizeof from) &&
            !take_operand(&text, "TOKEY", to, sizeof to) &&
            !take_operand(&text, "KEYLEN", length, sizeof length))
            return fail_at(
                err, request->place, MSG_SYNTAX,
                "KEYRANGE has an unknown, repeated or malformed operand at '%.40s'" RANGE_HINT,
                text);
    bool has_from = parse_key(from, range->low, &lengths[0]);
    if (!has_from || !parse_key(to, range->high, &lengths[1]))
        return fail_at(err, request->place, MSG_SYNTAX,
                       "%s is missing, or is not pairs of hexadecimal digits" RANGE_HINT,
                       has_from ? "TOKEY" : "FROMKEY");
    char *end = NULL;
    if (lengths[0] != lengths[1] || strtoul(length, &end, 10) != lengths[0] || *end != '\0')
        return fail_at(err, request->place, MSG_SYNTAX,
                       "FROMKEY has %zu bytes and TOKEY %zu, but KEYLEN is %s" RANGE_HINT,
                       lengths[0], lengths[1], length[0] != '\0' ? length : "missing");
    range->key_length = (uint32_t)lengths[0];
    range->has_low = strspn(from, "X'0") < strlen(from);
    return memcmp(range->low, range->high, lengths[0]) < 0 ||
           fail_at(err, request->place, MSG_UNSUPPORTED,
                   "TOKEY is not above FROMKEY" HINT
                   "give the high key of the partition before, and then that of the one to fill");
}

/*
 * Reads the statement at card `index`, and moves `index` to its last card. KEYRANGE has a syntax of
 * its own, and is the only statement that can be continued.
 */
static bool read_statement(struct step *step, const struct deck *deck, size_t *index,
                           struct request *request, struct error *err)
{
    const struct card *card = &deck->cards[*index];
    struct buffer text = {0};
    struct operands operands;
    struct words words;
    bool goes_on = squeeze(card, &text);
    if (!text_starts_with(buffer_text(&text), "KEYRANGE")) {
        buffer_free(&text);
        bool ok = statement_parse(step, card, &operands, err);
        if (ok)
            statement_note_overruling(step, &operands, &request->settings_seen);
        for (size_t i = 0; ok && i < operands.count; i++)
            ok = read_operand(step, &operands.list[i], request, err);
        return ok;
    }
    bool ok = statement_words(step, card, 1, 1, &words, err);
    request->place = card_place(card, card->text);
    while (ok && goes_on && *index + 1 < deck->count) {
        ok = statement_words(step, &deck->cards[++*index], 1, 1, &words, err);
        goes_on = squeeze(&deck->cards[*index], &text);
    }
    ok = ok && buffer_check(&text, err) &&
         parse_range(buffer_text(&text) + strlen("KEYRANGE"), request, err);
    buffer_free(&text);
    return ok;
}

bool read_statements(struct step *step, struct request *request, struct error *err)
{
    struct deck deck = {0};
    bool ok = statements_read(step, "SYSIN", STATEMENTS_OPTIONAL, &deck, err);
    for (size_t i = 0; ok && i < deck.count; i++)
        ok = read_statement(step, &deck, &i, request, err);
    return ok;
}

/* Why the statements do not suit the database or each other; NULL if they do. */
static const char *find_misfit(const struct request *request, const struct dbd *dbd)
{
    const struct unload_options *options = &request->options;
    const uint32_t key_length = options->roots.key_length;
    bool is_partitioned = access_is_partitioned(dbd->access);
    bool selects = request->first_partition[0] != '\0' || request->partition_count > 0;
    if (selects && !dbd_is_master(dbd))
        return "PARTITION and NUMBER are for a HALDB's master";
    if (options->falls_back &&
        (!is_partitioned || dbd->access == ACCESS_PSINDEX || options->unloads_indexes))
        return "FALLBACK is for a PHDAM or PHIDAM database, and goes without MIGRATX";
    if (options->migrates && (is_partitioned || dbd->access == ACCESS_DEDB))
        return "MIGRATE is for a database that is to become a HALDB";
    if ((options->migrates || options->unloads_indexes) &&
        (access_is_index(dbd->access) || dbd->access == ACCESS_DEDB))
        return "an index is migrated by MIGRATX on the database that it indexes";
    if (options->unloads_indexes && (selects || dbd->range != NULL || key_length > 0))
        return "MIGRATX needs all of a database";
    if (key_length > 0 && (!options->migrates || key_length != segment_key_length(dbd->by_code[1])))
        return "KEYRANGE needs MIGRATE=YES, and keys as long as the root's";
    return NULL;
}

bool select_parts(struct request *request, const struct part_list *parts, struct error *err)
{
    struct unload_options *options = &request->options;
    const char *name = parts->dbd->name;
    const char *misfit = find_misfit(request, parts->dbd);
    options->first_part = 0;
    options->end_part = parts->count;
    if (misfit != NULL)
        return fail_at(err, request->place, MSG_UNSUPPORTED,
                       "%s (%s is %s%s)" HINT "remove the statement to unload the whole database",
                       misfit, name, parts->dbd->range != NULL ? "a partition, " : "",
                       access_name(parts->dbd->access));
    if (request->first_partition[0] == '\0' && request->partition_count == 0)
        return true;
    if (request->first_partition[0] == '\0')
        return fail_at(err, request->place, MSG_SYNTAX,
                       "NUMBER needs a partition to count from" HINT
                       "give PARTITION=name,NUMBER=n");
    options->first_part = partitions_index(&parts->partitions, request->first_partition);
    if (options->first_part >= parts->count)
        return fail_at(err, request->place, MSG_PARTITION_UNKNOWN,
                       "%s has no partition '%s' that is enabled" HINT
                       "give PARTITION=name; LIST.DB DBD(%s) shows them",
                       name, request->first_partition, name);
    options->end_part = options->first_part + larger(request->partition_count, 1);
    return options->end_part <= parts->count ||
           fail_at(err, request->place, MSG_PARTITION_UNKNOWN,
                   "NUMBER=%" PRIu32 " runs past the last partition" HINT
                   "there are %zu from %s on",
                   request->partition_count, parts->count - options->first_part,
                   request->first_partition);
}
