/*
 * Finds the source of a DBD or PSB by name.
 *
 * Opening the library only lists its files. A search first tries the files that are named after the
 * definition, and only if none defines it does it look into all the others. In each of those
 * passes, the first value of the IMS DD that has a match wins, and two equally good matches in it
 * are an error. A file is identified by its first statement, and the result is remembered; only a
 * PSB, whose name comes last, is read further. Errors in a file are reported only if it is the one
 * that is wanted.
 */
#include "schema/library.h"

#include "base/text.h"
#include "io/file.h"
#include "io/path.h"
#include "schema/dbd_compile.h"
#include "schema/macro.h"
#include "schema/psb_compile.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* How much of a file is read to identify it: whole cards, and more than any opening comments. */
#define HEADING_SIZE ((size_t)80 * 800)
/* A PSB gives its name last. */
#define WHOLE_PSB_SIZE (HEADING_SIZE * 400)

enum source_kind { SOURCE_UNSEEN, SOURCE_DBD, SOURCE_PSB, SOURCE_UNREADABLE };

struct source {
    const char *path;
    size_t dd_index; /* which value of the IMS DD it came from */
    enum source_kind kind;
    const char *defines; /* the names after NAME=, blank-separated, or the one after PSBNAME= */
    bool is_fully_read;  /* a PSB has been searched for its PSBGEN */
};

struct wanted {
    const char *name;
    enum source_kind kind;
};

static const struct {
    const char *word;
    const char *extension;
    enum message_id not_found;
} KINDS[] = {
    [SOURCE_DBD] = {"DBD", ".dbd", MSG_DBD_NOT_FOUND},
    [SOURCE_PSB] = {"PSB", ".psb", MSG_PSB_NOT_FOUND},
};

struct cached_dbd {
    struct cached_dbd *next;
    const struct dbd *dbd;
    const char *path; /* NULL for one that was added */
};

struct library {
    struct dd_table *dds;
    const struct sink *sink;
    const struct dd *dd;
    struct source *sources;
    size_t source_count;
    struct cached_dbd *compiled;
};

static bool add_source(struct library *library, const char *path, size_t dd_index,
                       struct error *err)
{
    library->sources = arena_extend(library->dds->arena, library->sources, library->source_count,
                                    sizeof *library->sources, err);
    if (path == NULL || library->sources == NULL)
        return false;
    library->sources[library->source_count++] =
        (struct source){.path = path, .dd_index = dd_index, .defines = ""};
    return true;
}

static bool list_sources(struct library *library, size_t dd_index, struct error *err)
{
    struct arena *arena = library->dds->arena;
    const char *path = library->dd->values[dd_index].path;
    if (path == NULL || !path_is_directory(path))
        return path == NULL || !path_exists(path) || add_source(library, path, dd_index, err);
    struct directory directory;
    if (!directory_read(&directory, path, arena, err))
        return false;
    for (size_t i = 0; i < directory.count; i++)
        if (!add_source(library, arena_print(arena, err, "%s/%s", path, directory.names[i]),
                        dd_index, err))
            return false;
    return true;
}

struct library *library_open(struct dd_table *dds, const struct sink *sink, struct error *err)
{
    struct library *library = arena_allocate(dds->arena, sizeof *library, err);
    if (library == NULL || !dd_find_at_home(dds, "IMS", &library->dd, err))
        return NULL;
    library->dds = dds;
    library->sink = sink;
    for (size_t dd_index = 0; library->dd != NULL && dd_index < library->dd->count; dd_index++)
        if (!list_sources(library, dd_index, err))
            return NULL;
    return library;
}

bool library_add(struct library *library, const struct dbd *dbd, struct error *err)
{
    struct cached_dbd *entry = arena_allocate(library->dds->arena, sizeof *entry, err);
    if (entry == NULL)
        return false;
    *entry = (struct cached_dbd){library->compiled, dbd, NULL};
    library->compiled = entry;
    return true;
}

static bool read_start(const char *path, size_t size, struct arena *arena, struct deck *deck,
                       struct error *err)
{
    struct file_status status;
    struct file file = {0};
    struct buffer raw = {0};
    bool ok = path_get_status(path, &status) && status.is_regular &&
              file_open(&file, path, FILE_READ, path, err) &&
              file_read_rest(&file, size, &raw, err);
    buffer_truncate(&raw, size);
    ok = ok && deck_parse(&raw, path, arena, deck, err);
    file_close(&file);
    buffer_free(&raw);
    return ok;
}

