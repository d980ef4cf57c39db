#include "dli/navigate.h"

#include "change/links.h"
#include "change/parts.h"
#include "store/hd/chain.h"
#include "store/hd/indirect.h"

#include <string.h>

/*
 * Finds the destination parent of a concatenated segment. For a real logical child that is its
 * logical parent, and for a virtual one it is the real child's physical parent.
 */
static bool find_destination(struct pcb *pcb, const struct occurrence *occurrence,
                             struct segment_ref *destination, struct error *err)
{
    const struct node *node = occurrence->node;
    struct segment_ref ref = occurrence_ref(occurrence);
    struct segment child;
    if (node->view->shown == node->view->stored)
        return links_find_parent(&pcb->dli->session, node->view->relationship, &ref, destination,
                                 err);
    if (!ref_fetch(&ref, &child, err))
        return false;
    *destination = (struct segment_ref){node->destination_owner, node->destination_type,
                                        store_parent_of(ref.owner->store, &child)};
    return true;
}

/*
 * Gives the first twin under a parent. In a divided database, the occurrence's owner becomes the
 * parent's part.
 */
static bool find_first(struct pcb *pcb, const struct occurrence *parent,
                       struct occurrence *occurrence, uint64_t *first, struct error *err)
{
    const struct node *node = occurrence->node;
    const struct view_segment *view = node->view;
    struct segment_ref start = occurrence_ref(parent);
    struct segment segment;
    if ((view->starts_at_destination && !find_destination(pcb, parent, &start, err)) ||
        !ref_fetch(&start, &segment, err))
        return false;
    if (start.owner->is_part)
        occurrence->owner = start.owner;
    const struct store *store = start.owner->store;
    *first = view->edge == EDGE_LOGICAL_CHILD
                 ? store_logical_children(store, &segment, view->relationship->lchild).first
             : view->edge == EDGE_CHILD ? store_first_child(store, &segment, node->type)
                                        : store_parent_of(store, &segment);
    return true;
}

static bool follow_twin(const struct occurrence *occurrence, uint64_t *next, struct error *err)
{
    enum edge edge = occurrence->node->view->edge;
    struct segment_ref ref = occurrence_ref(occurrence);
    struct segment segment;
    if (!ref_fetch(&ref, &segment, err))
        return false;
    *next = edge == EDGE_PARENT          ? 0
            : edge == EDGE_LOGICAL_CHILD ? segment.addresses.logical_twin_forward
                                         : store_next_twin(ref.owner->store, &segment);
    return true;
}

/*
 * Gives the root after `address` in a chain. At the chain's end it goes on through the later anchor
 * points of the same store, unless `stays_at_anchor` is set.
 */
static bool next_anchored(struct chain *chain, uint64_t address, bool stays_at_anchor,
                          uint64_t *next, struct error *err)
{
    const struct header *header = store_header(chain->store);
    bool ok = chain_next(chain, address, next, err);
    while (ok && *next == 0 && !stays_at_anchor &&
           anchor_point(++chain->anchor) <
               (uint64_t)header->anchored_blocks * header->anchors_per_block)
        ok = chain_next(chain, 0, next, err);
    return ok;
}

static bool seek_root(struct store *store, const uint8_t *key, uint64_t *next, struct error *err)
{
    struct btree_cursor cursor = {.set = store_index(store)};
    const uint8_t *entry = NULL;
    bool ok = btree_seek(&cursor, key, false, &entry, err);
    *next = entry != NULL ? get48(entry + store->layout.tree.key_length) : 0;
    return ok;
}

/*
 * As next_root, for a divided database. If a part cannot be opened, this fails, but first moves the
 * PCB's position to the start of the next part, so that the program can go on with GN.
 */
