/*
 * PCB masks: the PCBs in IMS's layout (include/ims.h), as the program sees them. Each call's
 * feedback is copied into its mask.
 */
#ifndef DFSRRC00_MASKS_H
#define DFSRRC00_MASKS_H

#include "dli/dli.h"
#include "include/ims.h"

enum { MOST_LISTED = 192 }; /* GnuCOBOL's limit on the arguments of an entry */

struct mask {
    size_t number;                /* in the PSB, or IO_PCB */
    const struct psb_pcb *source; /* NULL for the I/O PCB */
    struct ims_pcb *shown;        /* the bytes that the program is given */
};

struct masks {
    const struct dli *dli;
    struct mask list[MOST_LISTED];
    void *addresses[MOST_LISTED];
    size_t count;
    bool is_ebcdic;
};

bool masks_build(struct masks *masks, struct arena *arena, const struct dli *dli, bool has_io_pcb,
                 struct error *err);
const struct mask *masks_find(const struct masks *masks, const void *address);

/* Shows the outcome of a call. */
void masks_update(const struct masks *masks, const struct mask *mask, bool is_retrieval);
/* Rewrites every mask in full, as after XRST or a change of character set. */
void masks_update_all(const struct masks *masks);

static inline bool mask_is_gsam(const struct mask *mask)
{
    return mask->source != NULL && mask->source->type == PCB_GSAM;
}

enum { RSA_SIZE = 8, GSAM_KEY_SIZE = RSA_SIZE + 4 };

#endif
