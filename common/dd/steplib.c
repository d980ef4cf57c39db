#include "dd/steplib.h"

#include "base/text.h"
#include "dd/dd.h"
#include "io/path.h"

#include <string.h>

static bool is_module(const char *file_name, const char *name)
{
    return name_is_member(file_name, name) && text_equal(file_name + strlen(name), ".so");
}

/* Leaves `path` empty if the library lacks the module. */
static bool search_library(struct dd_table *dds, const char *library, const char *name,
                           struct path *path, struct error *err)
{
    /* The slash keeps the dynamic loader from a search of its own. */
    if (!path_is_directory(library))
        return !is_module(path_name(library), name) ||
               path_format(path, err, "%s/%s", path_directory(library).text, path_name(library));
    struct directory directory;
    if (!directory_read(&directory, library, dds->arena, err))
        return false;
    for (size_t i = 0; i < directory.count; i++)
        if (is_module(directory.names[i], name))
            return path_format(path, err, "%s/%s", library, directory.names[i]);
    return true;
}

bool steplib_locate(struct dd_table *dds, const char *name, struct path *path, struct error *err)
{
    const struct dd *steplib = NULL;
    path->text[0] = '\0';
    if (!dd_find(dds, "STEPLIB", &steplib, err))
        return false;
    for (size_t i = 0; steplib != NULL && i < steplib->count && path->text[0] == '\0'; i++)
        if (steplib->values[i].kind == DD_PATH &&
            !search_library(dds, steplib->values[i].path, name, path, err))
            return false;
    return true;
}

bool steplib_find(struct dd_table *dds, const char *name, const char *symbol,
                  module_function **function, struct error *err)
{
    struct path path;
    *function = NULL;
    if (!steplib_locate(dds, name, &path, err))
        return false;
    if (path.text[0] == '\0')
        return true;
    *function = module_load(path.text, symbol, err);
    return *function != NULL;
}
