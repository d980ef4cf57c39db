#include "database/lineage/displacement.h"

#include "base/text.h"
#include "dd/claim.h"
#include "dd/keep.h"
#include "recon/authorization.h"
#include "recon/partitions.h"
#include "recon/setbacks.h"
#include "recon/unloads.h"

#include <inttypes.h>

/* Each file's content, and RECON's. */
enum { MOST_CONTENTS = MAX_DATA_SETS + 1 };

/* What a step would take away: the old files' content, and what RECON knows of it. */
struct old_unit {
    const struct displaced *old;
    struct recon *recon; /* NULL unless the unit is registered */
    const struct catalog *catalog;
    struct unit unit;
    char title[3 * NAME_SIZE + 16];

    bool is_readable; /* then `header` is that of the first file that is */
    struct header header;
    bool has_segments;
    bool is_damaged; /* a file is a data set, but its header or its blocks cannot be trusted */
    struct recon_record seen;  /* zeros if RECON has never seen it */
    struct data_state present; /* the files' content, or RECON's if they are gone or older */

    struct data_state contents[MOST_CONTENTS]; /* all that count, without repeats */
    size_t content_count;
};

static void add_content(struct old_unit *part, const struct data_state *content)
{
    for (size_t i = 0; i < part->content_count; i++)
        if (data_state_equal(&part->contents[i], content))
            return;
    if (identity_is_known(&content->load) && part->content_count < MOST_CONTENTS)
        part->contents[part->content_count++] = *content;
}

/*
 * A part that is empty, and has had no commit, stands only for the content that it had before it
 * was emptied.
 */
static void add_worth(struct old_unit *part, const struct data_state *content, bool has_segments)
{
    struct data_state before;
    if (has_segments || content->update_count > 0)
        add_content(part, content);
    else if (lineage_find_emptied(part->catalog, &part->unit, content, &before))
        add_content(part, &before);
}

/*
 * A data set that is replaced by itself may be empty, and still belong with a first data set that
 * is not.
 */
static bool first_has_segments(const struct displaced *old)
{
    const struct set_layout *first = &old->layout->sets[0];
    struct header header;
    return old->set > 0 && dbrc_peek(old->env->dbrc, first->database, first->dd, &header) &&
           !header_is_empty(&header);
}

static void read_files(struct old_unit *part)
{
    const struct displaced *old = part->old;
    for (size_t i = 0; i < old->count; i++) {
        const char *path = publication_target(old->publication, old->shadows[i]);
        struct header header;
        if (publication_lacks_journal(old->publication, old->shadows[i]) ||
            !header_peek(path, &header)) {
            part->is_damaged = part->is_damaged || path_holds_format(path, &DATA_SET_FORMAT);
            continue;
        }
        if (!part->is_readable)
            part->header = header;
        part->is_readable = true;
        part->has_segments =
            part->has_segments || !header_is_empty(&header) || first_has_segments(old);
        add_worth(part, &header.content, part->has_segments);
    }
}

static void survey(struct old_unit *part, const struct displaced *old)
{
    const struct layout *layout = old->layout;
    const struct set_layout *set = &layout->sets[old->set];
    struct recon *recon = dbrc_registry(old->env->dbrc, set->database, set->dd);
    *part = (struct old_unit){.old = old,
                              .recon = recon,
                              .catalog = recon != NULL ? &recon->catalog : NULL,
                              .unit = unit_of(layout->dbd, layout->sets[0].dd)};
    if (layout->dbd->access == ACCESS_DEDB)
        text_append(part->title, sizeof part->title, "area %s of ", part->unit.part);
    text_append(part->title, sizeof part->title, "%s%s",
                layout->dbd->range != NULL ? "partition " : "", layout->dbd->name);
    read_files(part);
    part->present = part->header.content;
    if (recon == NULL || !lineage_last_seen(part->catalog, set->database, set->dd, &part->seen) ||
        (part->is_readable && lineage_compare(&part->seen, &part->header) != CURRENCY_OLDER))
        return;
    part->present = part->seen.content;
    add_worth(part, &part->seen.content, part->seen.size > 0);
}

static void begin_succession(const struct old_unit *part, const struct header *header,
                             struct succession *succession)
{
    *succession = (struct succession){.unit = part->unit,
                                      .before = part->present,
                                      .after = header->content,
                                      .is_setback = part->old->layout->dbd->range != NULL};
}

/* Files without segments are worth keeping only for the commits that emptied them. */
static bool keep(const struct old_unit *part, struct error *loss, struct error *err)
{
    const struct displaced *old = part->old;
    const bool has_files =
        part->has_segments || part->is_damaged || part->header.content.update_count > 0;
    const char *holder = NULL;
    if (!has_files && part->recon != NULL && part->content_count > 0 &&
        !unloads_find_holder(part->recon, &part->unit, &part->contents[0], &holder, err))
        return false;
    if (holder != NULL)
        error_set_hint(loss, "the unload %s has them", holder);
    else if (!has_files)
        error_set_hint(loss,
                       "no file was left to keep; recover from a copy and the logs, with RCVTIME");
    return dd_keep_replaced(old->env->dds, old->publication, old->shadows,
                            has_files ? old->count : 0, loss, err);
}

