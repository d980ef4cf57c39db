#include "change/replacement.h"

#include "change/change.h"
#include "change/indexes.h"
#include "change/links.h"
#include "store/hd/edit.h"

#include <assert.h>
#include <string.h>

static bool changes_logical_keys(const struct relationship *relationship,
                                 const struct segment_copy *old, const struct segment *segment)
{
    uint8_t twin_keys[2][MAX_CONCATENATED_KEY_LENGTH];
    size_t offset = logical_key_offset(segment->type);
    relationship_twin_key(relationship, &old->segment, old->key, twin_keys[0]);
    relationship_twin_key(relationship, segment, old->key, twin_keys[1]);
    return memcmp(old->data + offset, segment->data + offset, relationship->key_length) != 0 ||
           memcmp(twin_keys[0], twin_keys[1], relationship->twin_key_length) != 0;
}

static bool check_changed_pair(struct change_session *session,
                               const struct relationship *relationship,
                               const struct segment_ref *ref, const struct segment *segment,
                               const uint8_t *key, enum refusal *refusal, struct error *err)
{
    struct segment_ref pair;
    struct segment present;
    struct segment_copy made;
    if (!links_find_pair(session, relationship, ref, &pair, err) ||
        (pair.address != 0 && !ref_fetch(&pair, &present, err)))
        return false;
    if (pair.address == 0)
        return true;
    links_make_pair(relationship, segment, key, &made);
    made.segment.delete_byte = present.delete_byte;
    if (!fits_its_type(&made.segment))
        *refusal = REFUSAL_LENGTH;
    else if (memcmp(segment_key(&present), segment_key(&made.segment),
                    segment_key_length(present.type)) != 0)
        *refusal = REFUSAL_KEY_CHANGED;
    return *refusal != REFUSAL_NONE ||
           indexes_check(pair.owner, &made.segment, made.key, pair.address, refusal, err);
}

static bool check_dependencies(struct change_session *session, const struct segment_ref *ref,
                               const struct segment *segment, enum refusal *refusal,
                               struct error *err)
{
    const struct relationship *relationship = relationship_of(ref->owner, segment->type);
    struct error unused;
    struct segment_copy old;
    if (relationship == NULL && !indexes_have_source(ref->owner, segment->type))
        return true;
    if (!ref_copy(ref, &old, err) ||
        (relationship != NULL && !relationship_check_child(relationship, &old.segment, err)))
        return false;
    if (relationship != NULL && !relationship_check_child(relationship, segment, &unused))
        *refusal = REFUSAL_LENGTH;
    else if (relationship != NULL && changes_logical_keys(relationship, &old, segment))
        *refusal = REFUSAL_KEY_CHANGED;
    return *refusal != REFUSAL_NONE ||
           (indexes_check(ref->owner, segment, old.key, ref->address, refusal, err) &&
            (!is_physically_paired(relationship) ||
             check_changed_pair(session, relationship, ref, segment, old.key, refusal, err)));
}

bool change_check_replace(struct change_session *session, const struct segment_ref *ref,
                          const struct segment *segment, enum refusal *refusal, struct error *err)
{
    struct segment old;
    assert(!segment->type->is_sequential_dependent);
    if (!ref_fetch(ref, &old, err))
        return false;
    if (!fits_its_type(segment))
        *refusal = REFUSAL_LENGTH;
    else if (memcmp(segment_key(segment), segment_key(&old), segment_key_length(old.type)) != 0)
        *refusal = REFUSAL_KEY_CHANGED;
    return *refusal != REFUSAL_NONE || check_dependencies(session, ref, segment, refusal, err);
}

/* The old data is copied only if an index or an observer needs it. */
static bool replace_one(const struct change_session *session, const struct segment_ref *ref,
                        const struct segment *segment, struct error *err)
{
    struct segment_copy old;
    struct segment changed = *segment;
    if (!indexes_have_source(ref->owner, segment->type) && !session_is_observed(session))
        return edit_replace(ref->owner->store, ref->type, ref->address, segment, err);
    if (!ref_copy(ref, &old, err))
        return false;
    changed.delete_byte = old.segment.delete_byte;
    return edit_replace(ref->owner->store, ref->type, ref->address, segment, err) &&
           indexes_update(ref, &old.segment, &changed, err) &&
           ((changed.delete_byte & DELETED_PHYSICALLY) != 0 ||
            session_tell_changed(session, ref, &old.segment, &changed, err));
}

/* Gives the pair that was replaced with it, if any. */
static bool replace_both(struct change_session *session, const struct segment_ref *ref,
                         const struct segment *segment, struct segment_ref *pair, struct error *err)
{
    const struct relationship *relationship = relationship_of(ref->owner, segment->type);
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    struct segment_copy made;
    *pair = (struct segment_ref){0};
    begin_change(session, ref);
    if (is_physically_paired(relationship) &&
        !(links_find_pair(session, relationship, ref, pair, err) &&
          store_concatenated_key(ref->owner->store, ref->type, ref->address, key, err)))
        return false;
    if (pair->address != 0)
        links_make_pair(relationship, segment, key, &made);
    return replace_one(session, ref, segment, err) &&
           (pair->address == 0 || replace_one(session, pair, &made.segment, err));
}

bool change_replace(struct change_session *session, const struct segment_ref *ref,
                    const struct segment *segment, struct error *err)
{
    struct segment_ref pair;
    return end_change(session, replace_both(session, ref, segment, &pair, err));
}

bool revive_segment(struct change_session *session, const struct segment_ref *ref,
                    const struct segment *segment, enum refusal *refusal, struct error *err)
{
    struct segment present;
    struct segment_ref pair;
    if (!check_dependencies(session, ref, segment, refusal, err) || !ref_fetch(ref, &present, err))
        return false;
    if (is_cut_off(present.delete_byte) || *refusal == REFUSAL_KEY_CHANGED)
        *refusal = REFUSAL_DUPLICATE;
    return *refusal != REFUSAL_NONE ||
           (replace_both(session, ref, segment, &pair, err) &&
            edit_mark(ref->owner->store, ref->type, ref->address, 0, DELETED_PHYSICALLY, err) &&
            indexes_update(ref, NULL, segment, err) &&
            session_tell_changed(session, ref, NULL, segment, err) &&
            (pair.address == 0 ||
             edit_mark(pair.owner->store, pair.type, pair.address, 0, DELETED_LOGICALLY, err)));
}
