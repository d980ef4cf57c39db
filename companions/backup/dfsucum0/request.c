#include "request.h"

#include "base/text.h"
#include "base/timestamp.h"
#include "database/definition.h"
#include "database/parts.h"
#include "step/statements.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    NAME_COLUMN = 4,
    TIME_COLUMN = 12,
    FIRST_DD_COLUMN = 43,
    LAST_DD_COLUMN = 61,
    LAST_COLUMN = 68,
    LAST_TRACE_COLUMN = 25
};
enum { MOST_DDS = 3, DATA_SET_DIGITS = 3 };

static bool is_number(const struct value *word)
{
    return strchr("0123456789+-", word->text[0]) != NULL;
}

/*
 * In IBM's fixed columns, a full field touches the next one. So a word that runs into `column`,
 * where a field starts, is split there.
 */
static bool split_word(struct step *step, struct words *words, size_t index, uint32_t column,
                       struct error *err)
{
    struct value *word = &words->list[index];
    size_t length = column - word->place.column;
    if (strlen(word->text) <= length)
        return true;
    words->count = smaller(words->count + 1, COUNT_OF(words->list));
    if (index + 1 < words->count) {
        memmove(word + 1, word, (words->count - index - 1) * sizeof *word);
        word[1].text += length;
        word[1].place.column = column;
    }
    word->text = arena_copy(&step->arena, word->text, length, err);
    return word->text != NULL;
}

static bool read_fields(struct step *step, const struct card *card, uint32_t last_column,
                        struct words *words, struct error *err)
{
    bool ok = statement_words(step, card, NAME_COLUMN, last_column, words, err);
    for (size_t i = 0; ok && i < words->count && words->list[i].place.column <= last_column; i++) {
        uint32_t column = words->list[i].place.column;
        if (column == NAME_COLUMN && isdigit((unsigned char)card_character(card, TIME_COLUMN)))
            ok = split_word(step, words, i, TIME_COLUMN, err);
        else if (column == LAST_DD_COLUMN)
            ok = split_word(step, words, i, LAST_COLUMN + 1, err);
        else if (column < FIRST_DD_COLUMN && is_number(&words->list[i]) &&
                 !isdigit((unsigned char)card_character(card, FIRST_DD_COLUMN)))
            ok = split_word(step, words, i, FIRST_DD_COLUMN, err);
    }
    while (words->count > 0 && words->list[words->count - 1].place.column > last_column)
        words->count--;
    return ok;
}

static bool plan_database(const struct request *request, const char *name, const char *dd,
                          struct layout *layout, struct error *err)
{
    struct definition definition = {0};
    bool ok = definition_plan_for(&request->step->env, request->library, name, dd, &definition,
                                  layout, err);
    buffer_free(&definition.structure);
    return ok;
}

static bool plan_part(const struct request *request, const struct part_list *parts, size_t part,
                      struct layout *layout, struct error *err)
{
    const struct part_key key = parts_key(parts, part);
    return plan_database(request, key.database, key.dd, layout, err);
}

static bool check_traceable(const struct request *request, struct error *err)
{
    struct part_list parts;
    struct layout layout;
    return parts_read(&request->step->env, request->library, request->trace.database, &parts,
                      err) &&
           (!dbd_is_master(parts.dbd) ||
            fail(err, MSG_SYNTAX,
                 "SO names %s, which is a whole HALDB" HINT "name one of its partitions",
                 parts.dbd->name)) &&
           plan_part(request, &parts, 0, &layout, err);
}

static bool add_selection(struct request *request, struct selection selection,
                          const struct set_layout *set, struct error *err)
{
    if (request_select(request, set->database, set->dd) != &request->rest)
        return fail(err, MSG_SYNTAX,
                    "%s of %s is named twice" HINT "a data set can be on one statement only",
                    set->dd, set->database);
    text_copy(selection.database, sizeof selection.database, set->database);
    text_copy(selection.dd, sizeof selection.dd, set->dd);
    request->selections = arena_extend(&request->step->arena, request->selections, request->count,
                                       sizeof selection, err);
    if (request->selections != NULL)
        request->selections[request->count++] = selection;
    return request->selections != NULL;
}

