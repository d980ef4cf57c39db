#include "cobol.h"

#include "base/text.h"
#include "dd/dd.h"

#include <ctype.h>
#include <signal.h>
#include <stdlib.h>

enum { NUMERIC_TYPES = 0x10, TYPE_CLASS = 0xF0, STANDARD_SIGNALS = 32 };

/* Subprograms that are called by name are looked for in STEPLIB first. */
static bool set_library_path(struct step *step, struct error *err)
{
    const struct dd *steplib = dd_require(&step->dds, "STEPLIB", err);
    if (steplib == NULL)
        return false;
    const char *list = getenv("COB_LIBRARY_PATH");
    for (size_t i = steplib->count; i > 0; i--) {
        const char *path = steplib->values[i - 1].path;
        if (path == NULL)
            continue;
        list = arena_print(&step->arena, err, "%s%s%s", path, list != NULL ? ":" : "",
                           list != NULL ? list : "");
        if (list == NULL)
            return false;
    }
    return list == NULL || setenv("COB_LIBRARY_PATH", list, 1) == 0 ||
           system_failure(err, "set", "COB_LIBRARY_PATH");
}

/* The runtime's handlers would turn a signal into a small exit status, which looks like success. */
static void initialize_without_handlers(const struct cobol *cobol)
{
    struct sigaction before[STANDARD_SIGNALS] = {0};
    for (int i = 1; i < STANDARD_SIGNALS; i++)
        sigaction(i, NULL, &before[i]);
    cobol->initialize(0, NULL);
    for (int i = 1; i < STANDARD_SIGNALS; i++)
        sigaction(i, &before[i], NULL);
}

bool cobol_start(struct cobol *cobol, struct step *step, struct module *module, struct error *err)
{
    *cobol = (struct cobol){
        .initialize = (void (*)(int, char **))module_find(module, "cob_init"),
        .tidy = (int (*)(void))module_find(module, "cob_tidy"),
        .argument_count = (int (*)(void))module_find(module, "cob_get_num_params"),
        .argument_type = (int (*)(int))module_find(module, "cob_get_param_type"),
        .argument_number = (long long (*)(int))module_find(module, "cob_get_s64_param"),
    };
    if (cobol->initialize == NULL)
        return true;
    if (cobol->tidy == NULL || cobol->argument_count == NULL || cobol->argument_type == NULL ||
        cobol->argument_number == NULL)
        return fail(err, MSG_PROGRAM_NOT_FOUND,
                    "the program's COBOL runtime cannot describe the arguments of a call" HINT
                    "build it with GnuCOBOL 3 or later");
    if (!set_library_path(step, err))
        return false;
    initialize_without_handlers(cobol);
    return true;
}

int64_t cobol_fullword(const struct cobol *cobol, int number, const uint8_t *bytes)
{
    return (cobol->argument_type(number) & TYPE_CLASS) == NUMERIC_TYPES
               ? cobol->argument_number(number)
               : (int32_t)get32(bytes);
}

void cobol_symbol(char *symbol, size_t size, const char *name)
{
    text_copy(symbol, size, isdigit((unsigned char)name[0]) ? "_" : "");
    for (; *name != '\0'; name++) {
        if (isalnum((unsigned char)*name))
            text_append(symbol, size, "%c", *name);
        else
            text_append(symbol, size, "_%02X", (unsigned)*name);
    }
}
