#include "idcams.h"

#include "allocation.h"
#include "base/bytes.h"
#include "base/text.h"
#include "condition.h"

#include <ctype.h>
#include <string.h>

enum { SEQUENCE_COLUMN = 73, LAST_COLUMN = 80, HIGHEST_CODE = 16, DEEPEST_IF = 10 };

/* The commands as one text, in upper case, without comments, and each ended by a newline. */
struct commands {
    struct parser *parser;
    struct job_step *step;
    const struct deck *deck;
    struct buffer text;
    size_t *starts; /* of each card in the text */
    const char *at;
};

static void add_card(struct buffer *text, const struct card *card, bool *in_comment, bool is_joined)
{
    bool is_numbered = isdigit((unsigned char)*card_from(card, LAST_COLUMN)) &&
                       *card_from(card, LAST_COLUMN + 1) == '\0';
    const char *end = is_numbered ? card_from(card, SEQUENCE_COLUMN) : strchr(card->text, '\0');
    for (const char *at = card->text + (is_joined ? strspn(card->text, " ") : 0); at < end; at++) {
        char character = (char)(*at == ',' ? ' ' : toupper((unsigned char)*at));
        if (text_starts_with(at, *in_comment ? "*/" : "/*")) {
            *in_comment = !*in_comment;
            buffer_add_text(text, " ");
            at++;
        } else if (!*in_comment) {
            buffer_add(text, &character, 1);
        }
    }
}

/* A final hyphen continues a command on the next card, and a final plus sign continues a word. */
static bool join_cards(struct commands *commands)
{
    struct buffer *text = &commands->text;
    bool in_comment = false;
    char last = ' ';
    for (size_t i = 0; i < commands->deck->count; i++) {
        size_t start = commands->starts[i] = text->length;
        add_card(text, &commands->deck->cards[i], &in_comment, last == '+');
        size_t length = text->length;
        while (length > start && text->bytes[length - 1] == ' ')
            length--;
        last = (char)(length > start ? text->bytes[length - 1] : ' ');
        buffer_truncate(text, length - (last == '-' || last == '+'));
        if (last != '+')
            buffer_add_text(text, last == '-' || in_comment ? " " : "\n");
    }
    return buffer_check(text, commands->parser->err) &&
           (!in_comment || refuse(commands->parser->err, "a comment of IDCAMS has no end"));
}

static bool at_end(struct commands *commands)
{
    commands->at += strspn(commands->at, " ");
    return *commands->at == '\n' || *commands->at == '\0';
}

/* Takes the next token if it is one of the words. */
static bool accept(struct commands *commands, const char *words)
{
    char word[24];
    if (at_end(commands))
        return false;
    size_t length = larger(strspn(commands->at, NAME_CHARACTERS "."), 1);
    text_copy(word, smaller(sizeof word, length + 1), commands->at);
    if (text_find_word(words, word) < 0)
        return false;
    commands->at += length;
    return true;
}

static bool refuse_rest(struct commands *commands, const char *what)
{
    return refuse(commands->parser->err, "%s '%.*s' has no translation", what,
                  (int)smaller(strcspn(commands->at, "\n"), 60), commands->at);
}

static bool add_action(struct commands *commands, struct idcams_action action)
{
    struct job_step *step = commands->step;
    step->actions = arena_extend(commands->parser->arena, step->actions, step->action_count,
                                 sizeof action, commands->parser->err);
    if (step->actions != NULL)
        step->actions[step->action_count++] = action;
    return step->actions != NULL;
}

static bool add_nothing(struct commands *commands, const char *command)
{
    commands->at += strcspn(commands->at, "\n");
    return add_action(commands, (struct idcams_action){.kind = ACTION_NOTHING, .command = command});
}

/* One name, or several in parentheses. */
static bool read_names(struct commands *commands, enum action_kind kind)
{
    struct parser *parser = commands->parser;
    bool is_list = accept(commands, "(");
    do {
        if (at_end(commands))
            return refuse(parser->err, "a command of IDCAMS lacks a name or a parenthesis");
        size_t length = strcspn(commands->at, " ()\n");
        if (commands->at[length] == '(') {
            length += strcspn(commands->at + length, " )\n");
            length += commands->at[length] == ')';
        }
        length += commands->at[0] == '\'' && commands->at[length] == '\'';
        struct idcams_action action = {.kind = kind};
        const char *name = arena_copy(parser->arena, commands->at, length, parser->err);
        if (name == NULL || !data_name_read(parser, name, &action.data_name))
            return false;
        if (action.data_name.medium != MEDIUM_PERMANENT)
            return refuse_rest(commands, "the entry");
        commands->at += length;
        if (!add_action(commands, action))
            return false;
    } while (is_list && !accept(commands, ")"));
    return true;
}

