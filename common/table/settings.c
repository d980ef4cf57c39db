/* The file by which an export tells an import how to read its tables. */
#include "base/text.h"
#include "dd/claim.h"
#include "io/path.h"
#include "table/tables.h"
#include "text/cards.h"

#include <string.h>

static bool locate(struct dd_table *dds, const char *directory, struct dd_value *value,
                   struct error *err)
{
    const char *path = arena_print(dds->arena, err, "%s/export.options", directory);
    *value = (struct dd_value){DD_PATH, path, path};
    return path != NULL;
}

static bool read_machine(const char *word, enum machine *machine, struct error *err)
{
    int choice = text_find_word(MACHINE_WORDS, word);
    *machine = (enum machine)choice;
    return choice >= 0 ||
           fail(err, MSG_USAGE, "--machine takes zos, zos-ieee or x86, not '%s'", word);
}

static bool read_line(const struct card *card, struct table_settings *settings, struct error *err)
{
    const char *text = card->text + strspn(card->text, " ");
    const char *value = text + strcspn(text, " =");
    value += strspn(value, " =");
    if (text_starts_with(text, "--machine"))
        return read_machine(value, &settings->machine, err);
    if (text_starts_with(text, "--codepage"))
        text_copy(settings->codepage, sizeof settings->codepage, value);
    else if (text_equal(text, "--raw-text"))
        settings->has_raw_text = true;
    else if (text[0] != '\0' && text[0] != '#')
        return fail(err, MSG_SYNTAX,
                    "this is not --codepage, --machine or --raw-text" HINT "remove the line");
    return true;
}

static bool read_file(const struct table_options *options, const char *directory,
                      struct table_settings *settings, struct error *err)
{
    struct dd_value value;
    struct deck deck = {0};
    if (!locate(options->dds, directory, &value, err) ||
        !published_settle(value.path, value.label, err) ||
        (path_exists(value.path) &&
         !deck_read(options->dds, options->sink, &value, options->dds->arena, &deck, err)))
        return false;
    for (size_t i = 0; i < deck.count; i++) {
        if (!read_line(&deck.cards[i], settings, err)) {
            error_at(err, deck.cards[i].place);
            return false;
        }
    }
    return true;
}

bool table_settings_read(const struct table_options *options, const struct dbd *dbd,
                         const char *directory, const char *present,
                         struct table_settings *settings, struct error *err)
{
    struct codepage codepage;
    *settings = (struct table_settings){.has_raw_text = options->has_raw_text};
    if (directory != NULL && !read_file(options, directory, settings, err))
        return false;
    bool is_kept = settings->codepage[0] != '\0' && options->codepages.forced == NULL;
    if (!(is_kept ? codepage_open(&codepage, settings->codepage, err)
                  : codepage_choose(&options->codepages, present, dbd->encoding, &codepage, err)))
        return false;
    text_copy(settings->codepage, sizeof settings->codepage, codepage.name);
    return options->machine == NULL || read_machine(options->machine, &settings->machine, err);
}

bool table_settings_write(struct dd_table *dds, const struct dbd *dbd, const char *directory,
                          const struct table_settings *settings, struct publication *publication,
                          struct error *err)
{
    static const char *const machines[] = {"zos", "zos-ieee", "x86"};
    struct codepage assumed;
    struct dd_value value;
    char text[256] = "";
    if (!locate(dds, directory, &value, err))
        return false;
    if (codepage_open(&assumed, dbd->encoding != NULL ? dbd->encoding : DEFAULT_CODEPAGE, err) &&
        text_equal(assumed.name, settings->codepage) && settings->machine == MACHINE_ZOS &&
        !settings->has_raw_text && !path_exists(value.path))
        return true;
    text_append(
        text, sizeof text,
        "# imsimport reads the tables here with these options.\n--codepage %s\n--machine %s\n%s",
        settings->codepage, machines[settings->machine],
        settings->has_raw_text ? "--raw-text\n" : "");
    const struct file *file =
        claim_value(dds, &value, CLAIM_OUTPUT, err) != NULL
            ? dd_create_claimed(dds, &value, SHADOW_SEQUENTIAL, publication, err)
            : NULL;
    return file != NULL && file_write_at(file, 0, text, strlen(text), err);
}