static bool next_in_parts(struct pcb *pcb, struct occurrence *root, bool stays_at_anchor,
                          uint64_t *next, struct error *err)
{
    struct open_database *whole = root->node->owner;
    uint64_t anchor =
        root->is_sought
            ? part_anchor(partitions_select(&whole->part_list.partitions, root->entry), 0)
            : root->anchor;
    *next = 0;
    for (uint64_t address = root->address; anchor_part(anchor) < whole->part_list.count;
         address = 0) {
        struct open_database *part = session_part(&pcb->dli->session, whole, anchor, err);
        struct chain chain = {part != NULL ? part->store : NULL, root->node->type, 0, anchor};
        anchor = part_anchor(anchor_part(anchor) + 1, 0);
        if (part == NULL) {
            navigate_reset(pcb);
            occurrence_start(root, root->node);
            root->anchor = anchor;
            pcb->position.depth = 1;
            return false;
        }
        if (!(root->is_sought ? seek_root(part->store, root->entry, next, err)
                              : next_anchored(&chain, address, stays_at_anchor, next, err)))
            return false;
        if (*next != 0) {
            root->owner = part;
            root->anchor = chain.anchor;
        }
        if (*next != 0 || stays_at_anchor)
            break;
    }
    return true;
}

static bool next_root(struct pcb *pcb, struct occurrence *root, bool stays_at_anchor,
                      uint64_t *next, struct error *err)
{
    struct chain chain = {root->node->owner->store, root->node->type, 0, root->anchor};
    if (root->node->owner->slots != NULL)
        return next_in_parts(pcb, root, stays_at_anchor, next, err);
    if (root->is_sought)
        return seek_root(chain.store, root->entry, next, err);
    bool ok = next_anchored(&chain, root->address, stays_at_anchor, next, err);
    if (*next != 0)
        root->anchor = chain.anchor;
    return ok;
}

/*
 * Puts the root on the target of a PSINDEX entry. If the entry's pointer predates a reorganization
 * and the run may change the index, the entry is corrected, which IMS calls self-healing.
 */
static bool follow_entry(struct pcb *pcb, struct open_database *holder, const uint8_t *stored,
                         struct occurrence *root, struct error *err)
{
    struct data_set *set = store_index(holder->store);
    uint8_t entry[MAX_ENTRY_LENGTH + MAX_KEY_LENGTH];
    uint8_t *pointer_set = entry + set->header.tree.key_length;
    memcpy(entry, stored, set->header.tree.entry_length);
    struct open_database *owner = session_part_for_key(&pcb->dli->session, root->node->owner,
                                                       pointer_set + POINTER_SET_SIZE, err);
    if (owner == NULL)
        return false;
    bool heals = holder->database->usage == USE_APPLICATION_UPDATE &&
                 !indirect_is_current(pointer_set, &store_header(owner->store)->partition);
    root->owner = owner;
    return indirect_resolve(owner->store, root->node->type, pointer_set, &root->address, err) &&
           (!heals || (btree_delete(set, entry, err) && btree_insert(set, entry, err)));
}

/*
 * As navigate_next, in the order of a secondary index. An index that is shared has a constant as
 * the first byte of each key, and only the entries with the XDFLD's own constant count.
 */
static bool next_entry(struct pcb *pcb, struct occurrence *root, struct error *err)
{
    struct open_database *holder = NULL;
    size_t length = pcb->index->header.tree.key_length;
    bool has_constant = pcb->view.sequence != NULL && pcb->sequence.xdfld->constant.is_given;
    const uint8_t *entry = NULL;
    if (root->address == 0 && !root->is_sought)
        navigate_seek(pcb, root, NULL);
    if (!session_seek_entry(&pcb->dli->session, pcb->entries, root->entry, !root->is_sought,
                            &holder, &entry, err))
        return false;
    root->is_gap = entry == NULL || (has_constant && entry[0] != pcb->sequence.constant);
    if (root->is_gap)
        return true;
    memcpy(root->entry, entry, length);
    /*
     * A PSINDEX entry holds no plain address. follow_entry works one out if the target is wanted.
     * If the index is read as a database, any address serves but 0, which means "before the first".
     */
    root->address = holder->is_part ? 1 : get48(entry + length);
    root->is_sought = false;
    if (holder->is_part && root->node->view->edge == EDGE_INDEX &&
        !follow_entry(pcb, holder, entry, root, err)) {
        root->is_gap = true;
        return false;
    }
    return true;
}

