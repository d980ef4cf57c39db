#include "database/load/sequence.h"

#include "base/codepage.h"

static bool check_twin(const struct trail *trail, const struct segment *segment,
                       const struct codepage *codepage, struct error *err)
{
    enum twin_order order = trail_twin_order(trail, segment);
    if (order != TWIN_IN_ORDER)
        trail_set_order_error(trail, segment, codepage,
                              order == TWIN_REPEATS ? MSG_KEY_REPEATS : MSG_KEY_ORDER, err);
    return order == TWIN_IN_ORDER;
}

static bool check_dependent(const struct trail *trail, const struct segment *segment,
                            const struct codepage *codepage, struct error *err)
{
    const struct dbd_segment *type = segment->type;
    size_t level = type->level;
    if (trail->depth < level - 1 || trail->types[level - 1] != type->parent)
        return fail(err, MSG_SEGMENT_ORPHAN, "%s has no parent: no %s comes before it%s",
                    describe_key(type, segment_key(segment), codepage).text, type->parent->name,
                    trail_describe_root(trail, level, codepage).text);
    if (trail->depth < level || trail->types[level]->code < type->code)
        return true;
    if (trail->types[level] != type)
        return fail(err, MSG_KEY_ORDER,
                    "%s is out of hierarchic order: it follows %s%s" HINT
                    "the SEGM statements must be in the order that they had at the unload",
                    type->name, trail->types[level]->name,
                    trail_describe_root(trail, level, codepage).text);
    if (type->twins == TWINS_NONE)
        return fail(err, MSG_TWIN_FORBIDDEN, "%s has POINTER=NOTWIN, but this is a second one%s",
                    type->name, trail_describe_root(trail, level, codepage).text);
    return check_twin(trail, segment, codepage, err);
}

bool sequence_check_hierarchy(struct trail *trail, const struct segment *segment,
                              const struct codepage *codepage, struct error *err)
{
    if (segment->type->parent != NULL && !check_dependent(trail, segment, codepage, err))
        return false;
    trail_enter(trail, segment);
    return true;
}

bool sequence_check_root(struct trail *trail, const struct segment *root,
                         const struct codepage *codepage, struct error *err)
{
    if (trail->depth > 0 && !check_twin(trail, root, codepage, err)) {
        if (err->id == MSG_KEY_ORDER)
            error_set_hint(err, "give --sort if the unload is of an HDAM database; else check the "
                                "root's key in the DBD");
        else
            error_set_hint(err, "the DBD declares this key unique; check its START and BYTES, and "
                                "that no input is given twice");
        return false;
    }
    trail_enter(trail, root);
    return true;
}
