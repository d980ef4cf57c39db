/* Plans a DEDB area, and makes an empty one. */
#ifndef DATABASE_DEDB_FORMATTER_H
#define DATABASE_DEDB_FORMATTER_H

#include "database/definition.h"
#include "database/environment.h"
#include "store/header.h"

/* Of an area that has an SDEP type, where nothing else gives a size. */
#define DEFAULT_SEQUENTIAL_SIZE (16 * MIB)

/* As definition_plan, for an area by its number. */
bool area_plan_definition(const struct dbd *dbd, size_t area, struct definition *definition,
                          struct layout *layout, struct error *err);

/* In bytes: all that comes before the SDEP part. */
uint64_t area_direct_size(const struct layout *layout);

/*
 * The header of a new area of `size` bytes, rounded down to whole CIs; with 0, of the default size.
 * Fails with MSG_AREA_SIZE if that is too small or too large.
 */
bool area_plan_header(struct environment *env, const struct definition *definition,
                      const struct layout *layout, uint64_t size, struct header *header,
                      struct error *err);

/* Writes the whole area to each of the files, which are empty. */
bool area_format(struct environment *env, const struct definition *definition,
                 const struct header *header, struct file *const *files, size_t count,
                 struct error *err);

#endif
