#include "step/dedb/areas.h"

#include "base/text.h"

bool dedb_open(struct step *step, const char *name, struct dedb *dedb, struct error *err)
{
    dedb->library = library_open(&step->dds, &step->sink, err);
    dedb->dbd = dedb->library != NULL ? library_require_dbd(dedb->library, name, err) : NULL;
    return dedb->dbd != NULL && (dedb->dbd->access == ACCESS_DEDB ||
                                 fail(err, MSG_UNSUPPORTED,
                                      "%s has ACCESS=%s, but %s works only on a DEDB" HINT
                                      "dfsurgl0 loads other databases, and dfsurgu0 unloads them",
                                      name, access_name(dedb->dbd->access), step->program->name));
}

bool dedb_serve(struct step *step, const struct dedb_utility *utility, request_handler *run,
                struct error *err)
{
    struct dedb dedb;
    struct area_requests requests;
    if (!dedb_open(step, step->name, &dedb, err) ||
        !requests_read(step, utility, &dedb, &requests, err))
        return false;
    json_text(&step->statistics, "database", dedb.dbd->name);
    json_begin_array(&step->statistics, "areas");
    return requests_run(step, &requests, run, &dedb, err);
}

bool dedb_find_area(const struct dbd *dbd, const char *name, struct place place, size_t *number,
                    struct error *err)
{
    struct nearest nearest = {.wanted = name};
    for (size_t area = 0; area < dbd->data_set_count; area++) {
        nearest_offer(&nearest, dbd->data_sets[area].dd);
        if (!text_equal(dbd->data_sets[area].dd, name))
            continue;
        if (number != NULL)
            *number = area;
        return true;
    }
    return fail_at(err, place, MSG_AREA_UNKNOWN,
                   "DEDB %s has no area %s" HINT
                   "name one as DD1 does in the DBD; the nearest there is %s",
                   dbd->name, name, nearest.best);
}

struct database *dedb_open_area(struct environment *env, const struct dedb *dedb, size_t number,
                                enum usage usage, uint64_t cache, struct error *err)
{
    struct database *area = database_prepare_for(env, dedb->library, dedb->dbd->name,
                                                 dedb->dbd->data_sets[number].dd, usage, err);
    if (area != NULL)
        area->cache = cache;
    return database_open_prepared(area, err);
}
