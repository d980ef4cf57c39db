#include "recon/setbacks.h"

/*
 * A RECON_SETBACK has its event in `link`, and in `content` what the partition had before it. Its
 * `size` is the event of the setback before, which counts again if this one is cancelled.
 * A RECON_MATCH has its event in `link`. Each of the two HALDBs has one, under the other's name.
 */

static bool has_matched_since(const struct catalog *catalog, const char *master, uint64_t event)
{
    struct recon_record match;
    for (struct recon_scan scan = recon_scan(catalog, RECON_MATCH, master, NULL);
         recon_next(&scan, &match);)
        if (match.link >= event)
            return true;
    return false;
}

bool setback_add(struct recon *recon, const struct unit *partition, const struct data_state *before,
                 const struct data_state *after, struct error *err)
{
    struct catalog *catalog = &recon->catalog;
    struct recon_record setback = {.key =
                                       recon_key(RECON_SETBACK, partition->whole, partition->part)};
    if (before != NULL && data_state_equal(before, after))
        return true;
    const bool is_open = recon_get(catalog, setback.key, &setback) &&
                         setback.link != setback.size &&
                         !has_matched_since(catalog, partition->whole, setback.link);
    if (!is_open) {
        setback.size = setback.link;
        setback.content = before != NULL ? *before : (struct data_state){0};
    }
    const bool is_cancelled =
        is_open && identity_is_known(&after->load) && data_state_equal(after, &setback.content);
    setback.link = is_cancelled ? setback.size : recon_next_event(catalog);
    return recon_put(catalog, &setback, err);
}

bool setback_follows(const struct catalog *catalog, const struct unit *partition, uint64_t event)
{
    struct recon_record setback;
    return recon_get(catalog, recon_key(RECON_SETBACK, partition->whole, partition->part),
                     &setback) &&
           setback.link > event;
}

static bool has_setback_after(const struct catalog *catalog, const char *master, uint64_t event)
{
    struct recon_record setback;
    for (struct recon_scan scan = recon_scan(catalog, RECON_SETBACK, master, NULL);
         recon_next(&scan, &setback);)
        if (setback.link > event)
            return true;
    return false;
}

static uint64_t last_match(const struct catalog *catalog, const char *one, const char *other)
{
    struct recon_record match = {0};
    (void)recon_get(catalog, recon_key(RECON_MATCH, one, other), &match);
    return match.link;
}

bool setback_is_open(const struct catalog *catalog, const char *one, const char *other)
{
    const uint64_t event =
        smaller(last_match(catalog, one, other), last_match(catalog, other, one));
    return has_setback_after(catalog, one, event) || has_setback_after(catalog, other, event);
}

static bool put_match(struct catalog *catalog, const char *one, const char *other, uint64_t event,
                      struct error *err)
{
    const struct recon_record match = {.key = recon_key(RECON_MATCH, one, other),
                                       .link = larger(last_match(catalog, one, other), event)};
    return recon_put(catalog, &match, err);
}

bool setback_add_match(struct recon *recon, const char *one, const char *other, uint64_t event,
                       struct error *err)
{
    return put_match(&recon->catalog, one, other, event, err) &&
           put_match(&recon->catalog, other, one, event, err);
}
