#include "change/databases.h"

#include <string.h>

bool session_add(struct change_session *session, struct database *database, struct error *err)
{
    struct open_database *owner = arena_allocate(session->env->arena, sizeof *owner, err);
    if (owner == NULL) {
        database_close(database);
        return false;
    }
    *owner = (struct open_database){
        .next = session->databases, .database = database, .store = &database->store};
    session->databases = owner;
    return true;
}

struct open_database *session_find(const struct change_session *session, const struct dbd *dbd)
{
    struct open_database *owner = session->databases;
    while (owner != NULL && (owner->database->dbd != dbd || owner->is_part))
        owner = owner->next;
    return owner;
}

bool ref_copy(const struct segment_ref *ref, struct segment_copy *copy, struct error *err)
{
    if (!store_concatenated_key(ref->owner->store, ref->type, ref->address, copy->key, err) ||
        !ref_fetch(ref, &copy->segment, err))
        return false;
    copy->segment.data = memcpy(copy->data, copy->segment.data, copy->segment.length);
    return true;
}

bool session_is_observed(const struct change_session *session)
{
    for (const struct change_observer *observer = session->observers; observer != NULL;
         observer = observer->next)
        if (observer->changed != NULL)
            return true;
    return false;
}

bool session_tell_opened(const struct change_session *session, const struct open_database *opened,
                         struct error *err)
{
    for (const struct change_observer *observer = session->observers; observer != NULL;
         observer = observer->next)
        if (observer->opened != NULL && !observer->opened(observer->context, opened, err))
            return false;
    return true;
}

void session_tell_unlinked(const struct change_session *session, const struct segment_ref *ref,
                           uint64_t before, bool is_logical)
{
    for (const struct change_observer *observer = session->observers; observer != NULL;
         observer = observer->next)
        if (observer->unlinked != NULL)
            observer->unlinked(observer->context, ref, before, is_logical);
}

bool session_tell_changed(const struct change_session *session, const struct segment_ref *keyed,
                          const struct segment *old, const struct segment *new, struct error *err)
{
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    const struct segment_change change = {keyed->owner->database->dbd,
                                          (old != NULL ? old : new)->type, key, old, new};
    if (!session_is_observed(session))
        return true;
    if (!store_concatenated_key(keyed->owner->store, keyed->type, keyed->address, key, err))
        return false;
    for (const struct change_observer *observer = session->observers; observer != NULL;
         observer = observer->next)
        if (observer->changed != NULL && !observer->changed(observer->context, &change, err))
            return false;
    return true;
}
