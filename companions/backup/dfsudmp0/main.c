/*
 * DFSUDMP0, Database Image Copy: copies data sets, verifying every block.
 *
 * All statements are parsed first. Each then copies one data set, through recovery/image_copy.h,
 * and succeeds or fails by itself. A copy is published before RECON is told of it, so RECON never
 * lists a file that is not durable. With --verify, the statements name copies that are only read
 * and checked.
 */
#include "base/timestamp.h"
#include "database/dedb/mirroring.h"
#include "recovery/image_copy.h"
#include "step/statements.h"

#include <inttypes.h>

enum { NAMES_COLUMN = 4, LAST_NAME_COLUMN = 39 };

/* One D statement. */
struct operation {
    char database[NAME_SIZE];
    char dd[NAME_SIZE];
    char outputs[MAX_COPIES][NAME_SIZE];
    struct place place;
};

static bool read_operation(struct step *step, const struct card *card, struct operation *operation,
                           struct error *err)
{
    char *const names[] = {operation->database, operation->dd, operation->outputs[0],
                           operation->outputs[1]};
    size_t count = card_character(card, 2) == '2' ? 4 : 3;
    struct words words;
    /* Each DD is looked up now, so that it is not reported as unknown if the copy fails early. */
    const struct dd *mentioned = NULL;
    operation->place = card->place;
    if (!statement_words(step, card, NAMES_COLUMN, LAST_NAME_COLUMN, &words, err))
        return false;
    if (card_character(card, 1) != 'D' || (count == 3 && card_character(card, 2) != '1') ||
        card_character(card, 3) != ' ')
        return fail_at(err, card->place, MSG_SYNTAX,
                       "a statement starts in column 1 with D1 or D2, and a blank");
    if (words.count != count)
        return fail_at(err, card->place, MSG_SYNTAX,
                       "this statement takes %zu names, not %zu" HINT
                       "name the DBD, its DD, and a DD for each copy; comments start in column 40",
                       count, words.count);
    for (size_t i = 0; i < count; i++)
        if (!value_name(&words.list[i], "a name", names[i], err) ||
            (i > 0 && !dd_find(&step->dds, names[i], &mentioned, err)))
            return false;
    return true;
}

static bool take_copy(struct step *step, const struct set_layout *set,
                      const struct data_set *source, struct copies *copies, bool prunes,
                      struct error *err)
{
    struct image image;
    if (!image_copy_take(set, source, copies, &image, err))
        return false;
    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "database", set->database);
    json_text(&step->statistics, "dd", set->dd);
    json_number(&step->statistics, "blocks", source->header.block_count);
    json_number(&step->statistics, "block_size", source->header.block_size);
    json_end(&step->statistics);

    struct recon *recon = dbrc_registry(&step->dbrc, set->database, set->dd);
    return recon == NULL || image_copy_notify(recon, set, &image, copies, prunes, err);
}

/* The caller closes `set`. */
static bool copy_data_set(struct step *step, struct library *library,
                          const struct operation *operation, struct data_set *set,
                          struct error *err)
{
    struct definition definition = {0};
    struct layout layout;

    struct copies copies = step_copies(step, SEVERITY_ERROR, SEVERITY_ERROR);
    size_t ordinal = 0;
    bool ok = definition_plan_for(&step->env, library, operation->database, operation->dd,
                                  &definition, &layout, err) &&
              definition_find_set(&layout, operation->database, operation->dd, &ordinal, err) &&
              database_open_data_set(&step->env, &definition, &layout, ordinal, set, err) &&
              copies_open(&copies, operation->outputs[0], operation->outputs[1], err) &&
              image_copy_check_outputs(&step->env, &layout.sets[ordinal], &copies, err) &&
              take_copy(step, &layout.sets[ordinal], set, &copies,
                        step_option(step, "prune") != NULL, err);
    copies_close(&copies);
    mirroring_report(&step->env, set);
    buffer_free(&definition.structure);
    return ok;
}

/* `expected` is NULL if a copy of any data set will do. */
static bool verify_file(struct step *step, const char *name, const struct set_layout *expected,
                        size_t ordinal, struct error *err)
{
    const struct dd *dd = dd_require(&step->dds, name, err);
    struct input input = {0};
    struct image_reader reader;
    const struct header *header = &reader.image.header;
    bool has_image = false;
    bool ok = dd != NULL && dd_open_input(&step->dds, dd, &input, err) &&
              image_reader_open(&reader, &input, &has_image, err) &&
              (has_image || fail(err, MSG_COPY_DAMAGED, "%s is empty", dd->values[0].label));
    while (ok && has_image) {
        if (expected != NULL &&
            !image_is_of(&reader.image, expected->database, expected->dd, ordinal))
            ok = fail(err, MSG_COPY_WRONG, "%s is a copy of %s of %s, not of %s of %s",
                      reader.label, header->dd, header->database, expected->dd, expected->database);
        ok = ok && image_restore(&reader, &step->sink, step->env.memory, NULL, NULL, NULL, err);
        if (ok)
            step_say(step, MSG_COPY_NOTE,
                     "%s is a whole copy of %s of %s, taken %s: %" PRIu64 " blocks", reader.label,
                     header->dd, header->database, timestamp_format(reader.image.taken_at).text,
                     header->block_count);
        ok = ok && image_reader_open(&reader, &input, &has_image, err);
    }
    input_close(&input);
    return ok;
}

