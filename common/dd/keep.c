#include "dd/keep.h"

#include "base/bytes.h"
#include "base/timestamp.h"

#include <inttypes.h>

static struct losses *open_losses(struct dd_table *dds, struct error *err)
{
    struct identity random;
    if (dds->losses != NULL)
        return dds->losses;
    struct losses *losses = arena_allocate(dds->arena, sizeof *losses, err);
    if (losses == NULL || !identity_create(&random, err))
        return NULL;
    const struct time_text time = timestamp_format_exact(clock_now());
    losses->suffix = arena_print(dds->arena, err, KEPT_MARK "%.4s%.3s-%.2s%.2s%.2s-%06" PRIx32,
                                 time.text, time.text + 5, time.text + 9, time.text + 12,
                                 time.text + 15, get32(random.bytes) >> 8);
    dds->losses = losses->suffix != NULL ? losses : NULL;
    return dds->losses;
}

bool dd_keep_replaced(struct dd_table *dds, struct publication *publication,
                      const struct file *const *shadows, size_t count, const struct error *loss,
                      struct error *err)
{
    struct arena *arena = dds->arena;
    if (dds->options.discards)
        return true;
    struct losses *losses = open_losses(dds, err);
    struct loss *list =
        losses != NULL ? arena_extend(arena, losses->list, losses->count, sizeof *list, err) : NULL;
    if (list == NULL)
        return false;
    losses->list = list;
    struct loss added = {loss->id, arena_print(arena, err, "%s", loss->text),
                         arena_print(arena, err, "%s", loss->hint),
                         arena_allocate(arena, (count + 1) * sizeof *added.paths, err), 0};
    if (added.text == NULL || added.hint == NULL || added.paths == NULL)
        return false;
    for (size_t i = 0; i < count; i++) {
        const char *kept = NULL;
        if (publication_keeps(publication, shadows[i]))
            return true; /* an earlier loss already keeps these files */
        if (!publication_keep(publication, shadows[i], losses->suffix, &kept, err) ||
            (kept != NULL &&
             (added.paths[added.path_count++] = arena_print(arena, err, "%s", kept)) == NULL))
            return false;
    }
    list[losses->count++] = added;
    return true;
}
