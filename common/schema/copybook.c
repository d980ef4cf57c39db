/*
 * Lays out a copybook in one pass. The entries that are still open, from the root down to the
 * latest, are on a stack. A new entry closes all those with its level number or a higher one, and
 * starts where its group ends so far, or where the item that it redefines starts. An entry's length
 * is known only when it is closed, since only then is it plain whether it is a group.
 */
#include "schema/copybook.h"

#include "base/bytes.h"
#include "base/capacities.h"
#include "base/text.h"
#include "schema/cobol_clauses.h"

#include <assert.h>
#include <string.h>

enum { MOST_ITEMS = 20000 };

struct compilation {
    struct cobol_reader reader;
    struct cobol_entry open[MOST_NESTING + 2]; /* from the record down to the latest item */
    size_t depth;
    size_t item_count;
};

static uint32_t extent_of(const struct item *item)
{
    return item->type.length * (uint32_t)larger(item->occurs, 1);
}

/* Completes the latest entry, and adds its bytes to its group's. */
static bool close_entry(struct compilation *compilation, struct error *err)
{
    assert(compilation->depth > 0);
    struct cobol_entry *entry = &compilation->open[compilation->depth--];
    struct cobol_entry *group = entry - 1;
    struct item *item = entry->item;
    if (item->children != NULL) {
        item->type = (struct value_type){
            .length = (uint32_t)round_up(entry->end - item->offset,
                                         item->occurs > 0 ? entry->alignment : 1)};
    } else if (!picture_describe(entry->picture, entry->usage, &item->type, err)) {
        error_at(err, item->place);
        return false;
    } else if (entry->is_blank_when_zero) {
        item->type = (struct value_type){.kind = VALUE_TEXT, .length = item->type.length};
    } else if (entry->is_synchronized &&
               (item->type.kind == VALUE_INTEGER || item->type.is_native)) {
        entry->alignment = item->type.kind == VALUE_INTEGER
                               ? (uint32_t)smaller(item->type.length, 4)
                               : item->type.length;
        item->offset = (uint32_t)round_up(item->offset, entry->alignment);
    }
    if ((uint64_t)item->offset + (uint64_t)item->type.length * larger(item->occurs, 1) >
        MAX_SEGMENT_LENGTH)
        return fail_at(err, item->place, MSG_COPYBOOK_ERROR,
                       "this item ends past the %d bytes of the longest segment",
                       MAX_SEGMENT_LENGTH);
    group->alignment = (uint32_t)larger(group->alignment, entry->alignment);
    group->end = (uint32_t)larger(group->end, item->offset + extent_of(item));
    return true;
}

static bool is_named(const struct item *item, const char *name)
{
    return item->name != NULL && text_alike(item->name, name);
}

static const struct item *find_sibling(const struct item *first, const char *name)
{
    const struct item *found = NULL;
    for (const struct item *item = first; item != NULL; item = item->next)
        found = is_named(item, name) ? item : found;
    return found;
}

/*
 * Counts how many of the qualifiers in DEPENDING ON counter OF a OF b name groups above an item.
 * The outer ones may name groups of the program, which the copybook lacks.
 */
static size_t count_qualifiers(const struct item *item, const struct cobol_entry *array)
{
    size_t met = 0;
    for (const struct item *group = item->parent; group != NULL && met < array->qualifier_count;
         group = group->parent)
        met += is_named(group, array->qualifiers[2 * met + 1].text);
    return met;
}

static const struct item *find_below(const struct item *group, const struct cobol_entry *array,
                                     size_t qualifiers)
{
    const struct item *found = NULL;
    for (const struct item *item = group->children; item != NULL; item = item->next) {
        const struct item *below = find_below(item, array, qualifiers);
        if (below != NULL)
            found = below;
        else if (is_named(item, array->counter) && count_qualifiers(item, array) >= qualifiers)
            found = item;
    }
    return found;
}

/*
 * Finds the item that DEPENDING ON names. If several have the name, the one that matches the most
 * qualifiers wins, and among those the one in the nearest group around the array.
 */
static const struct item *find_counter(const struct cobol_entry *array)
{
    const struct item *found = NULL;
    for (size_t qualifiers = smaller(array->qualifier_count, MOST_NESTING) + 1;
         found == NULL && qualifiers-- > 0;)
        for (const struct item *group = array->item->parent; group != NULL && found == NULL;
             group = group->parent)
            found = find_below(group, array, qualifiers);
    return found;
}

