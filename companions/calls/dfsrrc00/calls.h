/* From a program's argument list to a DL/I call, and back to its PCB. */
#ifndef DFSRRC00_CALLS_H
#define DFSRRC00_CALLS_H

#include "cobol.h"
#include "dli/dli.h"
#include "masks.h"

#include <stdarg.h>

struct batch_region {
    const char *program;
    struct dli *dli;
    struct masks masks;
    struct cobol cobol;
    bool has_called_restart;
    uint64_t calls;
};

enum language { LANGUAGE_COBOL, LANGUAGE_C };

/* `status` is as ctdli returns it. */
bool region_call(struct batch_region *region, enum language language, const void *first,
                 va_list rest, int *status, struct error *err);

#endif