static void note_definition(struct dd_table *dds, struct source *source,
                            const struct statement *statement, struct error *err)
{
    if (text_find_word("PCB PSBGEN", statement->operation) >= 0)
        source->kind = SOURCE_PSB;
    bool is_dbd = source->kind != SOURCE_PSB && text_equal(statement->operation, "DBD");
    if (!is_dbd && !text_equal(statement->operation, "PSBGEN"))
        return;
    const struct value *names = operands_get(&statement->operands, is_dbd ? "NAME" : "PSBNAME");
    char defines[MAX_SHARED_INDEXES * NAME_SIZE + 1] = "";
    for (size_t i = 0; i < value_count(names); i++)
        text_append(defines, sizeof defines, "%s ", value_item(names, i)->text);
    const char *kept = arena_print(dds->arena, err, "%s", defines);
    if (kept != NULL && defines[0] != '\0') {
        source->kind = is_dbd ? SOURCE_DBD : SOURCE_PSB;
        source->defines = kept;
    }
}

/*
 * Learns what a file defines. The first call reads one statement; a second call, for a PSB, reads
 * on to PSBGEN. Errors in the file are ignored. Only lack of memory or a signal fails the call.
 */
static bool read_definition(struct library *library, struct source *source, struct error *err)
{
    source->is_fully_read = source->kind == SOURCE_PSB;
    if (!source->is_fully_read)
        source->kind = SOURCE_UNREADABLE;
    struct arena arena = {0};
    struct error fault = {0};
    struct statement statement;
    struct macro_reader reader = {
        .dds = library->dds, .sink = library->sink, .arena = &arena, .path = source->path};
    bool goes_on = read_start(source->path, source->is_fully_read ? WHOLE_PSB_SIZE : HEADING_SIZE,
                              &arena, &reader.sources[0].deck, &fault);
    while (goes_on) {
        enum macro_outcome outcome = macro_next(&reader, &statement, &fault);
        if (outcome == MACRO_STATEMENT)
            note_definition(library->dds, source, &statement, &fault);
        goes_on = source->is_fully_read && outcome != MACRO_END && source->defines[0] == '\0' &&
                  !error_is_fatal(&fault);
    }
    arena_free(&arena);
    if (!error_is_fatal(&fault))
        return true;
    *err = fault;
    return false;
}

static bool identify(struct library *library, struct source *source, enum source_kind wanted,
                     struct error *err)
{
    if (source->kind == SOURCE_UNSEEN && !read_definition(library, source, err))
        return false;
    return wanted != SOURCE_PSB || source->kind != SOURCE_PSB || source->is_fully_read ||
           read_definition(library, source, err);
}

/* Lower is better. A backup such as NAME.dbd.old gives way to NAME or NAME.dbd. */
enum rank { RANK_PLAIN_NAME, RANK_OTHER_EXTENSION, RANK_OTHER_NAME, RANK_NONE };

static enum rank rank_by_file_name(const struct source *source, struct wanted wanted)
{
    const char *file_name = path_name(source->path);
    if (!name_is_member(file_name, wanted.name))
        return RANK_OTHER_NAME;
    const char *extension = file_name + strlen(wanted.name);
    return extension[0] == '\0' || strcasecmp(extension, KINDS[wanted.kind].extension) == 0
               ? RANK_PLAIN_NAME
               : RANK_OTHER_EXTENSION;
}

static bool is_broken(const struct source *source, struct wanted wanted)
{
    return source->kind == SOURCE_UNREADABLE ||
           (source->kind == wanted.kind && source->defines[0] == '\0');
}

struct search {
    const struct source *best;
    const struct source *duplicate; /* another source of the same rank, or NULL */
    enum rank rank;
};

static bool search_sources(struct library *library, struct wanted wanted, bool by_file_name,
                           struct search *search, struct error *err)
{
    for (struct source *source = library->sources;
         source < library->sources + library->source_count; source++) {
        enum rank rank = rank_by_file_name(source, wanted);
        if (by_file_name != (rank != RANK_OTHER_NAME) ||
            (search->best != NULL && source->dd_index != search->best->dd_index))
            continue;
        if (!identify(library, source, wanted.kind, err))
            return false;
        /*
         * A broken NAME.dbd counts as a match, so that its errors are reported. Otherwise an old
         * copy such as NAME.dbd.old would be used silently.
         */
        bool is_meant =
            is_broken(source, wanted)
                ? rank == RANK_PLAIN_NAME && strchr(path_name(source->path), '.') != NULL
                : source->kind == wanted.kind && text_find_word(source->defines, wanted.name) >= 0;
        if (!is_meant || rank > search->rank)
            continue;
        *search = rank < search->rank ? (struct search){source, NULL, rank}
                                      : (struct search){search->best, source, rank};
    }
    return true;
}

/*
 * When nothing defines the name, finds a broken file that is named after it. Compiling that file
 * gives the user its errors, which say more than "not found".
 */
static const struct source *find_broken(const struct library *library, struct wanted wanted)
{
    const char *other = KINDS[wanted.kind == SOURCE_DBD ? SOURCE_PSB : SOURCE_DBD].extension;
    for (const struct source *source = library->sources;
         source < library->sources + library->source_count; source++)
        if (is_broken(source, wanted) && rank_by_file_name(source, wanted) != RANK_OTHER_NAME &&
            !path_is_directory(source->path) &&
            strcasecmp(path_name(source->path) + strlen(wanted.name), other) != 0)
            return source;
    return NULL;
}

