/*
 * A SCANCOPY holds nothing but segments, so a tag on the file says which they are. It has a line of
 * "load first end path" for each area.
 */
#ifndef RECON_SCANS_H
#define RECON_SCANS_H

#include "io/attributes.h"
#include "store/header.h"

/* Some SDEPs of an area, by their serial numbers. */
struct delivery {
    uint64_t load; /* the start of its identity */
    uint64_t first;
    uint64_t end;
    const char *path;
};

/* A list that is too long leaves the file without a tag. */
void scan_write_tag(const struct file *copy, const struct delivery *list, size_t count);

/* Whether LASTSCAN would delete some of `old` from the area, and none of `again` has them. */
bool scan_is_relied_on(struct delivery old, const struct header *area, const struct delivery *again,
                       size_t count);
/* The same for all that a tag lists. If so, `area` gets the header of the first such area. */
bool scan_tag_is_relied_on(struct tag_text *tag, const struct delivery *again, size_t count,
                           struct header *area);

/* The warning for an output that replaces such a file. */
void scan_describe_loss(const char *label, const struct header *area, struct error *loss);

#endif