static bool place_entry(struct cobol_entry *entry, const struct cobol_entry *group,
                        struct error *err)
{
    struct item *item = entry->item;
    item->offset = entry->level == 1 ? 0 : group->end;
    item->redefines = entry->redefined != NULL || (entry->level == 1 && group->end > 0);
    if (entry->redefined != NULL && entry->level > 1) {
        const struct item *redefined = find_sibling(group->item->children, entry->redefined);
        if (redefined == NULL || redefined == item)
            return fail_at(err, item->place, MSG_COPYBOOK_ERROR,
                           "REDEFINES %s names no earlier item of the same group",
                           entry->redefined);
        item->offset = redefined->offset;
    }
    entry->end = item->offset;
    item->depends_on = entry->counter != NULL ? find_counter(entry) : NULL;
    return entry->counter == NULL || (item->depends_on != NULL && item->depends_on != item) ||
           fail_at(err, item->place, MSG_COPYBOOK_ERROR,
                   "DEPENDING ON %s names no earlier item of this copybook" HINT
                   "if the count is not in the segment, remove DEPENDING ON",
                   entry->counter);
}

static bool add_entry(struct compilation *compilation, uint32_t level, struct place place,
                      struct error *err)
{
    if (++compilation->item_count > MOST_ITEMS)
        return fail_at(err, place, MSG_PAST_LIMIT,
                       "the copybook has more than %d items" HINT
                       "give only the description of this segment",
                       MOST_ITEMS);
    while (compilation->open[compilation->depth].level >= level)
        if (!close_entry(compilation, err))
            return false;
    struct cobol_entry *group = &compilation->open[compilation->depth];
    if (group->picture != NULL)
        return fail_at(err, place, MSG_COPYBOOK_ERROR,
                       "this item is under one that has a PICTURE" HINT "check its level number");
    assert(compilation->depth < MOST_NESTING); /* level numbers rise along the stack */
    struct cobol_entry *entry = &compilation->open[++compilation->depth];
    *entry = (struct cobol_entry){.item = item_add(group->item, compilation->reader.arena, err),
                                  .level = level,
                                  .usage = group->usage,
                                  .is_synchronized = group->is_synchronized,
                                  .alignment = 1};
    if (entry->item == NULL)
        return false;
    entry->item->place = place;
    entry->item->type = group->item->type; /* inherits the group's SIGN clause */
    return cobol_read_clauses(&compilation->reader, entry, err) && place_entry(entry, group, err);
}

/*
 * Skips an entry of level 66 or 88, which takes no bytes. Such an entry has no PICTURE, so meeting
 * one means that the period is missing.
 */
static bool skip_entry(struct cobol_reader *reader, struct place place, struct error *err)
{
    while (reader->next < reader->end && !text_equal(reader->next++->text, "."))
        if (text_find_word("PIC PICTURE", reader->next[-1].text) >= 0)
            return fail_at(err, place, MSG_COPYBOOK_ERROR, "this entry has no period");
    return true;
}

static bool read_entry(struct compilation *compilation, struct error *err)
{
    struct cobol_reader *reader = &compilation->reader;
    const struct cobol_word *word = reader->next++;
    uint64_t level = 0;
    if (text_find_word(". EJECT SKIP1 SKIP2 SKIP3", word->text) >= 0)
        return true;
    if (text_find_word("COPY EXEC REPLACE", word->text) >= 0)
        return fail_at(err, word->place, MSG_COPYBOOK_ERROR,
                       "%s is not followed here" HINT
                       "put the text that it stands for in its place",
                       word->text);
    if (!text_to_number(word->text, &level) || level == 0 ||
        (level > MOST_NESTING && level != 66 && level != 88))
        return fail_at(err, word->place, MSG_COPYBOOK_ERROR,
                       "'%.40s' is not a level number of a record: 01 to 49, 66 or 88" HINT
                       "give only the data description, and check the period before this",
                       word->text);
    if (level <= MOST_NESTING)
        return add_entry(compilation, (uint32_t)level, word->place, err);
    return skip_entry(reader, word->place, err);
}

struct item *copybook_compile(const struct deck *deck, const char *source, struct arena *arena,
                              struct error *err)
{
    struct cobol_words words = {0};
    struct item *record = item_add(NULL, arena, err);
    if (record == NULL || !cobol_split(deck, arena, &words, err))
        return NULL;
    record->place = (struct place){source, 1, 1};
    struct compilation compilation = {
        .reader = {words.list, words.count > 0 ? words.list + words.count : NULL, arena},
        .open = {{.item = record, .alignment = 1}}};
    bool ok = true;
    while (ok && compilation.reader.next != compilation.reader.end)
        ok = read_entry(&compilation, err);
    while (ok && compilation.depth > 0)
        ok = close_entry(&compilation, err);
    record->type.length = compilation.open[0].end;
    return ok && (record->children != NULL ||
                  fail(err, MSG_COPYBOOK_ERROR,
                       "%s describes no data item" HINT "give a COBOL record description", source))
               ? record
               : NULL;
}