static bool verify_copies(struct step *step, struct library *library,
                          const struct operation *operation, struct error *err)
{
    struct definition definition = {0};
    struct layout layout;
    size_t ordinal = 0;
    bool ok = definition_plan_for(&step->env, library, operation->database, operation->dd,
                                  &definition, &layout, err) &&
              definition_find_set(&layout, operation->database, operation->dd, &ordinal, err);
    for (size_t i = 0; ok && i < MAX_COPIES && operation->outputs[i][0] != '\0'; i++)
        ok = verify_file(step, operation->outputs[i], &layout.sets[ordinal], ordinal, err);
    buffer_free(&definition.structure);
    return ok;
}

static bool check_options(struct step *step, struct error *err)
{
    struct recon *recon = NULL;
    if (step_parm(step, "CIC") != NULL)
        return fail(err, MSG_UNSUPPORTED,
                    "CIC asks for a copy during updates, which the database's lock rules out" HINT
                    "leave CIC out, and give --wait to copy when the updates end");
    if (step_option(step, "prune") == NULL)
        return true;
    return recon_find(&step->dbrc, &recon, err) &&
           ((recon != NULL && step_option(step, "verify") == NULL) ||
            fail(err, MSG_USAGE,
                 "--prune deletes the copies that RECON retires, so it needs DBRC, and not "
                 "--verify"));
}

static bool copy_all(struct step *step, struct error *err)
{
    bool verifies = step_option(step, "verify") != NULL;
    const struct dd *lone = NULL;
    if (!check_options(step, err) || (verifies && !dd_find(&step->dds, "DFSUDUMP", &lone, err)))
        return false;
    const struct dd *cards = NULL;
    if (lone != NULL && dd_find_real(&step->dds, "SYSIN", &cards, err) && cards != NULL)
        step_say(step, MSG_IGNORED, "SYSIN is not read, since --verify has DFSUDUMP");
    if (lone != NULL)
        return verify_file(step, "DFSUDUMP", NULL, 0, err);

    struct deck deck;
    struct library *library = statements_read(step, "SYSIN", STATEMENTS_REQUIRED, &deck, err)
                                  ? library_open(&step->dds, &step->sink, err)
                                  : NULL;
    struct operation *operations =
        library != NULL ? arena_allocate(&step->arena, deck.count * sizeof *operations, err) : NULL;
    if (operations == NULL)
        return false;
    for (size_t i = 0; i < deck.count; i++)
        if (!read_operation(step, &deck.cards[i], &operations[i], err))
            return false;
    json_begin_array(&step->statistics, "copies");
    /*
     * Each data set stays locked until the next one has been copied. So no update can come between
     * the copies of a database's data sets, if their statements follow each other.
     */
    struct data_set held[2] = {0};
    bool goes_on = true;
    for (const struct operation *operation = operations;
         goes_on && operation < operations + deck.count; operation++) {
        size_t turn = (size_t)(operation - operations) % 2;
        held[turn] = (struct data_set){0};
        bool ok = verifies ? verify_copies(step, library, operation, err)
                           : copy_data_set(step, library, operation, &held[turn], err);
        data_set_close(&held[1 - turn]);
        if (ok)
            continue;
        goes_on = err->id != MSG_INTERRUPTED && err->id != MSG_USAGE;
        if (goes_on) {
            error_locate(err, "%s, line %" PRIu32, operation->place.source, operation->place.line);
            step_report(step, err);
            step_raise(step, RC_ERROR);
        }
    }
    data_set_close(&held[0]);
    data_set_close(&held[1]);
    return goes_on;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"SYSIN", DD_INPUT, "statements"},
    {"(DD1)", DD_INPUT, "each data set or area that a statement names"},
    {"(copy)", DD_OUTPUT, "each copy, under the name in the statement"},
    {"DFSUDUMP", DD_INPUT, "with --verify and no statements, the copy to test"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"verify", NULL, "test the existing copies, and write nothing"},
    {"prune", NULL, "delete the files of the copies that GENMAX and RECOVPD retire"},
    {0},
};

static const struct program DFSUDMP0 = {
    .name = "dfsudmp0",
    .summary = "take image copies of data sets",
    .title = "DATABASE DATA SET IMAGE COPY",
    .function = "IM",
    .dds = DDS,
    .options = OPTIONS,
    .parm_keywords = "CIC",
    .statements = "  D1 dbd dd copy          one copy\n  D2 dbd dd copy second   two\n",
    .return_codes = "0 copied, 4 despite a faulty data set of an area, 8 a statement failed",
    .example = "echo 'D1 LIBRARY LIBDATA OUT' | dfsudmp0 OUT='backup/libdata(+1)' --quiet",
    .failure_code = RC_ERROR,
    .rewrites_backups = true,
    .run = copy_all,
};

int main(int argc, char **argv)
{
    return step_main(&DFSUDMP0, argc, argv);
}
