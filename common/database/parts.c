#include "database/parts.h"

#include "base/text.h"
#include "recon/lineage.h"

#include <assert.h>

static bool list_single(struct part_list *parts, struct error *err)
{
    (void)err;
    parts->count = 1;
    return true;
}

static const char *name_single(const struct part_list *parts, size_t part)
{
    (void)part;
    return parts->dbd->name;
}

static struct part_key key_of_single(const struct part_list *parts, size_t part)
{
    struct part_key key = {parts->dbd->name, ""};
    (void)part;
    if (parts->dbd->data_set_count > 0)
        text_copy(key.dd, sizeof key.dd, parts->dbd->data_sets[0].dd);
    return key;
}

static void find_single_codepage(struct environment *env, const struct dbd *dbd, char *codepage)
{
    if (dbd->data_set_count > 0)
        (void)parts_offer_codepage(env, dbd->name, dbd->data_sets[0].dd, codepage);
}

const struct part_operations SINGLE_PART = {.list = list_single,
                                            .name = name_single,
                                            .key = key_of_single,
                                            .find_codepage = find_single_codepage};

static const struct part_operations *operations_of(const struct dbd *dbd)
{
    return dbd_is_divided(dbd) ? organization_of(dbd)->parts : &SINGLE_PART;
}

bool parts_of(struct environment *env, struct library *library, const struct dbd *dbd,
              struct part_list *parts, struct error *err)
{
    *parts = (struct part_list){.env = env,
                                .library = library,
                                .dbd = dbd,
                                .operations = operations_of(dbd),
                                .is_divided = dbd_is_divided(dbd)};
    return parts->operations->list(parts, err);
}

bool parts_read(struct environment *env, struct library *library, const char *name,
                struct part_list *parts, struct error *err)
{
    const struct dbd *dbd = definition_require_dbd(env, library, name, err);
    *parts = (struct part_list){.env = env, .library = library};
    return dbd != NULL && parts_of(env, library, dbd, parts, err);
}

void parts_note_disabled(const struct part_list *parts)
{
    const struct partitions *partitions = &parts->partitions;
    for (size_t i = 0; i < partitions->disabled_count; i++)
        sink_say(parts->env->sink, MSG_PARTITION_NOTE, "partition %s is disabled, and is left out",
                 partitions->list[partitions->count + i].name);
}

const char *parts_name(const struct part_list *parts, size_t part)
{
    assert(part < parts->count);
    return parts->operations->name(parts, part);
}

struct part_key parts_key(const struct part_list *parts, size_t part)
{
    assert(part < parts->count);
    return parts->operations->key(parts, part);
}

struct database *parts_prepare(const struct part_list *parts, size_t part, enum usage usage,
                               struct error *err)
{
    const struct part_key key = parts_key(parts, part);
    return database_prepare_for(parts->env, parts->library, key.database,
                                organization_of(parts->dbd)->has_copies ? key.dd : NULL, usage,
                                err);
}

struct database *parts_open(const struct part_list *parts, size_t part, struct error *err)
{
    return database_open_prepared(parts_prepare(parts, part, USE_READ, err), err);
}

bool parts_open_router(struct part_list *parts, const struct header *sample, struct error *err)
{
    return !parts->is_divided || parts->operations->open_router(parts, sample, err);
}

bool parts_route(const struct part_list *parts, const uint8_t *key, const struct codepage *codepage,
                 struct route *route, struct error *err)
{
    *route = (struct route){0};
    return !parts->is_divided || parts->operations->route(parts, key, codepage, route, err);
}

bool parts_confirm(const struct part_list *parts, size_t part, const struct dbd *own,
                   struct error *err)
{
    return parts->partitions.count == 0 ||
           partitions_give_range(&parts->partitions, part, own->range) ||
           fail(err, MSG_PARTITION_CHANGED,
                "the key range of partition %s has changed since the step began", own->name);
}

bool parts_offer_codepage(struct environment *env, const char *database, const char *dd,
                          char codepage[CODEPAGE_NAME_SIZE])
{
    struct header header;
    struct recon_record seen = {.members = ""};
    const bool is_readable = dbrc_peek(env->dbrc, database, dd, &header);
    const struct recon *recon = dbrc_registry(env->dbrc, database, dd);
    if (!is_readable && recon != NULL)
        (void)lineage_last_seen(&recon->catalog, database, dd, &seen);
    const bool has_segments = is_readable ? !header_is_empty(&header) : seen.size > 0;
    if (has_segments || codepage[0] == '\0')
        text_copy(codepage, CODEPAGE_NAME_SIZE, is_readable ? header.codepage : seen.members);
    return has_segments;
}

void parts_find_codepage(struct environment *env, const struct dbd *dbd,
                         char codepage[CODEPAGE_NAME_SIZE])
{
    codepage[0] = '\0';
    operations_of(dbd)->find_codepage(env, dbd, codepage);
}
