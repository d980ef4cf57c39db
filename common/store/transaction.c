#include "store/transaction.h"

#include "base/bytes.h"
#include "base/memory.h"

#include <stdlib.h>

/* One data set. */
struct member {
    struct data_set *set;
    size_t first; /* the member that is its database's first data set */
    bool is_enlisted;
    uint16_t numbers[MAX_AREA_COPIES]; /* in the journal, of each of its files */
    bool has_begun;                    /* some of this transaction's blocks are in the file */
    bool is_committing;
    uint64_t committed_blocks;
};

struct transaction {
    uint64_t memory;
    struct transaction_observer observer;
    struct journal *journal; /* NULL for shadows */
    struct arena arena;
    struct member *members;
    size_t count;
};

static struct transaction *create(uint64_t memory, struct error *err)
{
    struct transaction *transaction = allocate(sizeof *transaction, err);
    if (transaction != NULL)
        transaction->memory = memory;
    return transaction;
}

/* Without a journal, writing out costs no sync, so the changes can stay in the processor's cache.
 */
struct transaction *transaction_open_private(uint64_t memory, struct error *err)
{
    return create(smaller(memory, 8 * MIB), err);
}

struct transaction *transaction_open(uint64_t memory, const struct transaction_observer *observer,
                                     struct error *err)
{
    struct transaction *transaction = create(memory, err);
    if (transaction == NULL)
        return NULL;
    if (observer != NULL)
        transaction->observer = *observer;
    transaction->journal = journal_open(err);
    if (transaction->journal != NULL)
        return transaction;
    free(transaction);
    return NULL;
}

bool transaction_add(struct transaction *transaction, struct data_set *sets, size_t count,
                     struct error *err)
{
    size_t first = transaction->count;
    for (size_t i = 0; i < count; i++) {
        struct member *members = arena_extend(&transaction->arena, transaction->members,
                                              transaction->count, sizeof *members, err);
        if (members == NULL)
            return false;
        members[transaction->count++] = (struct member){
            .set = &sets[i], .first = first, .committed_blocks = sets[i].header.block_count};
        transaction->members = members;
    }
    return true;
}

static bool has_changed(const struct member *member)
{
    return member->has_begun || pager_change_count(member->set->pager) > 0;
}

bool transaction_is_open(const struct transaction *transaction)
{
    for (size_t i = 0; i < transaction->count; i++)
        if (has_changed(&transaction->members[i]))
            return true;
    return false;
}

static size_t file_count(const struct data_set *set)
{
    return set->mirrors != NULL ? set->mirrors->count : 1;
}

/* NULL for a copy that has stopped. */
static const struct file *file_of(const struct data_set *set, size_t index)
{
    if (set->mirrors == NULL)
        return &set->file;
    return set->mirrors->list[index].is_stopped ? NULL : &set->mirrors->list[index].file;
}

static bool begin_member(struct journal *journal, struct member *member, struct error *err)
{
    const struct data_set *set = member->set;
    for (size_t i = 0; i < file_count(set); i++) {
        const struct file *file = file_of(set, i);
        uint8_t lead[JOURNAL_LEAD_SIZE] = {0};
        size_t length = 0;
        if (file == NULL)
            continue;
        if ((!member->is_enlisted &&
             !journal_enlist(journal, set->mirrors != NULL ? set->mirrors->list[i].path : set->path,
                             file->label, &member->numbers[i], err)) ||
            !file_read_at(file, 0, lead, sizeof lead, &length, err) ||
            !journal_begin_member(journal, member->numbers[i],
                                  member->committed_blocks * set->header.block_size, lead, err))
            return false;
    }
    member->is_enlisted = true;
    return true;
}

static bool save_change(struct journal *journal, const struct member *member,
                        const struct change *change, struct error *err)
{
    uint32_t size = member->set->header.block_size;
    for (size_t i = 0; i < file_count(member->set) && change->block < member->committed_blocks; i++)
        if (file_of(member->set, i) != NULL &&
            !(journal_save(journal, member->numbers[i], change->block * size, change->before, size,
                           err) &&
              (change->block > 0 ||
               journal_expect_lead(journal, member->numbers[i], change->after, err))))
            return false;
    return true;
}

static bool sync_member(const struct member *member, struct error *err)
{
    for (size_t i = 0; i < file_count(member->set); i++)
        if (file_of(member->set, i) != NULL && !file_sync(file_of(member->set, i), err))
            return false;
    return true;
}

static bool record_changes(struct transaction *transaction, struct member *member,
                           struct error *err)
{
    const struct transaction_observer *observer = &transaction->observer;
    struct journal *journal = transaction->journal;
    size_t count = pager_change_count(member->set->pager);
    const struct change *changes = pager_seal_changes(member->set->pager);
    if (count == 0)
        return true;
    if (journal != NULL && !member->has_begun && !begin_member(journal, member, err))
        return false;
    member->has_begun = true;
    for (const struct change *change = changes; change < changes + count; change++)
        if ((journal != NULL && !save_change(journal, member, change, err)) ||
            (observer->change != NULL &&
             !observer->change(observer->context, member->set, change, err)))
            return false;
    return true;
}