/* Sets `is_held` if unloads that still exist have all that is at stake. */
static bool find_holders(const struct old_unit *part, bool *is_held, struct error *err)
{
    const char *holder = NULL;
    *is_held = part->recon != NULL && part->content_count > 0;
    for (size_t i = 0; *is_held && i < part->content_count; i++) {
        if (!unloads_find_holder(part->recon, &part->unit, &part->contents[i], &holder, err))
            return false;
        *is_held = holder != NULL;
    }
    return true;
}

static bool is_untouched_program_load(const struct old_unit *part)
{
    return part->content_count == 1 && !part->is_damaged &&
           content_is_program_load(&part->contents[0]);
}

static void describe_emptying(const struct old_unit *part, bool is_program, struct error *loss)
{
    const struct dbd *dbd = part->old->layout->dbd;
    if (!is_program && dbd->range != NULL && partition_needs_init(part->catalog, dbd->name))
        error_set(loss, MSG_PARTITION_HAS_DATA,
                  "%s had PINIT, but was not empty, and no unload has its segments" HINT
                  "after a change of key ranges, imsreorg %s moves the records, and loses none",
                  part->title, dbd->master);
    else
        error_set(loss, MSG_UPDATES_DISCARDED, "%s held segments that no unload %s", part->title,
                  part->recon != NULL ? "has" : "is known to have");
}

static bool judge_emptying(const struct old_unit *part, const struct supply *supply,
                           struct succession *succession, struct error *err)
{
    const bool is_program = supply->segment_count > 0;
    bool is_safe = (!part->has_segments && !part->is_damaged) ||
                   (is_program && is_untouched_program_load(part));
    struct error loss;
    succession->is_setback = succession->is_setback && (is_program || part->content_count > 0);
    if (!is_safe && !find_holders(part, &is_safe, err))
        return false;
    if (is_safe && !is_program && part->content_count > 0) {
        succession->origin = part->contents[part->content_count - 1];
        succession->origin_flags = FLAG_EMPTIED;
    }
    if (is_safe)
        return true;
    describe_emptying(part, is_program, &loss);
    return keep(part, &loss, err);
}

static void note_refresh(const struct old_unit *part, struct succession *succession)
{
    succession->origin = succession->before;
    if (part->has_segments && part->header.content.update_count > 0)
        sink_say(part->old->env->sink, MSG_DISPLACEMENT_NOTE,
                 "%s has had commits; the input is not known as an unload of it, and is taken to "
                 "supersede them",
                 part->title);
}

static void describe_lack(const struct old_unit *part, const struct data_state *own,
                          const struct data_state *lacked, struct error *loss)
{
    const uint64_t commits = lacked->update_count - own->update_count;
    if (commits > 0 && lineage_holds(part->catalog, &part->unit, lacked, own))
        error_set(loss, MSG_UPDATES_DISCARDED,
                  "%s has had %" PRIu64 " commit%s since it was unloaded, which this reload undoes",
                  part->title, commits, plural(commits));
    else
        error_set(loss, MSG_UPDATES_DISCARDED, "%s had commits that this unload of it lacks",
                  part->title);
}

static bool judge_reload(const struct old_unit *part, const struct supply *supply,
                         const struct provenance *provenance, struct succession *succession,
                         struct error *err)
{
    const struct displaced *old = part->old;
    const bool is_inherited = data_state_equal(&succession->after, &provenance->own);
    struct error loss;
    if (!is_inherited && old->layout->dbd->range == NULL) {
        succession->origin = provenance->own;
        succession->origin_flags = FLAG_MOVED;
    }
    for (const struct data_state *content = part->contents;
         content < part->contents + part->content_count; content++) {
        if (data_state_equal(content, &succession->after) ||
            provenance_holds(old->env, old->layout, supply, content) ||
            (supply->input->is_present && lineage_was_moved(part->catalog, &part->unit, content)))
            continue;
        describe_lack(part, &provenance->own, content, &loss);
        return keep(part, &loss, err);
    }
    if (!is_inherited && provenance_is_move(old->env, old->layout, supply) &&
        (part->has_segments || part->content_count == 0))
        succession->is_setback = false;
    return true;
}

/* A copy of another database is welcome where there is nothing to lose. */
static bool check_owner(const struct old_unit *part, const struct supply *supply, struct error *err)
{
    struct environment *env = part->old->env;
    char owner[NAME_SIZE];
    return !part->has_segments || env->dds->options.discards ||
           !provenance_find_stranger(env, &part->unit, supply, owner) ||
           fail(err, MSG_UNLOAD_OF_OTHER,
                "RECON has the input as an unload of %s, and it would replace the segments of "
                "%s" HINT "give an unload of %s; if a copy of %s is meant, give --force",
                owner, part->title, part->unit.whole, owner);
}

