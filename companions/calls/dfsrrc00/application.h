/* Loading the program, entering it, and getting control back however it ends. */
#ifndef DFSRRC00_APPLICATION_H
#define DFSRRC00_APPLICATION_H

#include "calls.h"

struct application {
    struct module *module;
    module_function *entry;
    bool takes_array; /* ims_main, rather than an argument for each PCB */
};

bool application_load(struct application *application, struct step *step, const char *name,
                      struct error *err);
/* Returns true if the program ended normally. By then its files have been closed or flushed. */
bool application_run(const struct application *application, struct step *step,
                     struct batch_region *region, int *return_code, struct error *err);

#endif