/* Sets `source` to NULL if there is none. */
static bool find_source(struct library *library, struct wanted wanted, const struct source **source,
                        struct error *err)
{
    struct search search = {.rank = RANK_NONE};
    if (!search_sources(library, wanted, true, &search, err) ||
        (search.best == NULL && !search_sources(library, wanted, false, &search, err)))
        return false;
    if (search.best != NULL && search.duplicate != NULL)
        return fail(err, MSG_DBD_AMBIGUOUS, "IMS has two sources for %s %s: %s and %s",
                    KINDS[wanted.kind].word, wanted.name, search.best->path,
                    search.duplicate->path);
    *source = search.best != NULL ? search.best : find_broken(library, wanted);
    return true;
}

/* Compiles a DBD if `dbd` is not NULL, else a PSB. */
static bool compile(struct dd_table *dds, const struct sink *sink, const struct source *source,
                    const struct dbd **dbd, const struct psb **psb, struct error *err)
{
    struct dd_value value = {DD_PATH, source->path,
                             arena_print(dds->arena, err, "IMS (%s)", source->path)};
    struct diagnostics *diagnostics =
        value.label != NULL ? allocate(sizeof *diagnostics, err) : NULL;
    if (diagnostics == NULL)
        return false;
    if (dbd != NULL)
        *dbd = dbd_compile(dds, sink, &value, diagnostics);
    else
        *psb = psb_compile(dds, sink, &value, diagnostics);
    bool ok = diagnostics_check(diagnostics, err);
    free(diagnostics);
    return ok;
}

bool library_find_dbd(struct library *library, const char *name, const struct dbd **dbd,
                      struct error *err)
{
    for (const struct cached_dbd *entry = library->compiled; entry != NULL; entry = entry->next) {
        *dbd = entry->dbd;
        if (dbd_has_name(*dbd, name))
            return true;
    }
    *dbd = NULL;
    const struct source *source = NULL;
    const struct dbd *compiled = NULL;
    if (!find_source(library, (struct wanted){name, SOURCE_DBD}, &source, err))
        return false;
    if (source == NULL)
        return true;
    if (!compile(library->dds, library->sink, source, &compiled, NULL, err) ||
        !library_add(library, compiled, err))
        return false;
    library->compiled->path = source->path;
    if (dbd_has_name(compiled, name))
        *dbd = compiled;
    return true;
}

const char *library_source_of(const struct library *library, const struct dbd *dbd)
{
    const struct cached_dbd *entry = library->compiled;
    while (entry != NULL && entry->dbd != dbd)
        entry = entry->next;
    assert(entry != NULL);
    return entry->path;
}

static void set_not_found(const struct library *library, struct wanted wanted, struct error *err)
{
    char places[sizeof err->text / 2] = "";
    for (const struct dd_value *value = library->dd->values;
         value < library->dd->values + library->dd->count; value++)
        text_append(places, sizeof places, "%s%s%s", places[0] != '\0' ? ", " : "", value->label,
                    value->path == NULL || path_exists(value->path) ? ""
                                                                    : ", which does not exist");
    error_set(err, KINDS[wanted.kind].not_found, "no source defines %s %s in %s",
              KINDS[wanted.kind].word, wanted.name, places);

    struct nearest nearest = {.wanted = wanted.name};
    for (size_t i = 0; i < library->source_count; i++)
        if (library->sources[i].kind == wanted.kind)
            nearest_offer(&nearest, library->sources[i].defines);
    if (nearest_is_close(&nearest))
        error_set_hint(err,
                       "put its source in a directory of the IMS DD; the nearest name there is %s",
                       nearest.best);
}

const struct dbd *library_require_dbd(struct library *library, const char *name, struct error *err)
{
    const struct dbd *dbd = NULL;
    if (!library_find_dbd(library, name, &dbd, err))
        return NULL;
    if (dbd == NULL && dd_require_at_home(library->dds, "IMS", err) != NULL)
        set_not_found(library, (struct wanted){name, SOURCE_DBD}, err);
    return dbd;
}

const struct psb *library_require_psb(struct library *library, const char *name, struct error *err)
{
    const struct wanted wanted = {name, SOURCE_PSB};
    const struct source *source = NULL;
    const struct psb *psb = NULL;
    if (!find_source(library, wanted, &source, err) ||
        (source != NULL && !compile(library->dds, library->sink, source, NULL, &psb, err)))
        return NULL;
    if (psb != NULL && text_equal(psb->name, name))
        return psb;
    if (dd_require_at_home(library->dds, "IMS", err) != NULL)
        set_not_found(library, wanted, err);
    return NULL;
}
