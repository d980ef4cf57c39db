/* HDAM, HIDAM, HISAM and SHISAM, and the secondary indexes of those. */
#include "base/text.h"
#include "database/check/passes.h"
#include "database/hd/operations.h"
#include "database/parts.h"

static bool check_whole(const struct environment *env, const struct dbd *dbd, struct error *err)
{
    const char *access = access_name(dbd->access);
    if (dbd->access == ACCESS_LOGICAL)
        return fail(err, MSG_UNSUPPORTED,
                    "%s is a logical DBD, which has no data sets" HINT
                    "name a physical database, such as %s",
                    dbd->name, dbd->segments[0]->sources[0].database);
    return text_find_word("HDAM HIDAM HISAM SHISAM INDEX", access) >= 0 ||
           fail(err, MSG_UNSUPPORTED,
                "%s has ACCESS=%s, which %s cannot store" HINT
                "it works on HDAM, HIDAM, HISAM, SHISAM, PHDAM, PHIDAM and DEDB databases",
                dbd->name, access, env->program);
}

static bool open_cursor(struct walk *walk, struct error *err)
{
    walk->cursor = cursor_open(&walk->database->store, err);
    return walk->cursor != NULL;
}

static bool next_segment(struct walk *walk, struct segment *segment, struct error *err)
{
    const struct database *database = walk->database;
    if (!cursor_next(walk->cursor, segment, err))
        return false;
    if (segment->type == NULL)
        return database_check_total(database, walk->count, err);
    if (++walk->count % PROGRESS_INTERVAL == 0)
        sink_progress(database->env->sink, database->dbd->name, walk->count,
                      database_segment_count(database));
    return true;
}

const struct walk_operations HD_WALK = {open_cursor, next_segment};

/* After a finding the relatives are left out, which would only show the same damage from their end.
 */
static bool check_part(struct check *check, struct error *err)
{
    return check_blocks_and_pointers(check, err) && check_all_reached(check, err) &&
           (check->findings > 0 || check_relations(check, err));
}

const struct organization HD_ORGANIZATION = {
    .has_direct_pointers = true,
    .parts = &SINGLE_PART,
    .plan = &(const struct plan_operations){.check_whole = check_whole},
    .walk = &HD_WALK,
    .load = &HD_LOAD,
    .check = &(const struct check_operations){.check_part = check_part,
                                              .check_block = check_mapped_block},
};
