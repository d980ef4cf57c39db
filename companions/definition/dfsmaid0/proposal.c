#include "proposal.h"

#include "base/bytes.h"
#include "base/text.h"
#include "dd/work_files.h"
#include "fastpath/constant.h"
#include "sort/sort.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

/* A sort record is the root key, then for each type that occurs its number and its amount. */
enum { PACKED_AMOUNT_SIZE = 1 + 8 + 8 };

/* Appends an empty partition, whose high key is all X'FF'. */
static struct proposed_partition *add_partition(struct proposal *proposal, struct error *err)
{
    if (proposal->count == MAX_PARTITIONS) {
        error_set(err, MSG_ANALYSIS_REFUSED,
                  "that would take more than the %d partitions that a HALDB can have" HINT "%s",
                  MAX_PARTITIONS,
                  proposal->request->analysis == ANALYSIS_KEYS ? "give fewer KR statements"
                                                               : "raise MAX, or give NBR");
        return NULL;
    }
    struct proposed_partition *partition =
        arena_allocate(&proposal->step->arena,
                       sizeof *partition + proposal->sizes.type_count * sizeof(struct amount), err);
    if (partition == NULL)
        return NULL;
    memset(partition->high_key, 0xFF, sizeof partition->high_key);
    memset(partition->least_key, 0xFF, sizeof partition->least_key);
    proposal->partitions[proposal->count++] = partition;
    return partition;
}

