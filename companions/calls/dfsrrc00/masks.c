#include "masks.h"

#include "base/bytes.h"
#include "base/ebcdic.h"

#include <string.h>

_Static_assert(offsetof(struct ims_pcb, key) == 36, "IMS's layout");
_Static_assert(offsetof(struct ims_pcb, status) == offsetof(struct ims_io_pcb, status),
               "one place for every status");

static bool add_mask(struct masks *masks, struct arena *arena, size_t number,
                     const struct psb_pcb *source, struct error *err)
{
    if (masks->count == MOST_LISTED)
        return fail(err, MSG_PSB_ERROR,
                    "PSB %s would pass more than %d PCBs" HINT
                    "code LIST=NO on those that the program does not use",
                    dli_psb(masks->dli)->name, MOST_LISTED);
    struct ims_pcb *shown = arena_allocate(arena, sizeof *shown + MAX_CONCATENATED_KEY_LENGTH, err);
    masks->list[masks->count] = (struct mask){number, source, shown};
    masks->addresses[masks->count++] = shown;
    return shown != NULL;
}

bool masks_build(struct masks *masks, struct arena *arena, const struct dli *dli, bool has_io_pcb,
                 struct error *err)
{
    const struct psb *psb = dli_psb(dli);
    *masks = (struct masks){.dli = dli};
    if (has_io_pcb && !add_mask(masks, arena, IO_PCB, NULL, err))
        return false;
    for (size_t i = 0; i < psb->pcb_count; i++) {
        const struct psb_pcb *pcb = &psb->pcbs[i];
        /* Alternate PCBs are passed only if the I/O PCB is. */
        if (pcb->is_listed && (has_io_pcb || pcb->type != PCB_ALTERNATE) &&
            !add_mask(masks, arena, i, pcb, err))
            return false;
    }
    masks_update_all(masks);
    return true;
}

const struct mask *masks_find(const struct masks *masks, const void *address)
{
    for (size_t i = 0; i < masks->count; i++)
        if (masks->addresses[i] == address)
            return &masks->list[i];
    return NULL;
}

/* Blank-padded, in the program's character set. */
static void put_text(const struct masks *masks, char *to, size_t size, const char *text)
{
    uint8_t *bytes = (uint8_t *)to;
    for (size_t i = 0; i < size; i++)
        bytes[i] = *text != '\0' ? (uint8_t)*text++ : ' ';
    for (size_t i = 0; masks->is_ebcdic && i < size; i++)
        bytes[i] = ebcdic_from_latin1(bytes[i]);
}

static bool has_database(const struct mask *mask)
{
    return mask->source != NULL && mask->source->type != PCB_ALTERNATE;
}

void masks_update(const struct masks *masks, const struct mask *mask, bool is_retrieval)
{
    const struct feedback *feedback = dli_feedback(masks->dli, mask->number);
    struct ims_pcb *shown = mask->shown;
    put_text(masks, shown->status, sizeof shown->status, feedback->status);
    if (!has_database(mask))
        return;
    const char level[] = {(char)('0' + feedback->level / 10), (char)('0' + feedback->level % 10),
                          '\0'};
    put_text(masks, shown->level, sizeof shown->level, level);
    put_text(masks, shown->segment, sizeof shown->segment, feedback->segment);
    if (mask_is_gsam(mask)) {
        /* The length of an undefined record is the program's to set, except by a retrieval. */
        put32(shown->key_length, GSAM_KEY_SIZE);
        memcpy(shown->key, feedback->key, is_retrieval ? GSAM_KEY_SIZE : RSA_SIZE);
    } else {
        put32(shown->key_length, feedback->key_length);
        memcpy(
            shown->key, feedback->key,
            smaller(larger(feedback->key_length, mask->source->key_length), sizeof feedback->key));
    }
}

void masks_update_all(const struct masks *masks)
{
    for (const struct mask *mask = masks->list; mask < masks->list + masks->count; mask++) {
        struct ims_pcb *shown = mask->shown;
        put_text(masks, shown->database, sizeof shown->database,
                 has_database(mask) ? mask->source->database : "");
        if (has_database(mask)) {
            put_text(masks, shown->options, sizeof shown->options, mask->source->option_letters);
            put32(shown->segment_count, mask->source->segment_count);
        }
        masks_update(masks, mask, false);
    }
}
