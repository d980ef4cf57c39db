#include "database/check/passes.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void check_report(void *check, const struct error *finding)
{
    struct check *own = check;
    if (++own->findings <= own->most_listed)
        sink_report(own->database->env->sink, finding);
}

void check_finding(struct check *check, size_t set, uint64_t address, enum message_id id,
                   const char *format, ...)
{
    struct error finding;
    va_list arguments;
    va_start(arguments, format);
    error_set_list(&finding, id, format, arguments);
    va_end(arguments);
    store_locate(&check->database->store, set, address, &finding);
    check_report(check, &finding);
}

bool is_fault_of_files(const struct error *err)
{
    return is_damage(err) || err->id == MSG_FORMAT_FOREIGN || err->id == MSG_FORMAT_NEWER ||
           err->id == MSG_STRUCTURE_DIFFERS || err->id == MSG_WRONG_DATA_SET ||
           err->id == MSG_OTHER_LOAD || err->id == MSG_NOT_LOADED || err->id == MSG_JOURNAL_LOST;
}

bool check_report_damage(struct check *check, const struct error *err)
{
    if (is_damage(err))
        check_report(check, err);
    return is_damage(err);
}

void check_leave_out(struct check *check, struct error *cause, const char *format, ...)
{
    struct error what;
    va_list arguments;
    va_start(arguments, format);
    error_set_list(&what, MSG_NOT_CHECKED, format, arguments);
    va_end(arguments);
    error_locate(cause, "%s", what.text);
    cause->id = MSG_NOT_CHECKED;
    sink_report(check->database->env->sink, cause);
    check->is_incomplete = true;
}

void check_tree_totals(struct check *check, size_t set, const struct btree_cursor *tree)
{
    uint64_t declared = tree->set->header.tree.entry_count;
    const struct set_census *stored = &check->stored[set];
    if (tree->entries_seen != declared)
        check_finding(check, set, 0, MSG_INDEX_ENTRY,
                      "the header counts %" PRIu64 " index entries, but there are %" PRIu64,
                      declared, tree->entries_seen);
    if (stored->damaged_blocks == 0 && tree->nodes_seen != stored->tree_nodes)
        check_finding(check, set, 0, MSG_INDEX_ENTRY,
                      "%" PRIu64 " blocks are index nodes, but the index leads to %" PRIu64,
                      stored->tree_nodes, tree->nodes_seen);
}

void check_totals(struct check *check, size_t set)
{
    const struct header *header = store_set_header(&check->database->store, set);
    const struct set_census *stored = &check->stored[set];
    if (stored->damaged_blocks == 0 && stored->segments != header->segment_count)
        check_finding(check, set, 0, MSG_SEGMENT_TOTAL,
                      "the header counts %" PRIu64 " segments, but the blocks hold %" PRIu64,
                      header->segment_count, stored->segments);
    if (stored->damaged_blocks == 0 && stored->separated_data != stored->separated_segments)
        check_finding(check, set, 0, MSG_UNREACHED,
                      "%" PRIu64 " segments have their data elsewhere, but %" PRIu64
                      " cells hold such data",
                      stored->separated_segments, stored->separated_data);
}

bool check_tree(struct check *check, size_t set, entry_check *check_entry, struct error *err)
{
    struct btree_cursor tree = {.set = store_data_set(&check->database->store, set)};
    const uint8_t *entry = NULL;
    bool ok = true;
    while ((ok = btree_next(&tree, &entry, err)) && entry != NULL)
        if (check_entry != NULL)
            check_entry(check, entry);
    if (ok)
        check_tree_totals(check, set, &tree);
    return ok || err->id == MSG_BLOCK_DAMAGED || check_report_damage(check, err);
}

bool check_blocks_and_pointers(struct check *check, struct error *err)
{
    const size_t count = check->database->store.layout.set_count;
    struct block_scan scans[MAX_DATA_SETS] = {0};
    bool ok = true;
    for (size_t set = 0; ok && set < count; set++)
        ok = block_scan_open(&scans[set], check, set, err);
    ok = ok && check_hierarchy(check, scans, NULL, err);
    for (size_t set = 0; set < count; set++) {
        if (ok)
            check_totals(check, set);
        free(scans[set].classes);
    }
    return ok;
}

/* Equal fingerprints spare a sound database the sort that would name each stray segment. */
bool check_all_reached(struct check *check, struct error *err)
{
    for (size_t set = 0; set < check->database->store.layout.set_count; set++)
        if (check->stored[set].segments != check->reached[set].segments ||
            check->stored[set].address_sum != check->reached[set].address_sum)
            return check_unreached(check, err);
    return true;
}
