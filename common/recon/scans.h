/*
 * Protects the output of an SDEP scan for as long as a delete relies on it.
 *
 * dbfumdl0 with LASTSCAN deletes the SDEPs that scans have delivered. If a scan's SCANCOPY is
 * replaced before then, its segments would be deleted although no file has them. A SCANCOPY holds
 * nothing but segments, so a tag on the file says which they are. The tag has a line "load first
 * end path" for each area, with the members of struct delivery.
 */
#ifndef RECON_SCANS_H
#define RECON_SCANS_H

#include "io/attributes.h"
#include "store/header.h"

/*
 * The SDEPs that a scan delivers from one area: those with serial numbers from `first` to before
 * `end`.
 */
struct delivery {
    uint64_t load; /* the first 8 bytes of the identity of the area's load */
    uint64_t first;
    uint64_t end;
    const char *path; /* of the area */
};

/* A list that is too long leaves the file without a tag. */
void scan_write_tag(const struct file *copy, const struct delivery *list, size_t count);

/*
 * Whether the area still has some SDEPs of `old`, and a LASTSCAN has something to delete. It is
 * false if one of the new deliveries in `again` has all of those SDEPs.
 */
bool scan_is_relied_on(struct delivery old, const struct header *area, const struct delivery *again,
                       size_t count);
/*
 * Asks that of each delivery in a tag, whose text it destroys. `area` gets the header of the first
 * area for which the answer is yes.
 */
bool scan_tag_is_relied_on(struct tag_text *tag, const struct delivery *again, size_t count,
                           struct header *area);

/* The warning for an output that replaces such a file. */
void scan_describe_loss(const char *label, const struct header *area, struct error *loss);

#endif
