#include "shunting.h"

#include "base/text.h"
#include "step/dedb/areas.h"
#include "step/statements.h"

#include <string.h>

enum card_action { CARDS_CONTINUE, CARDS_EXIT, CARDS_TERMINATE };

struct shunt_parser {
    struct step *step;
    const struct dbd *dbd;
    struct shunted_types *areas;
    struct shunted_types *current; /* NULL before the first AREA, and after a wrong one */
    enum card_action action;       /* ERRACTN */
};

static bool read_segment(struct shunt_parser *parser, const struct value *name, struct error *err)
{
    const struct dbd_segment *type = dbd_find_segment(parser->dbd, name->text);
    if (parser->current == NULL)
        return fail_at(err, name->place, MSG_SHUNT_CARD, "%s follows no valid AREA= card",
                       name->text);
    if (type == NULL)
        return fail_at(err, name->place, MSG_SHUNT_CARD, "%s has no segment %s", parser->dbd->name,
                       name->text);
    if (type->parent == NULL || type->is_sequential_dependent)
        return fail_at(err, name->place, MSG_SHUNT_CARD,
                       "%s is %s, and only a direct dependent can be shunted", name->text,
                       type->parent == NULL ? "the root" : "the sequential dependent");
    parser->current->by_code[type->code] = true;
    return true;
}

static bool read_word(struct shunt_parser *parser, const struct value *word, bool is_first,
                      struct error *err)
{
    const char *equals = strchr(word->text, '=');
    size_t area = 0;
    if (equals == NULL)
        return read_segment(parser, word, err);
    if (text_starts_with(word->text, "AREA=")) {
        bool ok = dedb_find_area(parser->dbd, equals + 1, word->place, &area, err);
        parser->current = ok ? &parser->areas[area] : NULL;
        return ok;
    }
    int action = text_find_word("ERRACTN=CONT ERRACTN=EXIT ERRACTN=TERM", word->text);
    if (action < 0 || !is_first)
        return fail_at(err, word->place, MSG_SHUNT_CARD,
                       "%s cannot stand here" HINT "INDD has ERRACTN=CONT, EXIT or TERM first if "
                       "at all, then AREA=name cards and segment names",
                       word->text);
    parser->action = (enum card_action)action;
    return true;
}

static bool read_cards(struct shunt_parser *parser, const struct deck *deck, struct error *err)
{
    for (size_t i = 0; i < deck->count; i++) {
        struct words words;
        if (!statement_words(parser->step, &deck->cards[i], 1, 1, &words, err))
            return false;
        if (words.count == 0)
            step_say(parser->step, MSG_IGNORED,
                     "that card of INDD is ignored, since it does not start in column 1");
        if (words.count == 0 || read_word(parser, &words.list[0], i == 0, err))
            continue;
        err->id = parser->action == CARDS_TERMINATE ? MSG_SHUNT_REFUSED : MSG_SHUNT_CARD;
        if (parser->action == CARDS_TERMINATE)
            return false;
        text_append(err->text, sizeof err->text, "; %s is ignored",
                    parser->action == CARDS_EXIT ? "all of INDD" : "the card");
        step_alert(parser->step, err);
        step_raise(parser->step, RC_SHUNTING);
        if (parser->action == CARDS_EXIT) {
            memset(parser->areas, 0, parser->dbd->data_set_count * sizeof *parser->areas);
            break;
        }
    }
    return true;
}

struct shunted_types *shunting_read(struct step *step, const struct dbd *dbd, struct error *err)
{
    struct shunt_parser parser = {.step = step, .dbd = dbd};
    struct deck deck;
    parser.areas = arena_allocate(&step->arena, dbd->data_set_count * sizeof *parser.areas, err);
    return parser.areas != NULL && statements_read(step, "INDD", STATEMENTS_OPTIONAL, &deck, err) &&
                   read_cards(&parser, &deck, err)
               ? parser.areas
               : NULL;
}
