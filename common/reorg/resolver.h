/*
 * Prefix resolution: setting the pointers of logical relationships after segments have moved.
 *
 * A logical child may hold the address of its logical parent. The parent may hold the addresses of
 * its first and last logical children, or a count of them; and the children of one parent, the
 * logical twins, may be chained to each other. A load gives every segment a new address, and cannot
 * know where the other ends will lie. So it leaves these fields unset, and the steps below fill
 * them in. They use two sorts and sequential passes, and never look up a segment by key.
 *
 *  1. The plan (reorg/planning.h) numbers the databases and the relationships. Each database is
 *     loaded, or else scanned: its segments stay where they are, but their pointers change. The
 * plan also says how the children of each relationship are matched to their parents. That is by the
 *     parent's old address where an old pointer can be trusted, and else by its concatenated key.
 *
 *  2. The extractor (reorg/extractor.h) sees each segment of a load or a scan, and gives a work
 *     record (dataset/work.h) for each end of a relationship that the segment is:
 *
 *         parent:  relationship, match value, 0 | new address, ...
 *         child:   relationship, match value, 1, twin key | new address, ...
 *
 *     The match value is the parent's old address or key, as the parent has it or as the child
 *     remembers it. The twin key is what orders a child among its logical twins.
 *
 *  3. The first sort orders the records by the fields before the bar. So each parent comes directly
 *     before its own children, and those come in the order of their twin keys.
 *
 *  4. resolver_match reads one such group at a time. A child without a parent, two parents with one
 *     match value, and a repeat of a unique twin key are faults. In a match by address the keys are
 *     compared too, so that unloads from different moments cannot give a wrong pointer. Twins that
 *     are to be chained are held in memory, where those with equal keys regain the order of their
 *     old chain (reorg/twins.h). Then each segment that has something to be set gets an update:
 *
 *         parent:  first child, last child, number of children
 *         child:   parent, next twin, previous twin
 *
 *  5. The second sort orders the updates by database, data set and address. None is given out if
 *     there has been any fault.
 *
 *  6. Prefix update (reorg/prefix_update.h) stores each update in its segment's prefix, in one pass
 *     over each data set.
 *
 *  7. Last, prefix update sets the ties (store/ties.h). A database's first data set has a tie, a
 *     number, for each related database. Two databases belong together only if their ties for each
 *     other are equal and not 0. A load sets them to 0, so nothing follows its unset pointers. The
 *     new values come from a fingerprint of the states that were resolved (reorg/sources.h).
 *
 * IBM divides this among programs, which pass files: dfsurpr0 does step 1 (DFSURCDS), dfsurgl0 and
 * dfsurgs0 do step 2 (DFSURWF1), dfsurg10 does steps 3 to 5 (DFSURWF3), and dfsurgp0 the rest.
 * reorg/rewrite/family.h does all of them in one job. The extractor also makes the entries of
 * secondary indexes, which bypass the resolver and go to reorg/index_build.h. A HALDB needs none of
 * this, since its pointers are indirect.
 */
#ifndef REORG_RESOLVER_H
#define REORG_RESOLVER_H

#include "database/environment.h"
#include "reorg/sources.h"

struct resolution_counts {
    uint64_t parents;
    uint64_t children;
    uint64_t childless;
    uint64_t updates[SIDES];
};

struct resolver;

/*
 * Both sorts and the twins share `memory`. `sources` may still be incomplete; by resolver_match it
 * must have each database's code page, in which messages show keys.
 */
struct resolver *resolver_open(struct environment *env, const struct sources *sources,
                               uint64_t memory, struct error *err);

/*
 * Whether a record is a parent or a child that the plan could give. resolver_add checks nothing, so
 * records from a file must pass this first.
 */
bool resolver_accepts(const struct resolver *resolver, const uint8_t *record, size_t length);
bool resolver_add(struct resolver *resolver, const uint8_t *record, size_t length,
                  struct error *err);

/*
 * Comes after the last resolver_add. Reports each fault in the data, and then fails with
 * MSG_RESOLUTION_FAILED if there was one. With `lists_childless`, it also reports childless
 * parents.
 */
bool resolver_match(struct resolver *resolver, bool lists_childless, struct error *err);

/*
 * After a match that succeeded, gives the updates in order, and then NULL. Each lasts until the
 * next call.
 */
bool resolver_next_update(struct resolver *resolver, const uint8_t **update, size_t *length,
                          struct error *err);

const struct resolution_counts *resolver_counts(const struct resolver *resolver,
                                                size_t relationship);

void resolver_close(struct resolver *resolver);

#endif