bool navigate_next(struct pcb *pcb, const struct occurrence *parent, struct occurrence *occurrence,
                   bool stays_at_anchor, struct error *err)
{
    const struct node *node = occurrence->node;
    enum edge edge = node->view->edge;
    if (is_reached_by_entry(occurrence))
        return next_entry(pcb, occurrence, err);

    /* A segment that is deleted on one path stays in its chains while the other path needs it. */
    uint8_t hidden = edge == EDGE_PARENT          ? 0
                     : edge == EDGE_LOGICAL_CHILD ? DELETED_LOGICALLY
                                                  : DELETED_PHYSICALLY;
    for (uint64_t steps = 0, next = 0;
         chain_check_steps(&(struct chain){occurrence->owner->store, node->type, 0, 0}, steps, err);
         steps++) {
        struct segment segment;
        const struct open_database *owner = occurrence->owner;
        if (!(edge == EDGE_ROOT          ? next_root(pcb, occurrence, stays_at_anchor, &next, err)
              : occurrence->address == 0 ? find_first(pcb, parent, occurrence, &next, err)
                                         : follow_twin(occurrence, &next, err)))
            return false;
        steps = occurrence->owner == owner ? steps : 0;
        occurrence->is_gap = next == 0;
        if (next == 0)
            return true;
        occurrence->address = next;
        occurrence->is_sought = false;
        if (!store_fetch(occurrence->owner->store, node->type, next, &segment, err))
            return false;
        if ((segment.delete_byte & hidden) == 0)
            return true;
    }
    return false;
}

void navigate_seek(const struct pcb *pcb, struct occurrence *root, const uint8_t *key)
{
    size_t start = pcb->view.sequence != NULL && pcb->sequence.xdfld->constant.is_given;
    memset(root->entry, 0, pcb->index->header.tree.key_length);
    root->entry[0] = start > 0 ? pcb->sequence.constant : 0;
    if (key != NULL)
        memcpy(root->entry + start, key, root->node->view->key_length);
    root->address = 0;
    root->is_gap = root->is_sought = true;
}

static bool read_entry(struct pcb *pcb, const struct occurrence *occurrence,
                       struct occurrence_bytes *bytes, struct error *err)
{
    struct entry_layout layout = entry_layout_of(pcb->view.dbd);
    struct open_database *holder = NULL;
    const uint8_t *entry = NULL;
    if (!session_seek_entry(&pcb->dli->session, pcb->entries, occurrence->entry, false, &holder,
                            &entry, err))
        return false;
    memset(pcb->dli->shown, 0, layout.segment_length);
    if (entry != NULL)
        entry_get_segment(&layout, entry, pcb->dli->shown);
    bytes->stored = bytes->shown = (struct segment){.type = occurrence->node->view->shown,
                                                    .data = pcb->dli->shown,
                                                    .length = layout.segment_length};
    bytes->key = occurrence->entry;
    return true;
}

/* The logical child is copied, because fetching its parents may displace its block. */
static bool read_logical_child(struct pcb *pcb, const struct occurrence *occurrence,
                               struct occurrence_bytes *bytes, struct error *err)
{
    struct dli *dli = pcb->dli;
    const struct node *node = occurrence->node;
    const struct view_segment *view = node->view;
    if (!relationship_check_child(view->relationship, &bytes->stored, err))
        return false;
    bytes->stored.data = memcpy(dli->stored, bytes->stored.data, bytes->stored.length);
    bytes->shown = bytes->stored;
    bytes->key = segment_key(&bytes->stored);
    if (view->shown != view->stored) {
        uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
        if (!store_concatenated_key(node->owner->store, node->type, occurrence->address, key, err))
            return false;
        bytes->shown = (struct segment){
            .type = view->shown,
            .data = dli->shown,
            .length = relationship_turn_child(view->relationship, &bytes->stored, key, dli->shown)};
        relationship_twin_key(view->relationship, &bytes->stored, key, bytes->twin_key);
        bytes->key = bytes->twin_key;
    }
    struct segment_ref destination;
    return view->destination == NULL || (find_destination(pcb, occurrence, &destination, err) &&
                                         ref_fetch(&destination, &bytes->destination, err));
}

