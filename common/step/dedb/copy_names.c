#include "step/dedb/copy_names.h"

#include "base/text.h"
#include "recon/authorization.h"
#include "step/dedb/areas.h"

bool copy_names_read(const struct command *command, void *context, struct error *err)
{
    struct copy_names *named = context;
    char name[NAME_SIZE] = "";
    if (!command_name(command, name, err))
        return false;
    for (size_t i = 0; i < named->count; i++)
        if (text_equal(named->names[i], name))
            return fail_at(err, command->place, MSG_SYNTAX,
                           "this request already names data set %s", name);
    if (named->count == (size_t)command->spec->code)
        return fail_at(err, command->place, MSG_SYNTAX,
                       "a request can have at most %d DDNAME commands", command->spec->code);
    text_copy(named->names[named->count], NAME_SIZE, name);
    named->places[named->count++] = command->place;
    return true;
}

bool copy_names_list(struct step *step, const struct dbd *dbd, const struct area_request *request,
                     struct area_copies *copies, struct error *err)
{
    if (!dedb_find_area(dbd, request->area, request->place, NULL, err) ||
        !dbrc_list_copies(&step->dbrc, dbd->name, request->area, copies, err))
        return false;
    if (dbrc_registry(&step->dbrc, dbd->name, request->area) == NULL)
        return fail_at(
            err, request->place, MSG_NOT_REGISTERED,
            "area %s of %s %s, so it cannot have copies" HINT
            "run under DBRC, after INIT.DB TYPEFP, INIT.DBDS AREA() and an INIT.ADS for each copy",
            request->area, dbd->name,
            step->dbrc.recon != NULL ? "is not registered" : "is used without DBRC");
    return true;
}

const struct area_copy *copy_names_find(const struct area_request *request, size_t index,
                                        const struct area_copies *copies, struct error *err)
{
    const struct copy_names *named = request->options;
    char known[MAX_REGISTERED_COPIES * NAME_SIZE + 1] = "";
    for (const struct area_copy *copy = copies->list; copy < copies->list + copies->count; copy++) {
        if (text_equal(copy->name, named->names[index]))
            return copy;
        text_append(known, sizeof known, " %s", copy->name);
    }
    error_set(err, MSG_RECORD_MISSING,
              "RECON has no data set %s for area %s" HINT
              "register it with INIT.ADS, or name one of:%s",
              named->names[index], request->area, known);
    error_at(err, named->places[index]);
    return NULL;
}
