/* Writes segments, already in physical order and checked, into new data sets. */
#ifndef STORE_HD_BUILDER_H
#define STORE_HD_BUILDER_H

#include "io/file.h"
#include "sort/sort.h"
#include "store/hd/layout.h"

struct hd_builder;

/*
 * There is a file and a header for each of the layout's data sets. They stay the caller's; the
 * builder fills in the headers' counts and roots, and writes all blocks after the description. With
 * NULL for the files, it only works out the addresses and the counts.
 */
struct hd_builder *hd_builder_open(const struct layout *layout, struct file *const *files,
                                   struct header *headers, bool keeps_links, uint64_t memory,
                                   struct error *err);
/* For a partition whose segments can be pointed to: a sort for its ILDS, which the builder closes.
 */
void hd_builder_list_targets(struct hd_builder *builder, struct sort *sort);

/* A PSINDEX takes its entries as its unload has them. `anchor` matters only for an HDAM root. Gives
 * the segment's new address. */
bool hd_builder_add(struct hd_builder *builder, const struct segment *segment, uint64_t anchor,
                    uint64_t *address, struct error *err);
bool hd_builder_finish(struct hd_builder *builder, struct error *err);
void hd_builder_close(struct hd_builder *builder);

#endif
