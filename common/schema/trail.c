#include "schema/trail.h"

#include "base/codepage.h"
#include "base/text.h"

struct segment_text describe_key(const struct dbd_segment *type, const uint8_t *key,
                                 const struct codepage *codepage)
{
    struct segment_text result;
    text_copy(result.text, sizeof result.text, type->name);
    if (type->key != NULL)
        text_append(result.text, sizeof result.text, " key %s",
                    codepage_format_key(codepage, key, type->key->length).text);
    return result;
}

struct segment_text trail_describe_root(const struct trail *trail, size_t level,
                                        const struct codepage *codepage)
{
    struct segment_text result = {""};
    if (level > 1 && trail->depth > 0 && trail->types[1]->key != NULL)
        text_append(
            result.text, sizeof result.text, " under root %s",
            codepage_format_key(codepage, trail->keys[1], trail->types[1]->key->length).text);
    return result;
}

void trail_set_order_error(const struct trail *trail, const struct segment *segment,
                           const struct codepage *codepage, enum message_id id, struct error *err)
{
    const struct dbd_segment *type = segment->type;
    struct segment_text name = describe_key(type, segment_key(segment), codepage);
    struct segment_text root = trail_describe_root(trail, type->level, codepage);
    if (trail_twin_order(trail, segment) == TWIN_REPEATS)
        error_set(err, id, "%s repeats%s", name.text, root.text);
    else
        error_set(err, id, "%s is out of order after %s%s", name.text,
                  codepage_format_key(codepage, trail->keys[type->level], type->key->length).text,
                  root.text);
}