static bool judge_load(const struct old_unit *part, const struct supply *supply,
                       const struct provenance *provenance, struct succession *succession,
                       struct error *err)
{
    if (provenance->kind == PROVENANCE_OURS)
        return judge_reload(part, supply, provenance, succession, err);
    if (supply->input->lacks_user_data && part->has_segments) {
        struct error loss;
        error_set(&loss, MSG_UPDATES_DISCARDED,
                  "%s is built anew, without any user data that it had", part->title);
        return keep(part, &loss, err);
    }
    if (part->old->layout->is_secondary_index)
        return true; /* its database can give all its commits again */
    if (provenance->kind != PROVENANCE_FOREIGN)
        return judge_emptying(part, supply, succession, err);
    note_refresh(part, succession);
    return true;
}

bool displace_by_load(const struct displaced *old, const struct supply *supply,
                      const struct header *header, struct succession *succession, struct error *err)
{
    struct old_unit part;
    struct provenance provenance;
    survey(&part, old);
    begin_succession(&part, header, succession);
    provenance_read(old->env, old->layout, supply, &provenance);
    succession->inheritance.time = header->loaded_at;
    return check_owner(&part, supply, err) &&
           judge_load(&part, supply, &provenance, succession, err) &&
           inheritance_judge(old, supply, provenance.kind == PROVENANCE_FOREIGN,
                             &succession->inheritance, err);
}

/*
 * Whether `old` is an earlier state than `header`. Without RECON's forks to tell, both the counters
 * and the clock must say so.
 */
static bool is_earlier(const struct header *old, const struct header *header)
{
    return old->changed_at <= header->changed_at &&
           (identity_equal(&old->load, &header->load) ? old->update_count < header->update_count
                                                      : old->loaded_at < header->loaded_at);
}

static bool image_holds(const struct old_unit *part, const struct header *header,
                        enum image_use use, const struct data_state *content)
{
    return lineage_holds(part->catalog, &part->unit, &header->content, content) ||
           (use != IMAGE_PUT_BACK && part->is_readable &&
            data_state_equal(content, &part->header.content) && is_earlier(&part->header, header));
}

bool displace_along(const struct displaced *old, struct error *err)
{
    struct error loss;
    error_set(&loss, MSG_UPDATES_DISCARDED,
              "partition %s is kept too, since its key range has changed with another's that is",
              old->layout->dbd->name);
    return publication_keeps(old->publication, old->shadows[0]) ||
           !path_exists(publication_target(old->publication, old->shadows[0])) ||
           dd_keep_replaced(old->env->dds, old->publication, old->shadows, old->count, &loss, err);
}

/*
 * Whether the partition's key range has changed since the image's load. If so, its files may have
 * records from other partitions, which the image lacks however long ago they were committed.
 */
static bool has_gained_keys(const struct old_unit *part, const struct header *header)
{
    struct recon_record partition;
    return part->recon != NULL && partition_get(part->catalog, header->database, &partition) &&
           header->loaded_at < partition.time && !identity_equal(&header->load, &part->header.load);
}

bool displace_by_image(const struct displaced *old, const struct header *header, enum image_use use,
                       uint64_t until, struct succession *succession, struct error *err)
{
    struct old_unit part;
    struct error loss;
    survey(&part, old);
    begin_succession(&part, header, succession);
    if (use == IMAGE_PUT_BACK && !inheritance_undo(old, header, &succession->inheritance, err))
        return false;
    /* After a run that died, the logs lead past what RECON last saw, to where the relatives are. */
    if (use == IMAGE_RECOVERED && (part.seen.flags & FLAG_RUN_OPEN) != 0 &&
        lineage_holds(part.catalog, &part.unit, &header->content, &succession->before))
        succession->is_setback = false;
    if (use == IMAGE_REWOUND) {
        part.content_count = 0;
        if (part.is_readable &&
            ((part.header.changed_at > header->changed_at && part.header.changed_at <= until) ||
             has_gained_keys(&part, header)))
            add_content(&part, &part.header.content);
    }
    /* An index of another load has been built anew from its database. */
    if (old->layout->is_secondary_index && !identity_equal(&header->load, &part.header.load))
        return true;
    for (size_t i = 0; i < part.content_count; i++) {
        if (image_holds(&part, header, use, &part.contents[i]))
            continue;
        error_set(&loss, MSG_UPDATES_DISCARDED, "%s of %s had commits that the %s",
                  old->layout->sets[old->set].dd, old->layout->sets[old->set].database,
                  use == IMAGE_PUT_BACK ? "kept file may lack" : "inputs of this step lack");
        if (has_gained_keys(&part, header))
            error_set_hint(&loss, "its key range has changed since, so these may be the only files "
                                  "with records that came from other partitions");
        return keep(&part, &loss, err);
    }
    return true;
}

bool succession_record(struct recon *recon, const struct succession *succession, struct error *err)
{
    const struct data_state *before = &succession->before;
    return lineage_add_fork(recon, &succession->unit, &succession->after.load, &succession->origin,
                            succession->origin_flags, err) &&
           inheritance_record(recon, &succession->inheritance, err) &&
           ((!succession->is_setback && succession->inheritance.count == 0) ||
            setback_add(recon, &succession->unit, identity_is_known(&before->load) ? before : NULL,
                        &succession->after, err));
}
