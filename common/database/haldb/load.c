/*
 * The load of a HALDB, or of one partition. Of a whole HALDB, only those partitions are opened that
 * the input has roots for, or says that it covers. The others keep their files, and their locks are
 * free.
 */
#include "database/hd/load.h"

#include "base/text.h"
#include "database/haldb/load_rules.h"
#include "database/haldb/operations.h"

#include <inttypes.h>
#include <stdlib.h>

struct partition_load {
    struct hd_load hd;
    struct membership membership; /* admits all if the roots have been routed here */
    struct predecessor predecessor;
    const struct part_load *previous; /* the partition that was loaded before it, or NULL */
};

static const struct coverage *input_of(const struct loader *loader)
{
    return loader_supply(loader, 0).input;
}

static struct partition_load *load_of(const struct loader *loader, size_t part)
{
    return (struct partition_load *)loader->loads[part];
}

/*
 * The code page is the one that the input states, else that of the partition's old segments, else
 * that of the other partitions.
 */
static bool choose_codepage(struct partition_load *load, struct error *err)
{
    const struct loader *loader = load->hd.part.loader;
    const struct dbd *dbd = load->hd.part.dbd;
    const char *others =
        loader->parts.is_divided ? loader->codepage.name : loader->request.target.codepage;
    char present[CODEPAGE_NAME_SIZE];
    if (loader->request.source.original != NULL) {
        load->hd.codepage = loader->request.source.original->store.codepage;
        return true;
    }

    parts_find_codepage(loader->env, dbd, present);
    const char *stated = partition_codepage(input_of(loader));
    const bool has_own =
        present[0] != '\0' && (others == NULL || !header_is_empty(&load->predecessor.header));
    return codepage_choose(&loader->env->codepages,
                           stated != NULL ? stated
                           : has_own      ? present
                                          : others,
                           dbd->encoding, &load->hd.codepage, err);
}

static uint16_t next_reorganization(const struct partition_load *load)
{
    return partition_next_reorganization(load->hd.part.dbd, &load->predecessor,
                                         input_of(load->hd.part.loader));
}

static bool start(struct partition_load *load, struct loader *loader, size_t part,
                  struct error *err)
{
    const struct load_request *request = &loader->request;
    if (!hd_load_open(&load->hd, loader, parts_name(&loader->parts, part), err))
        return false;

    const struct dbd *dbd = load->hd.part.dbd;
    const bool is_routed =
        loader->parts.is_divided || request->source.is_routed || request->source.original != NULL;
    if (!request->target.is_scratch_copy)
        partition_find_predecessor(load->hd.definition.files[0], &load->predecessor);
    return (is_routed || membership_open(&load->membership, loader->env->dbrc, dbd, err)) &&
           choose_codepage(load, err) &&
           hd_load_start(&load->hd,
                         (struct partition_header){dbd->range->id, next_reorganization(load), 0},
                         err) &&
           parts_confirm(&loader->parts, part, dbd, err);
}

struct part_load *haldb_load_open(struct loader *loader, size_t part, struct error *err)
{
    struct partition_load *load = allocate(sizeof *load, err);
    if (load == NULL)
        return NULL;
    load->previous = loader->current != SIZE_MAX ? loader->loads[loader->current] : NULL;
    if (start(load, loader, part, err))
        return &load->hd.part;
    haldb_load_close(&load->hd.part);
    return NULL;
}

static bool begin_whole(struct loader *loader, struct error *err)
{
    struct environment *env = loader->env;
    const struct dbd *master = loader->parts.dbd;
    const struct partitions *partitions = &loader->parts.partitions;
    const char *only = loader->request.target.only_part;
    char present[CODEPAGE_NAME_SIZE];
    parts_find_codepage(env, master, present);
    if (!codepage_choose(&env->codepages, present, master->encoding, &loader->codepage, err) ||
        !parts_open_router(&loader->parts, NULL, err))
        return false;
    if (partitions->count > MAX_PARTITIONS)
        return fail(err, MSG_UNSUPPORTED, "%s has more than %d partitions", master->name,
                    MAX_PARTITIONS);

    loader->only = only != NULL ? partitions_index(partitions, only) : SIZE_MAX;
    if (only != NULL && loader->only >= partitions->count)
        return fail(err, MSG_PARTITION_UNKNOWN, "%s has no partition %s that is enabled",
                    master->name, only);

    /* Roots in key order come partition by partition, unless an exit selects. */
    if (!loader->request.source.is_unsorted && !access_is_hashed(master->access) &&
        !partitions_have_exit(partitions))
        return true;
    loader->sort = root_sort_open(env, master, loader->request.memory / 8, err);
    return loader->sort != NULL;
}

bool haldb_load_begin(struct loader *loader, struct error *err)
{
    if (loader->parts.is_divided)
        return begin_whole(loader, err);
    loader->loads[0] = haldb_load_open(loader, 0, err);
    if (loader->loads[0] == NULL)
        return false;
    loader->codepage = load_of(loader, 0)->hd.codepage;
    return true;
}

