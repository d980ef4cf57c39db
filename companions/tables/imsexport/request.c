#include "request.h"

#include "base/text.h"
#include "step/step.h"

static bool read_choice(const struct step *step, const char *option, const char *words, int *choice,
                        struct error *err)
{
    const char *text = step_option(step, option);
    *choice = text != NULL ? text_find_word(words, text) : 0;
    return *choice >= 0 ||
           fail(err, MSG_USAGE, "--%s takes one of: %s; not '%s'", option, words, text);
}

bool read_request(const struct step *step, struct request *request, struct error *err)
{
    int format = 0;
    int dialect = 0;
    *request = (struct request){.directory = step_option(step, "out")};
    if (!step_option_number(step, "show", 1, &request->shown, err) ||
        !read_choice(step, "format", "csv jsonl sql", &format, err) ||
        !read_choice(step, "dialect", "sqlite postgres postgresql", &dialect, err))
        return false;
    request->format = (enum table_format)format;
    request->dialect = dialect == 0 ? DIALECT_SQLITE : DIALECT_POSTGRES;
    if ((request->directory != NULL) == (request->shown > 0))
        return fail(
            err, MSG_USAGE,
            "give either --out DIRECTORY, to write tables, or --show N, to look at N records");
    if (request->shown > 0 && step_option(step, "format") != NULL)
        return fail(err, MSG_USAGE, "--format goes with --out, not with --show");
    if (request->format != FORMAT_SQL && step_option(step, "dialect") != NULL)
        return fail(err, MSG_USAGE, "--dialect goes with --format sql");
    return request->format != FORMAT_SQL || step_option(step, "dialect") != NULL ||
           fail(err, MSG_USAGE, "--format sql needs --dialect sqlite or --dialect postgres");
}
