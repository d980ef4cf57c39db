#include "step/dd_value.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "io/path.h"

/* A (+n) that the step has not yet created. Its value points to these texts. */
struct new_generation {
    struct new_generation *next;
    const char *name; /* of the DD; NULL once the file is the step's own */
    const char *base;
    uint64_t number;
    size_t size; /* of each text */
    char *path;
    char *label;
};

static void name_generation(struct new_generation *generation)
{
    generation->path[0] = generation->label[0] = '\0';
    text_append(generation->path, generation->size, "%s.G%04" PRIu64 "V00", generation->base,
                generation->number);
    text_append(generation->label, generation->size, "%s (%s)", generation->name, generation->path);
}

static const char *add_generation(struct step *step, const char *name, const char *base,
                                  uint64_t number, struct error *err)
{
    const size_t size = strlen(name) + strlen(base) + sizeof " (.G18446744073709551615V00)";
    struct new_generation *added = arena_allocate(&step->arena, sizeof *added + 2 * size, err);
    const char *kept = added != NULL ? arena_print(&step->arena, err, "%s", name) : NULL;
    if (kept == NULL)
        return NULL;
    char *texts = (char *)(added + 1);
    *added = (struct new_generation){step->new_generations, kept, base, number, size, texts,
                                     texts + size};
    name_generation(added);
    step->new_generations = added;
    return added->path;
}

static struct new_generation *new_generation_of(const struct step *step,
                                                const struct dd_value *value)
{
    struct new_generation *generation = step->new_generations;
    while (generation != NULL && generation->path != value->path)
        generation = generation->next;
    return generation != NULL && generation->name != NULL ? generation : NULL;
}

bool dd_pass_taken_generation(struct step *step, const struct dd_value *value)
{
    struct new_generation *generation = new_generation_of(step, value);
    bool has_moved = false;
    for (; generation != NULL && path_exists(generation->path); has_moved = true) {
        generation->number++;
        name_generation(generation);
    }
    return has_moved;
}

void dd_keep_generation(struct step *step, const struct dd_value *value)
{
    struct new_generation *generation = new_generation_of(step, value);
    if (generation != NULL)
        generation->name = NULL;
}

/* The number in "base.G0001V00", or 0 for any other name. */
static uint64_t generation_number(const char *name, const char *base)
{
    size_t length = strlen(base);
    if (strncmp(name, base, length) != 0 || !text_starts_with(name + length, ".G"))
        return 0;
    const char *digits = name + length + 2;
    size_t count = strspn(digits, "0123456789");
    return count >= 4 && count <= 9 && text_equal(digits + count, "V00")
               ? strtoull(digits, NULL, 10)
               : 0;
}

static uint64_t newest_below(const struct directory *directory, const char *base, uint64_t limit)
{
    uint64_t newest = 0;
    for (size_t i = 0; i < directory->count; i++) {
        uint64_t number = generation_number(directory->names[i], base);
        if (number < limit)
            newest = larger(newest, number);
    }
    return newest;
}

/* What the step itself has made does not count, however late a DD is first asked for. */
static uint64_t first_new_generation(const struct step *step, const char *base)
{
    uint64_t first = UINT64_MAX;
    for (const struct new_generation *made = step->new_generations; made != NULL; made = made->next)
        if (text_equal(made->base, base))
            first = smaller(first, made->number);
    return first;
}

static const char *find_generation(struct step *step, const char *name, const char *base,
                                   long relative, struct error *err)
{
    struct directory directory;
    struct path folder = path_directory(base);
    if (!directory_read(&directory, folder.text, &step->arena, err))
        return NULL;
    uint64_t number = newest_below(&directory, path_name(base), first_new_generation(step, base));
    for (long back = relative; back < 0 && number > 0; back++)
        number = newest_below(&directory, path_name(base), number);
    if (relative <= 0 && number == 0) {
        error_set(err, MSG_DD_VALUE,
                  "%s has no generation %ld" HINT
                  "generations are files named like base.G0001V00; (+1) makes the next",
                  base, relative);
        return NULL;
    }
    return relative > 0 ? add_generation(step, name, base, number + (uint64_t)relative, err)
                        : arena_print(&step->arena, err, "%s.G%04" PRIu64 "V00", base, number);
}

/* An exact name wins. A member that does not exist has its exact name too, as an output needs. */
static const char *find_member(struct step *step, const char *library, const char *member,
                               struct error *err)
{
    struct directory directory;
    const char *exact = arena_print(&step->arena, err, "%s/%s", library, member);
    if (exact == NULL || path_exists(exact))
        return exact;
    if (!directory_read(&directory, library, &step->arena, err))
        return NULL;
    const char *found = NULL;
    for (size_t i = 0; i < directory.count; i++) {
        if (!name_is_member(directory.names[i], member))
            continue;
        if (found != NULL) {
            error_set(err, MSG_DD_VALUE,
                      "member %s of %s could be %s or %s" HINT "name the file itself", member,
                      library, found, directory.names[i]);
            return NULL;
        }
        found = directory.names[i];
    }
    return found != NULL ? arena_print(&step->arena, err, "%s/%s", library, found) : exact;
}

static const char *find_path(struct step *step, const char *name, const char *text,
                             struct error *err)
{
    const char *opening = strrchr(text, '(');
    if (opening == NULL || opening == text || text[strlen(text) - 1] != ')' || path_exists(text))
        return text;
    const char *base = arena_copy(&step->arena, text, (size_t)(opening - text), err);
    const char *inner = arena_copy(&step->arena, opening + 1, strlen(opening) - 2, err);
    if (base == NULL || inner == NULL)
        return NULL;

    uint64_t distance = 0;
    bool has_sign = inner[0] == '+' || inner[0] == '-';
    if (text_to_number(inner + has_sign, &distance) && distance <= 9999 &&
        (has_sign || distance == 0))
        return find_generation(step, name, base, inner[0] == '-' ? -(long)distance : (long)distance,
                               err);
    bool is_member = text_is_name(inner, strlen(inner)) && (inner[0] < '0' || inner[0] > '9');
    return is_member ? find_member(step, base, inner, err) : text;
}

bool dd_resolve_value(struct step *step, const char *name, const char *text, struct dd_value *value,
                      struct error *err)
{
    *value = (struct dd_value){.kind = DD_PATH};
    if (text_equal(text, "-"))
        value->kind = DD_STANDARD;
    else if (text_find_word("DUMMY NULLFILE", text) >= 0 && (text[0] < 'a' || !path_exists(text)))
        value->kind = DD_DUMMY;
    else
        value->path = find_path(step, name, text, err);

    if (value->kind == DD_PATH && value->path == NULL) {
        error_locate(err, "%s (%s)", name, text);
        return false;
    }
    const struct new_generation *generation = new_generation_of(step, value);
    value->label = generation != NULL ? generation->label
                                      : arena_print(&step->arena, err, "%s (%s)", name,
                                                    value->path != NULL ? value->path : text);
    return value->label != NULL;
}

bool dd_is_standard_output(const struct dd_value *value)
{
    return value->kind == DD_STANDARD ||
           (value->kind == DD_PATH && path_descriptor(value->path) == STANDARD_OUTPUT);
}