static bool select_database(struct request *request, struct selection selection, struct error *err)
{
    struct layout layout;
    struct part_list parts;
    if (!parts_read(&request->step->env, request->library, selection.database, &parts, err))
        return false;
    for (size_t part = 0; part < parts.count; part++) {
        if (!plan_part(request, &parts, part, &layout, err))
            return false;
        const char *owner = parts_key(&parts, part).database;
        for (size_t set = 0; set < layout.set_count; set++)
            if (text_equal(layout.sets[set].database, owner) &&
                !add_selection(request, selection, &layout.sets[set], err))
                return false;
    }
    return true;
}

static bool select_data_sets(struct request *request, struct selection selection,
                             const struct value *dds, size_t count, struct error *err)
{
    struct layout layout;
    for (size_t i = 0, set = 0; i < count; i++)
        if (!plan_database(request, selection.database, dds[i].text, &layout, err) ||
            !definition_find_set(&layout, selection.database, dds[i].text, &set, err) ||
            !add_selection(request, selection, &layout.sets[set], err))
            return false;
    return count > 0 || select_database(request, selection, err);
}

static bool select_rest(struct request *request, struct selection selection, const char *word,
                        size_t dd_count, struct error *err)
{
    if (!text_equal(word, "*ALL") && !(text_equal(word, "*OTHER") && selection.fate == FATE_COPIED))
        return fail(err, MSG_SYNTAX,
                    "'%s' is no database" HINT "DB0 takes *ALL, and DB1 *ALL or *OTHER", word);
    if (dd_count > 0)
        return fail(err, MSG_SYNTAX, "%s takes no DD names", word);
    if (request->rest.fate != FATE_DROPPED)
        return fail(err, MSG_SYNTAX, "only one statement can have *ALL or *OTHER");
    request->rest = selection;
    request->takes_all = text_equal(word, "*ALL");
    return true;
}

static bool read_selection(struct request *request, const struct card *card, struct error *err)
{
    struct selection selection = {.fate = card_character(card, 3) == '0' ? FATE_ACCUMULATED
                                                                         : FATE_COPIED,
                                  .place = card->place};
    struct words words;
    char time[64] = "";
    size_t next = 1;
    if (!read_fields(request->step, card, LAST_COLUMN, &words, err))
        return false;
    if (words.count == 0)
        return fail_at(err, card->place, MSG_SYNTAX, "the statement names no database");
    for (; next < words.count && is_number(&words.list[next]); next++)
        text_append(time, sizeof time, "%s%s", next > 1 ? " " : "", words.list[next].text);
    if (next > 1 && !check_local_time(time, words.list[1].place, err))
        return false;
    if (next > 1 && !timestamp_parse(time, &selection.purge_time, NULL))
        return fail_at(err, words.list[1].place, MSG_SYNTAX,
                       "'%s' is not a purge time" HINT
                       "the forms are yydddhhmmsst and yyyy.ddd hh:mm:ss.t +HH:MM",
                       time);
    if (words.count - next > MOST_DDS)
        return fail_at(err, words.list[next + MOST_DDS].place, MSG_SYNTAX,
                       "a statement takes at most 3 DD names" HINT
                       "repeat it for more; comments start in column 69");
    *(selection.fate == FATE_ACCUMULATED ? &request->accumulates : &request->copies) = true;
    bool is_rest = words.list[0].text[0] == '*';
    if (!is_rest && !value_name(&words.list[0], "the database", selection.database, err))
        return false;
    bool ok =
        is_rest ? select_rest(request, selection, words.list[0].text, words.count - next, err)
                : select_data_sets(request, selection, words.list + next, words.count - next, err);
    if (!ok)
        error_at(err, card->place);
    return ok;
}

static bool read_trace(struct request *request, const struct card *card, struct error *err)
{
    struct trace_request *trace = &request->trace;
    struct words words;
    if (!read_fields(request->step, card, LAST_TRACE_COLUMN, &words, err))
        return false;
    if (trace->is_wanted)
        return fail_at(err, card->place, MSG_SYNTAX, "there can be only one SO statement");
    trace->is_wanted = true;
    const struct value *word = words.list;
    const struct value *end = words.list + words.count;
    if (word < end && word->place.column < TIME_COLUMN && !is_number(word) &&
        !(value_name(word++, "the database", trace->database, err) &&
          check_traceable(request, err)))
        return false;
    if (word < end && strlen(word->text) == DATA_SET_DIGITS &&
        word->place.column <= TIME_COLUMN + 1 &&
        !value_number(word++, "the data set id", 1, 999, &trace->data_set, err))
        return false;
    if (word == end)
        return true;
    if (word + 1 < end || strlen(word->text) > 12 ||
        word->text[strspn(word->text, "0123456789ABCDEF")] != '\0')
        return fail_at(err, word->place, MSG_SYNTAX,
                       "SO takes a database, a data set id of 3 digits, and an RBA in hexadecimal");
    trace->has_address = true;
    trace->address = strtoull(word->text, NULL, 16);
    return true;
}