bool haldb_load_add(struct part_load *load, const struct segment *segment, uint64_t anchor,
                    struct origin origin, struct error *err)
{
    struct partition_load *own = (struct partition_load *)load;
    (void)anchor;
    if (segment->type->parent != NULL || membership_admits(&own->membership, segment_key(segment)))
        return hd_load_add(&own->hd, segment, origin, err);
    error_set(err, MSG_KEY_OUTSIDE,
              "%s is outside the key range of partition %s" HINT "name the whole HALDB, %s",
              describe_key(segment->type, segment_key(segment), &own->hd.codepage).text,
              load->dbd->name, load->dbd->master);
    return loader_blame(load->loader, origin);
}

/*
 * Parked files keep their locks but no descriptors, of which 1,001 partitions would need 6,006.
 * Parking waits for the disk, so it lags by one partition.
 */
bool haldb_load_finish(struct part_load *load, struct error *err)
{
    struct partition_load *own = (struct partition_load *)load;
    /* More of the input has been read since the headers were planned, and may raise the number. */
    for (size_t set = 0; set < load->set_count; set++)
        load->headers[set].partition.reorganization = next_reorganization(own);

    bool ok = hd_load_finish(&own->hd, err);
    for (size_t set = 0; ok && own->previous != NULL && set < own->previous->set_count; set++)
        ok = publication_park(load->loader->publication, own->previous->files[set], err);
    return ok;
}

bool haldb_load_covers(const struct loader *loader, size_t part)
{
    return coverage_find(input_of(loader), parts_name(&loader->parts, part)) != NULL;
}

static bool has_new_range(const struct loader *loader, size_t part)
{
    return loader->loads[part] != NULL &&
           (loader->parts.partitions.list[part].flags & FLAG_INIT_NEEDED) != 0;
}

/*
 * The old files divide the records by the old key ranges. So if one partition with a new range is
 * kept, all such are, and can be put back together.
 */
static bool keep_together(const struct loader *loader, struct error *err)
{
    const size_t count = loader->parts.partitions.count;
    bool keeps = false;
    for (size_t i = 0; i < count; i++)
        keeps = keeps || (has_new_range(loader, i) &&
                          publication_keeps(loader->publication, loader->loads[i]->files[0]));
    for (size_t i = 0; keeps && i < count; i++) {
        if (!has_new_range(loader, i))
            continue;
        const struct displaced old = hd_load_old_files(&load_of(loader, i)->hd);
        if (!displace_along(&old, err))
            return false;
    }
    return true;
}

bool haldb_load_end(struct loader *loader, struct error *err)
{
    for (size_t part = 0; part < loader->parts.count; part++) {
        struct partition_load *load = load_of(loader, part);
        if (load != NULL && !(partition_check_coverage(load->hd.part.dbd, &load->predecessor,
                                                       input_of(loader), err) &&
                              hd_load_displace(&load->hd, err)))
            return false;
    }
    return loader->request.source.supplier != SUPPLIER_UNLOAD || keep_together(loader, err);
}

bool haldb_load_record(const struct loader *loader, struct recon *recon, struct error *err)
{
    const struct dbd *dbd = loader->parts.dbd;
    for (size_t part = 0; part < loader->parts.count; part++) {
        const struct partition_load *load = load_of(loader, part);
        if (load != NULL &&
            !(partition_record_load(recon, load->hd.part.dbd, &load->hd.part.headers[0], err) &&
              hd_load_record(&load->hd, recon, err)))
            return false;
    }
    return loader->only != SIZE_MAX ||
           provenance_record_moves(recon, loader->parts.is_divided ? dbd->name : dbd->master,
                                   input_of(loader), err);
}

/* Says which partitions of a whole HALDB were loaded, and which still have to be initialized. */
bool haldb_load_report(const struct loader *loader)
{
    const struct partitions *partitions = &loader->parts.partitions;
    bool has_loaded = !loader->parts.is_divided;
    for (size_t i = 0; i < partitions->count; i++) {
        const struct part_load *load = loader->loads[i];
        uint64_t count = 0;
        has_loaded = has_loaded || load != NULL;
        for (size_t set = 0; load != NULL && set < load->set_count; set++)
            count += organization_count(load->dbd, &load->headers[set]);

        if (load != NULL)
            sink_say(loader->env->sink, MSG_PARTITION_NOTE,
                     "partition %s has been loaded with %" PRIu64 " segment%s",
                     partitions->list[i].name, count, plural(count));
        else if ((partitions->list[i].flags & FLAG_INIT_NEEDED) != 0 && loader->only == SIZE_MAX)
            sink_say(loader->env->sink, MSG_PARTITION_NOTE,
                     "partition %s got no segments, and still needs dfsupnt0",
                     partitions->list[i].name);
    }
    return has_loaded;
}

void haldb_load_close(struct part_load *load)
{
    struct partition_load *own = (struct partition_load *)load;
    hd_load_close(&own->hd);
    membership_close(&own->membership);
    free(own);
}
