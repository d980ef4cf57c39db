#include "shunting.h"

#include "base/text.h"
#include "step/dedb/areas.h"
#include "step/statements.h"

#include <string.h>

enum card_action { CARDS_CONTINUE, CARDS_EXIT, CARDS_TERMINATE };

struct reading {
    struct step *step;
    const struct dbd *dbd;
    struct shunted_types *areas;
    struct shunted_types *current; /* NULL before the first AREA, and after a wrong one */
    int action;
};

static bool read_segment(struct reading *reading, const struct value *name, struct error *err)
{
    const struct dbd_segment *type = dbd_find_segment(reading->dbd, name->text);
    if (reading->current == NULL)
        return fail_at(err, name->place, MSG_SHUNT_CARD, "%s follows no valid AREA= card",
                       name->text);
    if (type == NULL)
        return fail_at(err, name->place, MSG_SHUNT_CARD, "%s has no segment %s", reading->dbd->name,
                       name->text);
    if (type->parent == NULL || type->is_sequential_dependent)
        return fail_at(err, name->place, MSG_SHUNT_CARD,
                       "%s is %s, and only a direct dependent can be shunted", name->text,
                       type->parent == NULL ? "the root" : "the sequential dependent");
    reading->current->by_code[type->code] = true;
    return true;
}

static bool read_word(struct reading *reading, const struct value *word, bool is_first,
                      struct error *err)
{
    const char *equals = strchr(word->text, '=');
    size_t area = 0;
    if (equals == NULL)
        return read_segment(reading, word, err);
    if (text_starts_with(word->text, "AREA=")) {
        bool ok = dedb_find_area(reading->dbd, equals + 1, word->place, &area, err);
        reading->current = ok ? &reading->areas[area] : NULL;
        return ok;
    }
    int action = text_find_word("ERRACTN=CONT ERRACTN=EXIT ERRACTN=TERM", word->text);
    if (action < 0 || !is_first)
        return fail_at(err, word->place, MSG_SHUNT_CARD,
                       "%s cannot stand here" HINT "INDD has ERRACTN=CONT, EXIT or TERM first if "
                       "at all, then AREA=name cards and segment names",
                       word->text);
    reading->action = action;
    return true;
}

static bool read_cards(struct reading *reading, const struct deck *deck, struct error *err)
{
    for (size_t i = 0; i < deck->count; i++) {
        struct words words;
        if (!statement_words(reading->step, &deck->cards[i], 1, 1, &words, err))
            return false;
        if (words.count == 0)
            step_say(reading->step, MSG_IGNORED,
                     "that card of INDD is ignored, since it does not start in column 1");
        if (words.count == 0 || read_word(reading, &words.list[0], i == 0, err))
            continue;
        err->id = reading->action == CARDS_TERMINATE ? MSG_SHUNT_REFUSED : MSG_SHUNT_CARD;
        if (reading->action == CARDS_TERMINATE)
            return false;
        text_append(err->text, sizeof err->text, "; %s is ignored",
                    reading->action == CARDS_EXIT ? "all of INDD" : "the card");
        step_alert(reading->step, err);
        step_raise(reading->step, RC_SHUNTING);
        if (reading->action == CARDS_EXIT) {
            memset(reading->areas, 0, reading->dbd->data_set_count * sizeof *reading->areas);
            break;
        }
    }
    return true;
}

struct shunted_types *shunting_read(struct step *step, const struct dbd *dbd, struct error *err)
{
    struct reading reading = {.step = step, .dbd = dbd};
    struct deck deck;
    reading.areas = arena_allocate(&step->arena, dbd->data_set_count * sizeof *reading.areas, err);
    return reading.areas != NULL &&
                   statements_read(step, "INDD", STATEMENTS_OPTIONAL, &deck, err) &&
                   read_cards(&reading, &deck, err)
               ? reading.areas
               : NULL;
}
