/*
 * DFSPRSUR, Database Surveyor: how scattered the records are, and where the free space lies.
 *
 * The program only reads. It takes the parts of a database one at a time, and walks each once with
 * the library's survey (reorg/survey.h), whose observer in part.c feeds all the counts of records.
 * The files divide the work as follows:
 *
 *  request, deck, range_limits   the statements, and what their ranges mean in this database
 *  records, tally, report        IBM's reports of records: KEYRANGE, FROMAREA, or all
 *  free_space, blocks            IBM's report of free space: TOAREA
 *  findings, crowding, advice    the totals of all parts, and the recommendation
 *  page, map, markup             --html
 *
 * In IBM's reports, and so in records.c, free_space.c and report.c, a *partition* is a slice of a
 * statement's range, of so many records or blocks. It has nothing to do with a HALDB.
 */
#include "page.h"
#include "part.h"

/* `map` is NULL if no page is wanted. */
static bool survey_parts(struct step *step, const struct request *request,
                         struct findings *findings, struct map *map, struct error *err)
{
    const struct part_list *part_list = findings->part_list;
    struct json *json = &step->statistics;
    bool ok = true;
    json_text(json, "database", part_list->dbd->name);
    json_text(json, "organization", access_name(part_list->dbd->access));
    json_number(json, "sample", request->sample);
    json_begin_array(json, "parts");
    for (size_t i = 0; ok && i < part_list->count; i++) {
        struct database *database = parts_open(part_list, i, err);
        if (database == NULL)
            return false;
        findings->parts[i].name = parts_name(part_list, i);
        ok = part_survey(step, database, request, findings, &findings->parts[i], err) &&
             (map == NULL || map_add(map, database, part_list->count, err));
        database_close(database);
    }
    if (!ok)
        return false;
    json_end(json);
    json_begin_object(json, "segments");
    for (size_t code = 1; code <= part_list->dbd->code_count; code++)
        json_number(json, part_list->dbd->by_code[code]->name, findings->counts[code]);
    json_end(json);
    return true;
}

/* `page` is NULL if none is wanted. */
static bool survey_and_advise(struct step *step, const struct request *request,
                              struct findings *findings, const struct dd_value *page,
                              struct error *err)
{
    struct map map = {0};
    struct buffer html = {0};
    struct advice advice;
    bool ok = survey_parts(step, request, findings, page != NULL ? &map : NULL, err);
    if (ok) {
        advice_choose(findings, &advice);
        advice_report(step, &advice);
    }
    if (ok && page != NULL) {
        page_write(&html, findings, &advice, &map);
        ok = buffer_check(&html, err) && dd_write_claimed(&step->dds, page, &html, err);
    }
    buffer_free(&html);
    buffer_free(&map.html);
    return ok;
}

static bool run_survey(struct step *step, struct error *err)
{
    const char *file = step_option(step, "html");
    struct dd_value page;
    struct request request;
    struct part_list part_list;
    struct findings findings = {.part_list = &part_list};
    if (!thresholds_read(step, &findings.thresholds, err) ||
        (file != NULL && (!dd_resolve_value(&step->dds, "--html", file, &page, err) ||
                          claim_value(&step->dds, &page, CLAIM_OUTPUT, err) == NULL)))
        return false;
    struct library *library = library_open(&step->dds, &step->sink, err);
    if (library == NULL || !request_read(step, &request, err) ||
        !parts_read(&step->env, library, request.name, &part_list, err) ||
        !limits_check_request(&request, &part_list, err))
        return false;
    parts_note_disabled(&part_list);
    findings.parts = arena_allocate(&step->arena, part_list.count * sizeof *findings.parts, err);
    return findings.parts != NULL &&
           survey_and_advise(step, &request, &findings, file != NULL ? &page : NULL, err);
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD and PSB source"},
    {"SYSIN", DD_INPUT, "statements (optional with NAME)"},
    {"(DD1)", DD_INPUT, "each data set of the database, and its primary index"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"html", "FILE", "write the survey as one self-contained page"},
    THRESHOLD_OPTIONS,
    {0},
};

static const struct program DFSPRSUR = {
    .name = "dfsprsur",
    .summary = "survey how scattered a database is, and where its free space lies",
    .title = "DATABASE SURVEYOR",
    .operands = OPERANDS_OPTIONAL_NAME,
    .dds = DDS,
    .options = OPTIONS,
    .statements = "  DBNAME=name                  the database, in place of NAME\n"
                  "  KEYRANGE=(low,high,n)        records by root key, n to a partition\n"
                  "  FROMAREA=(low,high,n)        records by home block, n blocks to a partition\n"
                  "  TOAREA=(ddname,low,high,n)   free space by block; up to 10 statements\n"
                  "                               high may be EOD, and ALL stands for low,high\n"
                  "  SAMPLE=k                     take every kth record or block\n"
                  "  MODE=BATCH|ONLINE            changes nothing\n",
    .return_codes = "0 done, 4 a range was cut or is empty, 8 failed",
    .example = "IMS_HOME=/srv/ims dfsprsur LIBRARY --html library.html",
    .failure_code = RC_ERROR,
    .run = run_survey,
};

int main(int argc, char **argv)
{
    return step_main(&DFSPRSUR, argc, argv);
}