static bool read_card(struct request *request, const struct card *card, bool is_first,
                      struct error *err)
{
    const char id[] = {card_character(card, 1), card_character(card, 2), card_character(card, 3),
                       '\0'};
    if (text_equal(id, "DB0") || text_equal(id, "DB1"))
        return read_selection(request, card, err);
    if (text_equal(id, "SO "))
        return read_trace(request, card, err);
    listing_print(&request->step->listing, " %s\n", card->text);
    if (!text_equal(id, "ID "))
        return fail_at(err, card->place, MSG_SYNTAX,
                       "a statement starts in column 1 with ID, DB0, DB1 or SO" HINT
                       "DB0 ends in a zero, and SO in a letter");
    if (is_first)
        step_say(request->step, MSG_IGNORED, "ID is ignored: the sort needs no lengths");
    return is_first || fail_at(err, card->place, MSG_SYNTAX, "ID must be the first statement");
}

static bool read_parm(struct step *step, struct error *err)
{
    static const char *const keywords[] = {"CORE", "HSSP", "RC03"};
    static const char *const reasons[] = {"--memory sets the sort's memory",
                                          "there are no tape drives",
                                          "logs that a recovery does not need are passed over"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        const char *value = step_parm(step, keywords[i]);
        uint64_t size = 0;
        if (value == NULL)
            continue;
        if (i == 0 ? !text_equal(value, "MAX") && !text_to_size(value, &size)
                   : text_find_word("Y N", value) < 0)
            return fail(err, MSG_USAGE, "%s in the PARM takes %s, not '%s'", keywords[i],
                        i == 0 ? "MAX or a number" : "Y or N", value);
        step_say(step, MSG_IGNORED, "%s is ignored: %s", keywords[i], reasons[i]);
    }
    return true;
}

bool read_request(struct step *step, bool has_dbrc, struct request *request, struct error *err)
{
    struct deck deck;
    *request =
        (struct request){.step = step, .library = library_open(&step->dds, &step->sink, err)};
    if (request->library == NULL || !read_parm(step, err) ||
        !statements_read(step, "SYSIN", STATEMENTS_OPTIONAL, &deck, err))
        return false;
    for (size_t i = 0; i < deck.count; i++)
        if (!read_card(request, &deck.cards[i], i == 0, err))
            return false;
    if (request->takes_all && request->accumulates && request->copies)
        return fail_at(err, request->rest.place, MSG_SYNTAX,
                       "*ALL leaves nothing for the other kind of statement" HINT
                       "name databases on DB0, and give DB1 *OTHER for the rest");
    if (request->takes_all && request->accumulates && has_dbrc)
        return fail_at(err, request->rest.place, MSG_SYNTAX,
                       "DB0 *ALL is not valid under DBRC" HINT
                       "leave it out, which accumulates everything since the latest copies");
    if (!request->accumulates && !request->copies)
        request->rest.fate = FATE_ACCUMULATED;
    return true;
}

const struct selection *request_select(const struct request *request, const char *database,
                                       const char *dd)
{
    for (size_t i = 0; i < request->count; i++)
        if (text_equal(request->selections[i].dd, dd) &&
            text_equal(request->selections[i].database, database))
            return &request->selections[i];
    return &request->rest;
}

bool request_traces(const struct request *request, const char *database, const char *dd,
                    bool *is_traced, struct error *err)
{
    const struct trace_request *trace = &request->trace;
    struct layout layout;
    size_t set = 0;
    *is_traced =
        trace->is_wanted && (trace->database[0] == '\0' || text_equal(trace->database, database));
    if (!*is_traced || trace->data_set == 0)
        return true;
    if (!plan_database(request, database, dd, &layout, err) ||
        !definition_find_set(&layout, database, dd, &set, err))
        return false;
    /* An area is the only data set in its layout, but its id is its position in the DBD. */
    while (layout.dbd->access == ACCESS_DEDB && !text_equal(layout.dbd->data_sets[set].dd, dd))
        set++;
    /* A primary index is the last data set of its database, but the first of its own DBD. */
    *is_traced = trace->data_set == (text_equal(database, layout.dbd->name) ? set + 1 : 1);
    return true;
}
