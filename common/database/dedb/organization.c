/*
 * Fast Path's DEDB. Its parts are the areas that its DBD lists, and one randomizer chooses both the
 * area and the anchor point in it. store/dedb/area.h has an area's geometry.
 */
#include "base/text.h"
#include "database/dedb/formatter.h"
#include "database/dedb/operations.h"
#include "database/hd/operations.h"

static bool list(struct part_list *parts, struct error *err)
{
    (void)err;
    parts->count = parts->dbd->data_set_count;
    return true;
}

static const char *name_of(const struct part_list *parts, size_t part)
{
    return parts->dbd->data_sets[part].dd;
}

static struct part_key key_of(const struct part_list *parts, size_t part)
{
    struct part_key key = {parts->dbd->name, ""};
    text_copy(key.dd, sizeof key.dd, name_of(parts, part));
    return key;
}

static bool open_router(struct part_list *parts, const struct header *sample, struct error *err)
{
    const struct environment *env = parts->env;
    parts->randomizer = (struct randomizer){.dbd = parts->dbd};
    return sample != NULL ? randomizer_reopen(env->dds, &parts->randomizer, sample, err)
                          : randomizer_choose(env->dds, env->sink, &parts->randomizer, err);
}

static bool route_root(const struct part_list *parts, const uint8_t *key,
                       const struct codepage *codepage, struct route *route, struct error *err)
{
    if (!randomizer_place(&parts->randomizer, key, codepage, &route->anchor, err))
        return false;
    route->part = anchor_part(route->anchor);
    route->has_anchor = true;
    return true;
}

static void find_codepage(struct environment *env, const struct dbd *dbd, char *codepage)
{
    for (size_t i = 0; i < dbd->data_set_count; i++)
        if (parts_offer_codepage(env, dbd->name, dbd->data_sets[i].dd, codepage))
            break;
}

static bool check_whole(const struct environment *env, const struct dbd *dbd, struct error *err)
{
    return fail(err, MSG_UNSUPPORTED,
                "%s is a DEDB, which this use of %s is not for" HINT
                "dbfumin0 formats its areas, and programs fill them by ordinary inserts",
                dbd->name, env->program);
}

static bool plan_area(struct environment *env, struct library *library, const struct dbd *dbd,
                      const char *dd, struct definition *definition, struct layout *layout,
                      struct error *err)
{
    (void)env;
    (void)library;
    for (size_t area = 0; area < dbd->data_set_count; area++)
        if (text_equal(dbd->data_sets[area].dd, dd))
            return area_plan_definition(dbd, area, definition, layout, err);
    return fail(err, MSG_AREA_UNKNOWN,
                "DEDB %s has no area %s" HINT "name one as its DBD does, such as %s", dbd->name, dd,
                dbd->data_sets[0].dd);
}

const struct organization DEDB_ORGANIZATION = {
    .part_noun = "area",
    .unavailable_status = "FH",
    .has_copies = true,
    .parts = &(const struct part_operations){list, name_of, key_of, open_router, route_root,
                                             find_codepage},
    .plan = &(const struct plan_operations){check_whole, plan_area},
    .walk = &HD_WALK,
    .load = &DEDB_LOAD,
    .check = &DEDB_CHECK,
};
