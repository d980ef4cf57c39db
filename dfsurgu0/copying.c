#include "copying.h"

#include "database/walk.h"
#include "index_unloads.h"
#include "migration.h"
#include "outputs.h"
#include "step/output/listing.h"
#include "store/hd/indirect.h"

#include <inttypes.h>
#include <string.h>

static inline bool write_segment(void *context, const struct segment *segment, struct error *err)
{
    struct unload *unload = context;
    tally_add(&unload->tally, segment);
    return outputs_write_segment(&unload->copies, segment, err);
}

static bool write_partitioned(struct unload *unload, const struct segment *segment,
                              struct error *err)
{
    struct annex annex;
    if (unload->request.falls_back)
        return write_segment(unload,
                             &(struct segment){.type = segment->type,
                                               .data = segment->data,
                                               .length = segment->length,
                                               .delete_byte = segment->delete_byte},
                             err);
    if (!annex_take_counters(&annex, &unload->database->store.layout.types[segment->type->code],
                             segment, err))
        return false;
    struct segment whole = *segment;
    whole.addresses = (struct addresses){0};
    whole.annex = annex.bytes;
    whole.annex_size = annex.size;
    return write_segment(unload, &whole, err);
}

static inline bool pass_on(void *context, const struct segment *segment, struct error *err)
{
    struct unload *unload = context;
    if (unload->indexes != NULL &&
        !index_unloads_add(unload->indexes, &unload->database->store, segment, err))
        return false;
    if (unload->migration != NULL)
        return migration_add(unload->migration, segment, write_segment, unload, err);
    return segment->ilk != 0 ? write_partitioned(unload, segment, err)
                             : write_segment(unload, segment, err);
}

static bool is_in_range(const struct request *request, const struct segment *root)
{
    if (request->key_length == 0)
        return true;
    return memcmp(segment_key(root), request->to_key, request->key_length) <= 0 &&
           (!request->has_from_key ||
            memcmp(segment_key(root), request->from_key, request->key_length) > 0);
}

static bool copy_segments(struct unload *unload, uint64_t earlier, struct error *err)
{
    uint64_t expected = database_segment_count(unload->database);
    uint64_t count = unload->tally.total - earlier; /* not 0 after a restart */
    bool is_wanted = true;
    struct segment segment;
    while (cursor_next(unload->cursor, &segment, err)) {
        if (segment.type == NULL)
            return (unload->migration == NULL ||
                    migration_add(unload->migration, &segment, write_segment, unload, err)) &&
                   database_check_total(unload->database, count, err);
        if (segment.type->parent == NULL) {
            is_wanted = is_in_range(&unload->request, &segment);
            if (unload->tally.total >= unload->next_checkpoint &&
                !take_checkpoint(unload, &segment, err))
                break;
        }
        if (is_wanted && !pass_on(unload, &segment, err))
            break;
        if (++count % PROGRESS_INTERVAL == 0)
            listing_progress(&unload->step->listing, "unloading", count, expected);
    }
    return false;
}

static bool copy_entries(struct unload *unload, struct error *err)
{
    struct walk walk;
    struct segment segment = {0};
    bool ok = walk_open(&walk, unload->database, err);
    do
        ok = ok && walk_next(&walk, &segment, err) &&
             (segment.type == NULL || write_segment(unload, &segment, err));
    while (ok && segment.type != NULL);
    walk_close(&walk);
    return ok;
}

bool copy_part(struct unload *unload, uint64_t earlier, struct error *err)
{
    bool ok = unload->salvage.env != NULL
                  ? salvage_for_each(&unload->salvage, unload->database, pass_on, unload, err)
              : unload->cursor != NULL ? copy_segments(unload, earlier, err)
                                       : copy_entries(unload, err);
    tally_end_record(&unload->tally);
    return ok;
}