static bool read_delete(struct commands *commands)
{
    size_t first = commands->step->action_count;
    bool is_group = false;
    if (!read_names(commands, ACTION_DELETE))
        return false;
    while (!at_end(commands)) {
        if (accept(commands, "FILE CATALOG CAT")) {
            commands->at += strcspn(commands->at, ")\n");
            accept(commands, ")");
        } else if (accept(commands, "GENERATIONDATAGROUP GDG")) {
            is_group = true;
        } else if (!accept(commands, "CLUSTER CL NONVSAM NVSAM PURGE PRG NOPURGE NPRG ERASE ERAS "
                                     "NOERASE NERAS SCRATCH SCR NOFORCE NFRC")) {
            return refuse_rest(commands, "in DELETE,");
        }
    }
    if (is_group)
        commands->step->action_count = first;
    return !is_group || add_nothing(commands, "DELETE GDG");
}

static bool read_list(struct commands *commands)
{
    accept(commands, "ALL");
    if (!accept(commands, "ENTRIES ENT"))
        return add_nothing(commands, "LISTCAT");
    if (!read_names(commands, ACTION_LIST))
        return false;
    commands->at += strcspn(commands->at, "\n");
    return true;
}

/* LASTCC or MAXCC, a relation, and a number. */
static bool read_code(struct commands *commands, enum action_kind kind)
{
    struct idcams_action action = {.kind = kind, .is_maxcc = accept(commands, "MAXCC")};
    size_t length = (action.is_maxcc || accept(commands, "LASTCC")) && !at_end(commands)
                        ? relation_read(commands->at, &action.relation)
                        : 0;
    commands->at += length;
    if (length == 0 || at_end(commands) || !isdigit((unsigned char)*commands->at) ||
        (kind == ACTION_SET && action.relation != IS_EQUAL))
        return refuse_rest(commands, kind == ACTION_SET ? "in SET," : "in IF,");
    for (; isdigit((unsigned char)*commands->at); commands->at++)
        action.number =
            (uint32_t)smaller(action.number * 10 + (uint32_t)(*commands->at - '0'), HIGHEST_CODE);
    return add_action(commands, action);
}

static bool read_command(struct commands *commands, int depth);

static bool read_clause(struct commands *commands, int depth)
{
    if (!accept(commands, "DO"))
        return at_end(commands) || read_command(commands, depth);
    for (;;) {
        commands->at += strspn(commands->at, " \n");
        if (*commands->at == '\0')
            return refuse(commands->parser->err, "a DO of IDCAMS has no END");
        if (accept(commands, "END"))
            return true;
        if (!read_command(commands, depth))
            return false;
    }
}

static bool read_if(struct commands *commands, int depth)
{
    if (depth > DEEPEST_IF)
        return refuse(commands->parser->err, "IFs of IDCAMS are nested more than %d deep",
                      DEEPEST_IF);
    if (!read_code(commands, ACTION_IF) ||
        !(accept(commands, "THEN") || refuse_rest(commands, "in IF,")) ||
        !read_clause(commands, depth))
        return false;
    commands->at += strspn(commands->at, " \n");
    if (accept(commands, "ELSE") &&
        !(add_action(commands, (struct idcams_action){.kind = ACTION_ELSE}) &&
          read_clause(commands, depth)))
        return false;
    return add_action(commands, (struct idcams_action){.kind = ACTION_END_IF});
}

static bool read_command(struct commands *commands, int depth)
{
    if (accept(commands, "DELETE DEL"))
        return read_delete(commands);
    if (accept(commands, "LISTCAT LISTC"))
        return read_list(commands);
    if (accept(commands, "VERIFY VFY"))
        return add_nothing(commands, "VERIFY");
    if (accept(commands, "SET"))
        return read_code(commands, ACTION_SET);
    if (accept(commands, "IF"))
        return read_if(commands, depth + 1);
    if (!accept(commands, "DEFINE DEF"))
        return refuse_rest(commands, "the IDCAMS command");
    if (accept(commands, "CLUSTER CL"))
        return add_nothing(commands, "DEFINE CLUSTER");
    return accept(commands, "GENERATIONDATAGROUP GDG") ? add_nothing(commands, "DEFINE GDG")
                                                       : refuse_rest(commands, "DEFINE");
}

bool idcams_read(struct parser *parser, const struct deck *deck, struct job_step *step,
                 struct place *place)
{
    struct commands commands = {.parser = parser, .step = step, .deck = deck};
    commands.starts =
        arena_allocate(parser->arena, (deck->count + 1) * sizeof(size_t), parser->err);
    bool ok = commands.starts != NULL && join_cards(&commands);
    const char *text = commands.at = buffer_text(&commands.text);
    while (ok && *(commands.at += strspn(commands.at, " \n")) != '\0')
        ok = read_command(&commands, 0);
    for (size_t i = 0; !ok && commands.at > text && i < deck->count; i++)
        if (text + commands.starts[i] <= commands.at)
            *place = deck->cards[i].place;
    if (!ok && commands.at == text && deck->count > 0)
        *place = deck->cards[0].place;
    buffer_free(&commands.text);
    return ok;
}