static bool write_out(struct transaction *transaction, bool is_final, struct error *err)
{
    const struct transaction_observer *observer = &transaction->observer;
    for (size_t i = 0; i < transaction->count; i++)
        if (!record_changes(transaction, &transaction->members[i], err))
            return false;
    if (is_final && observer->prepare != NULL &&
        !observer->prepare(observer->context, transaction->journal, err))
        return false;
    if (transaction->journal != NULL && !journal_sync(transaction->journal, err))
        return false;
    for (size_t i = 0; i < transaction->count; i++)
        if (!pager_write_changes(transaction->members[i].set->pager, err))
            return false;
    return true;
}

bool transaction_relieve(struct transaction *transaction, struct error *err)
{
    uint64_t used = 0;
    for (const struct member *member = transaction->members;
         member < transaction->members + transaction->count; member++)
        used += pager_change_count(member->set->pager) *
                (2 * member->set->header.block_size + 4 * sizeof(struct change));
    return used < transaction->memory || write_out(transaction, false, err);
}

static void renew_ties_between(struct ties *ties, struct ties *others, uint64_t stamp)
{
    for (struct tie *tie = ties->list; tie < ties->list + ties->count; tie++)
        for (struct tie *other = others->list; other < others->list + others->count; other++)
            if (tie->value != 0 && tie->value == other->value)
                tie->value = other->value = mix64(tie->value ^ stamp) | 1;
}

/* Neither of two databases that changed together may later be paired with the other's past. */
static void renew_ties(struct transaction *transaction, uint64_t stamp)
{
    const struct member *end = transaction->members + transaction->count;
    for (const struct member *one = transaction->members; one < end; one++) {
        if (!one->is_committing || one->set->ties.count == 0)
            continue;
        for (const struct member *other = one + 1; other < end; other++)
            if (other->is_committing)
                renew_ties_between(&one->set->ties, &other->set->ties, stamp);
    }
}

static void advance_header(struct data_set *set, uint64_t stamp, uint64_t now)
{
    struct header *header = &set->header;
    header->update_count++;
    header->update_stamp = stamp;
    if (!identity_is_known(&set->line))
        return;
    header->content = (struct data_state){set->line, header->content.update_count + 1, stamp};
    header->changed_at = larger(now, header->changed_at + 1);
}

/* All data sets of a changed database move on to the new state, so that they still match. */
static bool update_headers(struct transaction *transaction, uint64_t stamp, struct error *err)
{
    struct member *members = transaction->members;
    const uint64_t now = clock_now();
    for (size_t i = 0; i < transaction->count; i++)
        members[members[i].first].is_committing |= has_changed(&members[i]);
    renew_ties(transaction, stamp);
    for (size_t i = 0; i < transaction->count; i++) {
        if (!members[members[i].first].is_committing)
            continue;
        advance_header(members[i].set, stamp, now);
        if (!data_set_store_header(members[i].set, err))
            return false;
    }
    return true;
}

static void end_member(struct member *member)
{
    member->has_begun = false;
    member->is_committing = false;
    member->committed_blocks = member->set->header.block_count;
}

bool transaction_commit(struct transaction *transaction, uint64_t stamp, struct error *err)
{
    const struct transaction_observer *observer = &transaction->observer;
    if (!update_headers(transaction, stamp, err) || !write_out(transaction, true, err))
        return false;
    for (size_t i = 0; i < transaction->count; i++) {
        struct member *member = &transaction->members[i];
        const struct data_set *set = member->set;
        if (set->header.block_count < member->committed_blocks &&
            !file_truncate(&set->file, set->header.block_count * set->header.block_size, err))
            return false;
        if (member->has_begun && transaction->journal != NULL && !sync_member(member, err))
            return false;
    }
    if ((observer->commit != NULL && !observer->commit(observer->context, err)) ||
        (transaction->journal != NULL && !journal_commit(transaction->journal, err)))
        return false;
    for (size_t i = 0; i < transaction->count; i++)
        end_member(&transaction->members[i]);
    return true;
}

bool transaction_roll_back(struct transaction *transaction, struct error *err)
{
    const struct transaction_observer *observer = &transaction->observer;
    if (!journal_roll_back(transaction->journal, err))
        return false;
    for (size_t i = 0; i < transaction->count; i++) {
        struct member *member = &transaction->members[i];
        if (has_changed(member) && !data_set_revert(member->set, err))
            return false;
        end_member(member);
    }
    return observer->roll_back == NULL || observer->roll_back(observer->context, err);
}

void transaction_close(struct transaction *transaction)
{
    if (transaction == NULL)
        return;
    journal_close(transaction->journal);
    arena_free(&transaction->arena);
    free(transaction);
}
