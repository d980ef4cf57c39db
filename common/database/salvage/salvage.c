#include "database/salvage/salvage.h"

#include "base/text.h"
#include "database/load/sequence.h"
#include "database/salvage/fragments.h"
#include "database/salvage/opening.h"
#include "store/hd/cursor.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_LISTED = 1000 };

struct salvage_pass {
    struct salvage *salvage;
    struct database *database;
    struct cursor *cursor;
    struct fragments fragments;
    struct trail trail; /* of what has been saved */
    struct trail roots;
    size_t rejected; /* the level of a segment that is left out, with all below it; or 0 */
};

void salvage_note_loss(void *salvage, const struct error *loss)
{
    struct salvage *own = salvage;
    if (++own->losses <= MOST_LISTED)
        sink_say(own->env->sink, MSG_SALVAGE_LOSS, "%s", loss->text);
}

struct database *salvage_open(struct salvage *salvage, const struct part_list *parts, size_t part,
                              struct error *err)
{
    struct database *database = database_open_damaged(parts, part, salvage_note_loss, salvage, err);
    for (size_t set = 0; database != NULL && set < database->store.layout.set_count; set++)
        if (store_data_set(&database->store, set)->pager != NULL)
            pager_take_errors_as_damage(store_data_set(&database->store, set)->pager);
    return database;
}

static void note_finding(void *context, const struct error *finding)
{
    salvage_note_loss(((struct salvage_pass *)context)->salvage, finding);
}

static uint64_t find_rest(void *context, const struct type_layout *type, uint64_t parent)
{
    return fragments_take(&((struct salvage_pass *)context)->fragments, type->type->code, parent);
}

/* One that a reload would refuse is left out, so that it cannot cost all the others. */
static bool is_in_order(struct salvage_pass *pass, const struct segment *segment)
{
    struct store *store = &pass->database->store;
    const size_t level = segment->type->level;
    struct error fault;
    if (segment_is_orphan(segment))
        return true;
    if (pass->rejected != 0 && level > pass->rejected)
        return false;
    pass->rejected = 0;
    if ((level > 1 || !store->layout.is_indexed ||
         sequence_check_root(&pass->roots, segment, &store->codepage, &fault)) &&
        sequence_check_hierarchy(&pass->trail, segment, &store->codepage, &fault))
        return true;
    pass->rejected = level;
    error_locate(&fault, "left out with its dependents");
    store_locate(store, store->layout.types[segment->type->code].set, segment->addresses.own,
                 &fault);
    salvage_note_loss(pass->salvage, &fault);
    return false;
}

static bool save_all(struct salvage_pass *pass, segment_handler *handler, void *context,
                     struct error *err)
{
    struct cursor *cursor = pass->cursor;
    for (struct segment segment; cursor_next(cursor, &segment, err);) {
        if (segment.type == NULL) {
            const uint64_t root = fragments_take(&pass->fragments, 1, 0);
            if (root == 0)
                return true;
            cursor_resume(cursor, cursor->next_anchor, root);
        } else if (is_in_order(pass, &segment)) {
            if (++pass->salvage->saved % PROGRESS_INTERVAL == 0)
                sink_progress(pass->salvage->env->sink, "salvaging", pass->salvage->saved,
                              pass->salvage->expected);
            if (!handler(context, &segment, err))
                break;
        }
    }
    return false;
}

static void list_stranded(struct salvage_pass *pass)
{
    struct store *store = &pass->database->store;
    struct error loss;
    for (size_t i = 0; i < pass->fragments.count; i++) {
        const struct fragment *fragment = &pass->fragments.list[i];
        const struct type_layout *type = &store->layout.types[fragment->code];
        if (fragment->is_taken)
            continue;
        error_set(&loss, MSG_SALVAGE_LOSS,
                  "%s is sound, but is left out with its later twins and their dependents, since a "
                  "segment above it is lost",
                  describe_key(type->type, fragment->key, &store->codepage).text);
        store_locate(store, type->set, fragment->address, &loss);
        salvage_note_loss(pass->salvage, &loss);
    }
    if (pass->fragments.left_out > 0)
        sink_say(pass->salvage->env->sink, MSG_SALVAGE_LOSS,
                 "%" PRIu64 " pieces of chains were not looked at" HINT "raise --memory",
                 pass->fragments.left_out);
}

bool salvage_for_each(struct salvage *salvage, struct database *database, segment_handler *handler,
                      void *context, struct error *err)
{
    struct salvage_pass pass = {
        .salvage = salvage, .database = database, .cursor = cursor_open(&database->store, err)};
    if (pass.cursor == NULL)
        return false;
    pass.cursor->handler = note_finding;
    pass.cursor->find_rest = find_rest;
    pass.cursor->context = &pass;
    salvage->expected += database_segment_count(database);
    bool ok = fragments_find(&pass.fragments, database, note_finding, &pass, err) &&
              save_all(&pass, handler, context, err);
    if (ok)
        list_stranded(&pass);
    fragments_free(&pass.fragments);
    free(pass.cursor);
    return ok;
}

void salvage_report(const struct salvage *salvage)
{
    struct environment *env = salvage->env;
    const uint64_t lost = salvage->expected - smaller(salvage->saved, salvage->expected);
    sink_count(env->sink, "lost_segments", lost);
    sink_count(env->sink, "salvage_findings", salvage->losses);
    sink_say(env->sink, MSG_SALVAGE_RESULT,
             "%" PRIu64 " segment%s saved, and %" PRIu64
             " lost of those that the readable headers count, with %" PRIu64 " finding%s%s",
             salvage->saved, plural(salvage->saved), lost, salvage->losses, plural(salvage->losses),
             salvage->losses > MOST_LISTED ? ", of which the first are listed" : "");
    sink_degrade(env->sink, SEVERITY_WARNING);
}
