#include "store/transaction.h"

#include "base/bytes.h"
#include "base/memory.h"

#include <assert.h>
#include <stdlib.h>

/* A data set that the transaction may change. */
struct participant {
    struct data_set *set;
    size_t first; /* the index of its database's first data set */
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
    struct participant *participants;
    size_t count;
    bool is_prepared;
};

static struct transaction *create(uint64_t memory, struct error *err)
{
    struct transaction *transaction = allocate(sizeof *transaction, err);
    if (transaction != NULL)
        transaction->memory = memory;
    return transaction;
}

/*
 * Without a journal, writing out costs no sync. So it is done often, while the blocks are still in
 * the processor's cache.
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
    assert(!transaction->is_prepared);
    size_t first = transaction->count;
    for (size_t i = 0; i < count; i++) {
        struct participant *participants =
            arena_extend(&transaction->arena, transaction->participants, transaction->count,
                         sizeof *participants, err);
        if (participants == NULL)
            return false;
        participants[transaction->count++] = (struct participant){
            .set = &sets[i], .first = first, .committed_blocks = sets[i].header.block_count};
        transaction->participants = participants;
    }
    return true;
}

static bool has_changed(const struct participant *participant)
{
    return participant->has_begun || pager_change_count(participant->set->pager) > 0;
}

bool transaction_is_open(const struct transaction *transaction)
{
    for (size_t i = 0; i < transaction->count; i++)
        if (has_changed(&transaction->participants[i]))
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

static bool begin_participant(struct journal *journal, struct participant *participant,
                              struct error *err)
{
    const struct data_set *set = participant->set;
    for (size_t i = 0; i < file_count(set); i++) {
        const struct file *file = file_of(set, i);
        uint8_t first_bytes[JOURNAL_FIRST_BYTES] = {0};
        size_t length = 0;
        if (file == NULL)
            continue;
        if ((!participant->is_enlisted &&
             !journal_enlist(journal, set->mirrors != NULL ? set->mirrors->list[i].path : set->path,
                             file->label, &participant->numbers[i], err)) ||
            !file_read_at(file, 0, first_bytes, sizeof first_bytes, &length, err) ||
            !journal_begin_file(journal, participant->numbers[i],
                                participant->committed_blocks * set->header.block_size, first_bytes,
                                err))
            return false;
    }
    participant->is_enlisted = true;
    return true;
}

static bool save_change(struct journal *journal, const struct participant *participant,
                        const struct block_change *change, struct error *err)
{
    uint32_t size = participant->set->header.block_size;
    for (size_t i = 0;
         i < file_count(participant->set) && change->block < participant->committed_blocks; i++)
        if (file_of(participant->set, i) != NULL &&
            !(journal_save(journal, participant->numbers[i], change->block * size, change->before,
                           size, err) &&
              (change->block > 0 ||
               journal_expect_first_bytes(journal, participant->numbers[i], change->after, err))))
            return false;
    return true;
}

static bool sync_participant(const struct participant *participant, struct error *err)
{
    for (size_t i = 0; i < file_count(participant->set); i++)
        if (file_of(participant->set, i) != NULL && !file_sync(file_of(participant->set, i), err))
            return false;
    return true;
}

static bool record_changes(struct transaction *transaction, struct participant *participant,
                           struct error *err)
{
    const struct transaction_observer *observer = &transaction->observer;
    struct journal *journal = transaction->journal;
    size_t count = pager_change_count(participant->set->pager);
    const struct block_change *changes = pager_seal_changes(participant->set->pager);
    if (count == 0)
        return true;
    if (journal != NULL && !participant->has_begun && !begin_participant(journal, participant, err))
        return false;
    participant->has_begun = true;
    for (const struct block_change *change = changes; change < changes + count; change++)
        if ((journal != NULL && !save_change(journal, participant, change, err)) ||
            (observer->change != NULL &&
             !observer->change(observer->context, participant->set, change, err)))
            return false;
    return true;
}

/* Writes the changed blocks to their files, once the journal has their old content. */
static bool write_out(struct transaction *transaction, bool is_final, struct error *err)
{
    const struct transaction_observer *observer = &transaction->observer;
    for (size_t i = 0; i < transaction->count; i++)
        if (!record_changes(transaction, &transaction->participants[i], err))
            return false;
    if (is_final && observer->prepare != NULL &&
        !observer->prepare(observer->context, transaction->journal, err))
        return false;
    if (transaction->journal != NULL && !journal_sync(transaction->journal, err))
        return false;
    for (size_t i = 0; i < transaction->count; i++)
        if (!pager_write_changes(transaction->participants[i].set->pager, err))
            return false;
    return true;
}

