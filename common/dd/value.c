#include "dd/value.h"

#include "base/bytes.h"
#include "base/text.h"
#include "io/file.h"
#include "io/path.h"
#include "io/publish.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A (+n). Its dd_value points to `path` and `label`, which are rewritten if the number changes. */
struct new_generation {
    struct new_generation *next;
    const char *name; /* of the DD */
    const char *base;
    uint64_t number;
    size_t size; /* of each text */
    char *path;
    char *label;
    bool is_created; /* so its number no longer moves */
};

static void name_generation(struct new_generation *generation)
{
    generation->path[0] = generation->label[0] = '\0';
    text_append(generation->path, generation->size, "%s.G%04" PRIu64 "V00", generation->base,
                generation->number);
    text_append(generation->label, generation->size, "%s (%s)", generation->name, generation->path);
}

static const char *add_generation(struct dd_table *dds, const char *name, const char *base,
                                  uint64_t number, struct error *err)
{
    const size_t size = strlen(name) + strlen(base) + sizeof " (.G18446744073709551615V00)";
    struct new_generation *added = arena_allocate(dds->arena, sizeof *added + 2 * size, err);
    const char *kept = added != NULL ? arena_print(dds->arena, err, "%s", name) : NULL;
    if (kept == NULL)
        return NULL;
    char *texts = (char *)(added + 1);
    *added = (struct new_generation){dds->new_generations, kept, base, number, size, texts,
                                     texts + size,         false};
    name_generation(added);
    dds->new_generations = added;
    return added->path;
}

static struct new_generation *new_generation_of(const struct dd_table *dds,
                                                const struct dd_value *value)
{
    struct new_generation *generation = dds->new_generations;
    while (generation != NULL && generation->path != value->path)
        generation = generation->next;
    return generation != NULL && !generation->is_created ? generation : NULL;
}

bool dd_skip_taken_generation(struct dd_table *dds, const struct dd_value *value)
{
    struct new_generation *generation = new_generation_of(dds, value);
    bool has_moved = false;
    for (; generation != NULL && path_exists(generation->path); has_moved = true) {
        generation->number++;
        name_generation(generation);
    }
    return has_moved;
}

void dd_fix_new_generation(struct dd_table *dds, const struct dd_value *value)
{
    struct new_generation *generation = new_generation_of(dds, value);
    if (generation != NULL)
        generation->is_created = true;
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

static const char *find_generation(struct dd_table *dds, const char *name, const char *base,
                                   long relative, struct error *err)
{
    struct directory directory;
    struct path folder = path_directory(base);
    /* A job that died may have committed a generation that is not yet in its place. */
    const char *prefix = arena_print(dds->arena, err, "%s.G", base);
    if (prefix == NULL || !published_settle_all(prefix, err) ||
        !directory_read(&directory, folder.text, dds->arena, err))
        return NULL;
    uint64_t number = newest_below(&directory, path_name(base), UINT64_MAX);
    for (long back = relative; back < 0 && number > 0; back++)
        number = newest_below(&directory, path_name(base), number);
    if (relative <= 0 && number == 0) {
        error_set(err, MSG_DD_VALUE,
                  "%s has no generation %ld" HINT
                  "generations are files named like base.G0001V00; (+1) makes the next",
                  base, relative);
        return NULL;
    }
    return relative > 0 ? add_generation(dds, name, base, number + (uint64_t)relative, err)
                        : arena_print(dds->arena, err, "%s.G%04" PRIu64 "V00", base, number);
}

/*
 * A file with exactly the member's name comes first, and then one that differs in case or
 * extension. If there is neither, this gives the exact name, for an output to create.
 */
static const char *find_member(struct dd_table *dds, const char *library, const char *member,
                               struct error *err)
{
    struct directory directory;
    const char *exact = arena_print(dds->arena, err, "%s/%s", library, member);
    if (exact == NULL || path_exists(exact))
        return exact;
    if (!directory_read(&directory, library, dds->arena, err))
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
    return found != NULL ? arena_print(dds->arena, err, "%s/%s", library, found) : exact;
}

/* The last opening parenthesis of "base(inner)", or NULL for a text of any other form. */
static const char *find_opening(const char *text)
{
    const char *opening = strrchr(text, '(');
    return opening != text && opening != NULL && text[strlen(text) - 1] == ')' ? opening : NULL;
}

/* Reads the "(0)", "(+n)" or "(-n)" that ends a text. */
static bool read_relative(const char *opening, long *relative)
{
    const bool has_sign = opening[1] == '+' || opening[1] == '-';
    const char *digits = opening + 1 + has_sign;
    const size_t count = strspn(digits, "0123456789");
    *relative = strtol(opening + 1, NULL, 10);
    return count > 0 && text_equal(digits + count, ")") && *relative >= -9999 &&
           *relative <= 9999 && (has_sign || *relative == 0);
}

bool dd_names_generation(const char *text)
{
    const char *opening = find_opening(text);
    long relative = 0;
    return opening != NULL && read_relative(opening, &relative);
}

static const char *find_path(struct dd_table *dds, const char *name, const char *text,
                             struct error *err)
{
    const char *opening = find_opening(text);
    long relative = 0;
    if (opening == NULL || path_exists(text))
        return text;

    const char *base = arena_copy(dds->arena, text, (size_t)(opening - text), err);
    const char *inner = arena_copy(dds->arena, opening + 1, strlen(opening) - 2, err);
    if (base == NULL || inner == NULL)
        return NULL;
    if (read_relative(opening, &relative))
        return find_generation(dds, name, base, relative, err);
    bool is_member = text_is_name(inner, strlen(inner)) && (inner[0] < '0' || inner[0] > '9');
    return is_member ? find_member(dds, base, inner, err) : text;
}

bool dd_resolve_value(struct dd_table *dds, const char *name, const char *text,
                      struct dd_value *value, struct error *err)
{
    *value = (struct dd_value){.kind = DD_PATH};
    /* A file that exists takes precedence over "dummy" in lower case, but never over "DUMMY". */
    if (text_equal(text, "-"))
        value->kind = DD_STANDARD;
    else if (text_find_word("DUMMY NULLFILE", text) >= 0 && (text[0] < 'a' || !path_exists(text)))
        value->kind = DD_DUMMY;
    else
        value->path = find_path(dds, name, text, err);

    if (value->kind == DD_PATH && value->path == NULL) {
        error_locate(err, "%s (%s)", name, text);
        return false;
    }
    const struct new_generation *generation = new_generation_of(dds, value);
    value->label = generation != NULL ? generation->label
                                      : arena_print(dds->arena, err, "%s (%s)", name,
                                                    value->path != NULL ? value->path : text);
    return value->label != NULL;
}

bool dd_is_standard_output(const struct dd_value *value)
{
    return value->kind == DD_STANDARD ||
           (value->kind == DD_PATH && path_descriptor(value->path) == STANDARD_OUTPUT);
}
