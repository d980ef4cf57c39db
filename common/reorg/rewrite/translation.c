#include "reorg/rewrite/translation.h"

#include "base/text.h"
#include "schema/refit.h"

#include <inttypes.h>

static const char *parent_name(const struct dbd_segment *type)
{
    return type->parent != NULL ? type->parent->name : "";
}

void translation_plan(struct translation *translation, const struct dbd *from, const struct dbd *to)
{
    translation->to = to;
    for (size_t code = 1; code <= from->code_count; code++) {
        const struct dbd_segment *old = from->by_code[code];
        const struct dbd_segment *type = dbd_find_segment(to, old->name);
        bool is_kept = type != NULL && type->code != 0 &&
                       text_equal(parent_name(old), parent_name(type)) &&
                       type->is_sequential_dependent == old->is_sequential_dependent;
        translation->types[code] = is_kept ? type : NULL;
    }
}

bool translation_apply(struct translation *translation, struct segment *segment, struct error *err)
{
    const struct dbd_segment *old = segment->type;
    const struct dbd_segment *type = segment->type = translation->types[old->code];
    enum refit refit = REFIT_NONE;
    if (type == NULL)
        return fail(err, MSG_RESTRUCTURE_REFUSED,
                    "%s has segments of type %s, which the new DBD does not store under the same "
                    "parent" HINT "keep the type, or delete its segments first",
                    translation->to->name, old->name);
    return segment_refit(segment, translation->room, &refit, err) &&
           (refit != REFIT_CUT_WITH_CONTENT ||
            fail(err, MSG_RESTRUCTURE_REFUSED,
                 "a %s has data past the %" PRIu32 " bytes that the new DBD gives it", type->name,
                 type->max_length));
}
