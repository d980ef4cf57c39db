/* The POS call: where SDEPs are, and how much room the areas have left. */
#include "base/text.h"
#include "change/parts.h"
#include "database/parts.h"
#include "dli/calls.h"
#include "dli/navigate.h"
#include "store/dedb/overflow.h"
#include "store/dedb/sdep.h"
#include "store/hd/chain.h"

#include <string.h>

/* The I/O area has a length of two bytes, and then one of these for each area. */
enum {
    POS_NAME = 0,
    POS_CYCLE = 8,
    POS_RBA = 12,
    POS_UNUSED_SEQUENTIAL = 16,
    POS_UNUSED_OVERFLOW = 20,
    POS_ENTRY_SIZE = 24,
    POS_LENGTH_SIZE = 2
};

static bool put_word(const struct codepage *codepage, const char *word, uint8_t *to, size_t width,
                     struct error *err)
{
    char padded[NAME_SIZE] = "";
    size_t length = 0;
    text_append(padded, sizeof padded, "%-*s", (int)width, word);
    return codepage_encode(codepage, padded, to, width, &length, err);
}

static bool describe_area(struct store *store, uint64_t position, uint8_t *entry, struct error *err)
{
    const struct header *header = store_header(store);
    uint64_t unused = 0;
    if (!overflow_count(store_data_set(store, 0), NO_UNIT, &unused, err))
        return false;
    put32(entry + POS_CYCLE, sdep_cycle(header, position));
    put32(entry + POS_RBA, sdep_rba(header, position));
    put32(entry + POS_UNUSED_SEQUENTIAL, sdep_capacity(header) - sdep_used(header));
    put32(entry + POS_UNUSED_OVERFLOW, unused);
    return put_word(&store->codepage, store->layout.sets[0].dd, entry + POS_NAME, NAME_LENGTH, err);
}

static bool finish(struct pcb *pcb, struct call *call, size_t count)
{
    call->returned = POS_LENGTH_SIZE + count * POS_ENTRY_SIZE;
    put16(call->area.bytes, call->returned);
    return answer(pcb, "  ");
}

/* An area that is not available has zeros, and FH in place of its unused SDEP CIs. */
static bool describe_all(struct pcb *pcb, struct call *call, struct error *err)
{
    struct open_database *whole = pcb->nodes[0].owner;
    const struct part_list *areas = &whole->part_list;
    size_t length = POS_LENGTH_SIZE + areas->count * POS_ENTRY_SIZE;
    if (length > smaller(call->area.length, UINT16_MAX))
        return answer(pcb, "AT");
    for (size_t area = 0; area < areas->count; area++) {
        uint8_t *entry =
            memset(call->area.bytes + POS_LENGTH_SIZE + area * POS_ENTRY_SIZE, 0, POS_ENTRY_SIZE);
        const struct open_database *owner =
            session_part(&pcb->dli->session, whole, part_anchor(area, 0), err);
        if (!(owner != NULL
                  ? describe_area(owner->store, store_header(owner->store)->area.end, entry, err)
                  : err->id == MSG_AREA_UNAVAILABLE &&
                        put_word(&whole->store->codepage, parts_name(areas, area), entry + POS_NAME,
                                 NAME_LENGTH, err) &&
                        put_word(&whole->store->codepage, "FH", entry + POS_UNUSED_SEQUENTIAL, 2,
                                 err)))
            return false;
    }
    return finish(pcb, call, areas->count);
}

/* These keywords ask for layouts with IMS's internal identifiers, which are not supported. */
static bool has_keyword(const struct pcb *pcb, const struct argument *area)
{
    static const char *const keywords[] = {"PCSEGRTS", "PCSEGHWM", "PCHSEGTS", "PCLBSGTS"};
    uint8_t encoded[NAME_LENGTH];
    struct error unused;
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (memcmp(area->bytes, keywords[i], NAME_LENGTH) == 0 ||
            (put_word(pcb->codepage, keywords[i], encoded, NAME_LENGTH, &unused) &&
             memcmp(area->bytes, encoded, NAME_LENGTH) == 0))
            return true;
    return false;
}

bool call_position(struct pcb *pcb, const struct ssa *ssa, struct call *call, struct error *err)
{
    const struct layout *layout = &pcb->nodes[0].owner->store->layout;
    enum search_outcome outcome = SEARCH_FOUND;
    if (call->area.length < POS_LENGTH_SIZE + POS_ENTRY_SIZE)
        return answer(pcb, "AT");
    if (has_keyword(pcb, &call->area))
        return answer(pcb, "AJ");
    if (ssa->depth == 0)
        return describe_all(pcb, call, err);
    if (ssa->depth > 1 && !ssa->levels[ssa->depth].type->stored->is_sequential_dependent)
        return answer(pcb, "AC");
    /* Without an SSA for the root, the call goes on under the current root, like a GNP. */
    bool goes_on = !ssa->levels[1].is_given;
    if (goes_on && (pcb->position.depth == 0 || pcb->position.levels[1].is_gap))
        return answer(pcb, "GP");
    pcb->parentage = goes_on;
    if (!search_path(pcb, goes_on ? SEARCH_IN_PARENT : SEARCH_FROM_START, ssa, ssa->depth, &outcome,
                     err))
        return false;
    if (outcome != SEARCH_FOUND)
        return answer(pcb, "GE");
    pcb->parentage = 1;
    struct segment_ref ref = occurrence_ref(&pcb->position.levels[ssa->depth]);
    const struct chain sdeps = {ref.owner->store, &layout->types[layout->sequential_code],
                                ref.address, 0};
    /* With only a root's SSA, the answer is that root's newest SDEP. */
    uint64_t position = ssa->depth > 1 ? ref.address : 0;
    return (ssa->depth > 1 || layout->sequential_code == 0 ||
            chain_next(&sdeps, 0, &position, err)) &&
           describe_area(ref.owner->store, position, call->area.bytes + POS_LENGTH_SIZE, err) &&
           finish(pcb, call, 1);
}
