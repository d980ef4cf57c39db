#include "io/intent_move.h"

#include "base/bytes.h"
#include "base/text.h"
#include "io/path.h"

static bool has_intent(const char *target)
{
    struct path intent;
    struct error unused;
    return path_beside(&intent, target, INTENT_SUFFIX, &unused) && path_exists(intent.text);
}

/* Where `listed` is now, if `origin` has become `target`. False if there is no such directory. */
static bool relocate(const char *listed, const char *origin, const char *target, struct path *moved)
{
    struct path way;
    struct path guess;
    struct error unused;
    return path_relative(&way, origin, listed, &unused) &&
           path_format(&guess, &unused, "%s/%s", path_directory(target).text, way.text) &&
           path_is_directory(path_directory(guess.text).text) &&
           path_resolve_directory(moved, guess.text, &unused);
}

static size_t count_intents(const struct intent *intent, const char *origin, const char *target)
{
    size_t count = 0;
    for (size_t i = 0; i < intent->count; i++) {
        struct path moved;
        count += relocate(intent->replacements[i].target, origin, target, &moved) &&
                 has_intent(moved.text);
    }
    return count;
}

/* Of the listed paths with the target's name, the one that leads to the most intents. NULL for a
 * tie. */
static const char *find_origin(const struct intent *intent, const char *target)
{
    const char *origin = NULL;
    size_t most = 0;
    for (size_t i = 0; i < intent->count; i++) {
        const char *listed = intent->replacements[i].target;
        const size_t count = text_equal(path_name(listed), path_name(target))
                                 ? count_intents(intent, listed, target)
                                 : 0;
        if (count >= most)
            origin = count > most ? listed : NULL;
        most = larger(most, count);
    }
    return origin;
}

bool intent_follow_move(struct intent *intent, const char *target, struct arena *arena,
                        struct error *err)
{
    for (size_t i = 0; i < intent->count; i++)
        if (text_equal(intent->replacements[i].target, target))
            return true;

    const char *origin = find_origin(intent, target);
    for (size_t i = 0; origin != NULL && i < intent->count; i++) {
        const char **listed = &intent->replacements[i].target;
        struct path moved;
        if (relocate(*listed, origin, target, &moved) &&
            (has_intent(moved.text) || !has_intent(*listed)))
            *listed = arena_print(arena, err, "%s", moved.text);
        if (*listed == NULL)
            return false;
    }
    return true;
}