bool transaction_relieve(struct transaction *transaction, struct error *err)
{
    uint64_t used = 0;
    for (const struct participant *participant = transaction->participants;
         participant < transaction->participants + transaction->count; participant++)
        used += pager_change_count(participant->set->pager) *
                (2 * participant->set->header.block_size + 4 * sizeof(struct block_change));
    return used < transaction->memory || write_out(transaction, false, err);
}

static void renew_ties_between(struct ties *ties, struct ties *others, uint64_t stamp)
{
    for (struct tie *tie = ties->list; tie < ties->list + ties->count; tie++)
        for (struct tie *other = others->list; other < others->list + others->count; other++)
            if (tie->value != 0 && tie->value == other->value)
                tie->value = other->value = mix64(tie->value ^ stamp) | 1;
}

/*
 * Gives each two databases that change together a new tie, so that neither can later be paired with
 * an earlier state of the other.
 */
static void renew_ties(struct transaction *transaction, uint64_t stamp)
{
    const struct participant *end = transaction->participants + transaction->count;
    for (const struct participant *one = transaction->participants; one < end; one++) {
        if (!one->is_committing || one->set->ties.count == 0)
            continue;
        for (const struct participant *other = one + 1; other < end; other++)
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
    struct participant *participants = transaction->participants;
    const uint64_t now = clock_now();
    for (size_t i = 0; i < transaction->count; i++)
        participants[participants[i].first].is_committing |= has_changed(&participants[i]);
    renew_ties(transaction, stamp);
    for (size_t i = 0; i < transaction->count; i++) {
        if (!participants[participants[i].first].is_committing)
            continue;
        advance_header(participants[i].set, stamp, now);
        if (!data_set_store_header(participants[i].set, err))
            return false;
    }
    return true;
}

static void end_participant(struct participant *participant)
{
    participant->has_begun = false;
    participant->is_committing = false;
    participant->committed_blocks = participant->set->header.block_count;
}

bool transaction_prepare(struct transaction *transaction, uint64_t stamp, struct error *err)
{
    const struct transaction_observer *observer = &transaction->observer;
    assert(!transaction->is_prepared);
    if (!update_headers(transaction, stamp, err) || !write_out(transaction, true, err))
        return false;

    for (size_t i = 0; i < transaction->count; i++) {
        const struct participant *participant = &transaction->participants[i];
        const struct data_set *set = participant->set;
        if (set->header.block_count < participant->committed_blocks &&
            !file_truncate(&set->file, set->header.block_count * set->header.block_size, err))
            return false;
        if (participant->has_begun && transaction->journal != NULL &&
            !sync_participant(participant, err))
            return false;
    }
    transaction->is_prepared = true;
    return observer->durable == NULL || observer->durable(observer->context, err);
}

bool transaction_decide(struct transaction *transaction, struct error *err)
{
    const struct transaction_observer *observer = &transaction->observer;
    assert(transaction->is_prepared);
    if ((observer->commit != NULL && !observer->commit(observer->context, err)) ||
        (transaction->journal != NULL && !journal_commit(transaction->journal, err)))
        return false;
    for (size_t i = 0; i < transaction->count; i++)
        end_participant(&transaction->participants[i]);
    transaction->is_prepared = false;
    return true;
}

bool transaction_commit(struct transaction *transaction, uint64_t stamp, struct error *err)
{
    return transaction_prepare(transaction, stamp, err) && transaction_decide(transaction, err);
}

struct journal *transaction_journal(const struct transaction *transaction)
{
    return transaction->journal;
}

bool transaction_roll_back(struct transaction *transaction, struct error *err)
{
    const struct transaction_observer *observer = &transaction->observer;
    assert(transaction->journal != NULL && !transaction->is_prepared);
    if (!journal_roll_back(transaction->journal, err))
        return false;
    for (size_t i = 0; i < transaction->count; i++) {
        struct participant *participant = &transaction->participants[i];
        if (has_changed(participant) && !data_set_revert(participant->set, err))
            return false;
        end_participant(participant);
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
