/* The third pass, for a damaged database only: stored segments against the sorted reached ones. */
#include "database/check/passes.h"
#include "dd/work_files.h"
#include "schema/trail.h"
#include "store/dedb/sdep.h"
#include "store/hd/cell_scan.h"

#include <stdlib.h>

struct comparison {
    struct check *check;
    struct sort *sort;
    uint64_t reached; /* the next in order; UINT64_MAX after the last */
};

static bool advance(struct comparison *comparison, struct error *err)
{
    struct sort_record record;
    if (!sort_next(comparison->sort, &record, err))
        return false;
    comparison->reached = record.key != NULL ? get64(record.key) : UINT64_MAX;
    return true;
}

/* Passes the reached addresses below a key, at none of which a segment is stored. */
static bool skip_below(struct comparison *comparison, uint64_t key, struct error *err)
{
    while (comparison->reached < key) {
        check_finding(comparison->check, comparison->reached >> 8 * POINTER_SIZE,
                      comparison->reached & (reached_key(1, 0) - 1), MSG_POINTER,
                      "a pointer leads here, inside another segment or free space");
        if (!advance(comparison, err))
            return false;
    }
    return true;
}

static bool compare_segment(struct comparison *comparison, size_t set, uint64_t address,
                            uint8_t code, const uint8_t *own_key, struct error *err)
{
    const struct store *store = &comparison->check->database->store;
    const struct type_layout *type = &store->layout.types[code];
    uint64_t key = reached_key(set, address);
    size_t times = 0;
    if (!skip_below(comparison, key, err))
        return false;
    for (; comparison->reached == key; times++)
        if (!advance(comparison, err))
            return false;
    if (times != 1)
        check_finding(comparison->check, set, address, times == 0 ? MSG_UNREACHED : MSG_POINTER,
                      "%s is reached %s",
                      own_key != NULL ? describe_key(type->type, own_key, &store->codepage).text
                                      : type->type->name,
                      times == 0 ? "by no pointer" : "more than once");
    return true;
}

static bool compare_block(struct comparison *comparison, size_t set, uint64_t number,
                          struct error *err)
{
    struct store *store = &comparison->check->database->store;
    const struct header *header = store_set_header(store, set);
    const uint8_t *block = store_read_block(store, set, number, err);
    if (block == NULL)
        return is_damage(err);
    if (!block_has_cells(block))
        return true;

    struct cell_scan scan = cell_scan_start(&store->layout, header, block);
    for (struct found_cell cell; cell_scan_next(&scan, &cell);)
        if (cell.kind == CELL_IS_SEGMENT &&
            !compare_segment(comparison, set, number * header->block_size + cell.offset, cell.code,
                             cell.key, err))
            return false;
    return true;
}

/* Their positions are above every RBA. Those past damage are not known, and so are left out. */
static bool compare_sdeps(struct comparison *comparison, struct error *err)
{
    struct store *store = &comparison->check->database->store;

    struct sdep sdep;
    bool ok = sdep_seek(store, 0, &sdep, err);
    for (; ok && sdep.segment.type != NULL; ok = sdep_next(store, &sdep, err))
        if (!compare_segment(comparison, 0, sdep.position, sdep.segment.type->code,
                             segment_key(&sdep.segment), err))
            return false;
    return ok ? skip_below(comparison, UINT64_MAX, err) : is_damage(err);
}

static bool compare_all(struct comparison *comparison, struct error *err)
{
    const struct store *store = &comparison->check->database->store;
    if (!advance(comparison, err))
        return false;
    for (size_t set = 0; set < store->layout.set_count; set++)
        for (uint64_t number = store_const_data_set(store, set)->geometry.anchored.first;
             number < store_set_header(store, set)->block_count; number++)
            if (!compare_block(comparison, set, number, err))
                return false;
    return store->layout.sequential_code != 0 ? compare_sdeps(comparison, err)
                                              : skip_below(comparison, UINT64_MAX, err);
}

bool check_unreached(struct check *check, struct error *err)
{
    struct environment *env = check->database->env;
    struct check silent = {.database = check->database};
    struct comparison comparison = {check, dd_open_sort(env->dds, env->memory / 2, err), 0};
    bool ok = comparison.sort != NULL && check_hierarchy(&silent, NULL, comparison.sort, err) &&
              compare_all(&comparison, err);
    sort_close(comparison.sort);
    return ok;
}