/* The first partition whose high key is not below the key, or `count`. */
static size_t find_partition(const struct proposal *proposal, const uint8_t *key)
{
    size_t low = 0;
    for (size_t high = proposal->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (memcmp(proposal->partitions[middle]->high_key, key, proposal->key_length) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool add_key_range(struct proposal *proposal, const struct value *value, struct error *err)
{
    struct constant key;
    if (!constant_encode(value, "KR", &proposal->codepage, &key, err))
        return false;
    if (key.length > proposal->key_length)
        return fail_at(err, value->place, MSG_SYNTAX,
                       "%s has %zu bytes, but the root key has %zu" HINT "shorten it", value->text,
                       key.length, proposal->key_length);
    memset(key.bytes + key.length, 0xFF, proposal->key_length - key.length);
    size_t place = find_partition(proposal, key.bytes);
    if (place < proposal->count &&
        memcmp(proposal->partitions[place]->high_key, key.bytes, proposal->key_length) == 0)
        return fail_at(err, value->place, MSG_SYNTAX,
                       "the high key %s is given twice" HINT "remove one", value->text);
    struct proposed_partition *added = add_partition(proposal, err);
    if (added == NULL)
        return false;
    memcpy(added->high_key, key.bytes, proposal->key_length);
    for (size_t i = proposal->count - 1; i > place; i--)
        proposal->partitions[i] = proposal->partitions[i - 1];
    proposal->partitions[place] = added;
    return true;
}

bool proposal_begin(struct proposal *proposal, struct error *err)
{
    const struct request *request = proposal->request;
    proposal->key_length = segment_key_length(proposal->dbd->by_code[1]);
    sizes_plan(&proposal->sizes, proposal->dbd);
    if (request->analysis != ANALYSIS_KEYS) {
        proposal->sort = dd_open_sort(&proposal->step->dds, proposal->step->env.memory / 2, err);
        return proposal->sort != NULL;
    }
    for (size_t i = 0; i < request->key_count; i++)
        if (!add_key_range(proposal, &request->keys[i], err))
            return false;
    uint8_t highest[MAX_KEY_LENGTH];
    memset(highest, 0xFF, sizeof highest);
    return find_partition(proposal, highest) < proposal->count ||
           add_partition(proposal, err) != NULL;
}

static void add_amounts(const struct proposal *proposal, struct amount *sums,
                        const struct amount *amounts)
{
    for (size_t type = 0; type < proposal->sizes.type_count; type++) {
        sums[type].segments += amounts[type].segments;
        sums[type].data_bytes += amounts[type].data_bytes;
    }
}

static void assign(const struct proposal *proposal, struct proposed_partition *partition,
                   const uint8_t *key, const struct amount *amounts)
{
    if (memcmp(key, partition->least_key, proposal->key_length) < 0)
        memcpy(partition->least_key, key, proposal->key_length);
    if (memcmp(key, partition->greatest_key, proposal->key_length) > 0)
        memcpy(partition->greatest_key, key, proposal->key_length);
    add_amounts(proposal, partition->amounts, amounts);
}

bool proposal_add(struct proposal *proposal, const uint8_t *key, const struct amount *amounts,
                  struct error *err)
{
    add_amounts(proposal, proposal->totals, amounts);
    if (proposal->sort == NULL) {
        const size_t index = find_partition(proposal, key);
        assert(index < proposal->count); /* the last high key is all X'FF' */
        assign(proposal, proposal->partitions[index], key, amounts);
        return true;
    }
    uint8_t record[MAX_KEY_LENGTH + MAX_SEGMENT_TYPES * PACKED_AMOUNT_SIZE];
    size_t length = proposal->key_length;
    memcpy(record, key, length);
    for (size_t type = 0; type < proposal->sizes.type_count; type++) {
        if (amounts[type].segments == 0)
            continue;
        record[length] = (uint8_t)type;
        put64(record + length + 1, amounts[type].segments);
        put64(record + length + 1 + 8, amounts[type].data_bytes);
        length += PACKED_AMOUNT_SIZE;
    }
    return sort_put(proposal->sort, record, proposal->key_length, length, err);
}

/* The progress of cutting the sorted records into partitions. */
struct split_state {
    uint64_t bytes_left; /* from the start of the current partition */
    uint64_t records_left;
    uint64_t filled;    /* the bytes in the current partition */
    uint64_t oversized; /* the root keys that exceed MAX by themselves */
};

/* For NBR each partition aims at an equal share of what is left, so errors do not pile up. */
static bool starts_partition(const struct proposal *proposal, const struct split_state *split,
                             uint64_t size)
{
    const struct request *request = proposal->request;
    if (split->filled == 0)
        return false;
    if (request->analysis == ANALYSIS_SIZE)
        return split->filled + size > request->most_bytes;
    uint64_t to_come = request->count - proposal->count;
    return to_come > 0 && (split->records_left <= to_come ||
                           split->filled + size / 2 > split->bytes_left / (to_come + 1));
}

static bool place_record(struct proposal *proposal, struct split_state *split, const uint8_t *key,
                         const struct amount *amounts, struct error *err)
{
    struct proposed_partition *partition = proposal->partitions[proposal->count - 1];
    uint64_t size = sizes_total(&proposal->sizes, amounts);
    if (starts_partition(proposal, split, size)) {
        memcpy(partition->high_key, partition->greatest_key, proposal->key_length);
        partition = add_partition(proposal, err);
        if (partition == NULL)
            return false;
        split->bytes_left -= split->filled;
        split->filled = 0;
    }
    assign(proposal, partition, key, amounts);
    split->filled += size;
    split->records_left -= amounts[0].segments;
    split->oversized +=
        proposal->request->analysis == ANALYSIS_SIZE && size > proposal->request->most_bytes;
    return true;
}

static void unpack(const struct sort_record *record, struct amount *sums)
{
    for (const uint8_t *at = record->data; at < record->data + record->data_length;
         at += PACKED_AMOUNT_SIZE) {
        sums[at[0]].segments += get64(at + 1);
        sums[at[0]].data_bytes += get64(at + 1 + 8);
    }
}

bool proposal_finish(struct proposal *proposal, struct error *err)
{
    if (proposal->sort == NULL)
        return true;
    struct split_state split = {.bytes_left = sizes_total(&proposal->sizes, proposal->totals),
                                .records_left = proposal->totals[0].segments};
    struct sort_record record;
    if (add_partition(proposal, err) == NULL || !sort_next(proposal->sort, &record, err))
        return false;
    while (record.key != NULL) {
        /*
         * Records with equal keys must go into one partition, so they are summed and placed as one.
         */
        uint8_t key[MAX_KEY_LENGTH];
        struct amount amounts[MAX_SEGMENT_TYPES];
        memcpy(key, record.key, proposal->key_length);
        memset(amounts, 0, proposal->sizes.type_count * sizeof *amounts);
        do {
            unpack(&record, amounts);
            if (!sort_next(proposal->sort, &record, err))
                return false;
        } while (record.key != NULL && memcmp(record.key, key, proposal->key_length) == 0);
        if (!place_record(proposal, &split, key, amounts, err))
            return false;
    }
    if (split.oversized > 0)
        step_say(proposal->step, MSG_ANALYSIS_NOTE,
                 "MAX is exceeded by %" PRIu64 " partition%s of a single root key", split.oversized,
                 plural(split.oversized));
    if (proposal->count < proposal->request->count)
        step_say(proposal->step, MSG_ANALYSIS_NOTE,
                 "the root keys suffice for only %zu partition%s", proposal->count,
                 plural(proposal->count));
    return true;
}
