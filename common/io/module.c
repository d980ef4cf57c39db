#include "io/module.h"

#include "io/file.h"
#include "io/path.h"

#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

static struct module *open_object(const char *path, int scope, enum message_id id,
                                  struct error *err)
{
    struct module *module = dlopen(path, RTLD_NOW | scope);
    if (module == NULL)
        error_set(err, id, "cannot load STEPLIB (%s): %s", path, dlerror());
    return module;
}

struct module *module_open(const char *path, struct error *err)
{
    return open_object(path, RTLD_GLOBAL, MSG_PROGRAM_NOT_FOUND, err);
}

module_function *module_find(struct module *module, const char *symbol)
{
    /* ISO C has no cast from an object pointer to a function pointer. */
    void *address = dlsym(module, symbol);
    module_function *function = NULL;
    memcpy(&function, &address, sizeof function);
    return function;
}

module_function *module_find_hidden(const char *symbol)
{
    return module_find(RTLD_NEXT, symbol);
}

module_function *module_load(const char *path, const char *symbol, struct error *err)
{
    struct module *module = open_object(path, RTLD_LOCAL, MSG_EXIT_ROUTINE, err);
    if (module == NULL)
        return NULL;
    module_function *function = module_find(module, symbol);
    if (function == NULL) {
        error_set(err, MSG_EXIT_ROUTINE, "STEPLIB (%s) has no function %s", path, symbol);
        dlclose(module);
    }
    return function;
}

bool module_holds(module_function *function, const void *address)
{
    void *known = NULL;
    memcpy(&known, &function, sizeof known);
    Dl_info first;
    Dl_info second;
    return dladdr(known, &first) != 0 && dladdr(address, &second) != 0 &&
           first.dli_fbase == second.dli_fbase;
}

void module_execute_sibling(const char *name, char **argv, struct error *err)
{
    struct path own;
    struct path sibling;
    if (!path_resolve(&own, "/proc/self/exe", "the running program", err) ||
        !path_format(&sibling, err, "%s/%s", path_directory(own.text).text, name))
        return;
    char *own_name = argv[0];
    argv[0] = sibling.text;
    execv(sibling.text, argv);
    argv[0] = own_name;
    system_failure(err, "run", sibling.text);
}