bool navigate_read(struct pcb *pcb, const struct occurrence *occurrence,
                   struct occurrence_bytes *bytes, struct error *err)
{
    const struct view_segment *view = occurrence->node->view;
    struct segment_ref ref = occurrence_ref(occurrence);
    if (view->edge == EDGE_ENTRY)
        return read_entry(pcb, occurrence, bytes, err);
    if (!ref_fetch(&ref, &bytes->stored, err))
        return false;
    if (view->relationship != NULL)
        return read_logical_child(pcb, occurrence, bytes, err);
    bytes->shown = bytes->stored;
    bytes->key = view->edge == EDGE_INDEX
                     ? occurrence->entry + pcb->sequence.xdfld->constant.is_given
                     : segment_key(&bytes->stored);
    return true;
}

bool navigate_index_matches(struct pcb *pcb, const struct ssa_condition *condition, uint64_t target,
                            bool *matches, struct error *err)
{
    struct open_database *index = session_find(&pcb->dli->session, condition->index->index_dbd);
    struct open_database *holder = NULL;
    size_t length = index->store->layout.tree.key_length;
    const struct byte_term *constant = &condition->index->lchild->xdfld->constant;
    size_t start = constant->is_given;
    uint8_t key[MAX_TREE_KEY] = {0};
    const uint8_t *entry = NULL;
    if (!byte_term_value(constant,
                         &session_find(&pcb->dli->session, condition->index->dbd)->store->codepage,
                         key, err))
        return false;
    if ((condition->orders & ORDER_LOWER) == 0)
        memcpy(key + start, condition->value, condition->length);
    bool ok = session_seek_entry(&pcb->dli->session, index, key, false, &holder, &entry, err);
    for (*matches = false; ok && !*matches && entry != NULL && memcmp(entry, key, start) == 0;
         ok = session_seek_entry(&pcb->dli->session, index, memcpy(key, entry, length), true,
                                 &holder, &entry, err)) {
        int order = memcmp(entry + start, condition->value, condition->length);
        if (order > 0 && (condition->orders & ORDER_HIGHER) == 0)
            break;
        *matches =
            satisfies_order(condition, order) &&
            (holder->is_part ? get64(entry + length + SET_ILK) : get48(entry + length)) == target;
    }
    return ok;
}

/*
 * If the path runs through the segment, cuts it off there with a gap, and returns that level; else
 * returns 0. The gap takes the previous twin's address only if the level follows the chain that the
 * segment has left.
 */
static size_t leave_gap(struct occurrence_path *path, const struct segment_ref *ref,
                        uint64_t before, bool is_logical)
{
    for (size_t level = 1; level <= path->depth; level++) {
        struct occurrence *occurrence = &path->levels[level];
        const struct node *node = occurrence->node;
        if (node == NULL || occurrence->owner != ref->owner ||
            node->type->type != ref->type->type || occurrence->address != ref->address)
            continue;
        bool follows_this_chain =
            is_logical ? node->view->edge == EDGE_LOGICAL_CHILD : node->view->edge != EDGE_INDEX;
        occurrence->address = follows_this_chain ? before : occurrence->address;
        occurrence->is_gap = true;
        path->depth = level;
        return level;
    }
    return 0;
}

void navigate_on_unlink(void *context, const struct segment_ref *ref, uint64_t before,
                        bool is_logical)
{
    const struct dli *dli = context;
    for (struct pcb *pcb = dli->pcbs; pcb < dli->pcbs + dli->psb->pcb_count; pcb++) {
        (void)leave_gap(&pcb->position, ref, before, is_logical);
        size_t level = leave_gap(&pcb->satisfied, ref, before, is_logical);
        if (level == 0)
            continue;
        pcb->satisfied.depth = level - 1;
        pcb->held = 0;
    }
}

void navigate_reset(struct pcb *pcb)
{
    pcb->position.depth = pcb->satisfied.depth = pcb->parentage = 0;
    pcb->held = 0;
}
