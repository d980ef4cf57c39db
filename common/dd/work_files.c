#include "dd/work_files.h"

#include "io/path.h"

#include <stdio.h>

bool dd_find_work_directories(struct dd_table *dds, struct sort_plan *plan, struct error *err)
{
    for (unsigned number = 0; number < 100 && plan->directory_count < SORT_MAX_DIRECTORIES;
         number++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "SORTWK%02u", number);
        const struct dd *dd = NULL;
        if (!dd_find(dds, name, &dd, err))
            return false;
        /* Converted jobs name files here, as z/OS needs; only a directory means something to us. */
        if (dd != NULL && dd->values[0].kind == DD_PATH && path_is_directory(dd->values[0].path))
            plan->directories[plan->directory_count++] = dd->values[0].path;
    }
    if (plan->directory_count == 0) {
        /* /tmp comes last, since it is often memory. */
        const char *usual = path_is_directory("/var/tmp") ? "/var/tmp" : "/tmp";
        plan->directories[plan->directory_count++] =
            dds->options.temporary_directory != NULL ? dds->options.temporary_directory : usual;
    }
    return true;
}

struct sort *dd_open_sort(struct dd_table *dds, uint64_t memory, struct error *err)
{
    struct sort_plan plan = {.memory = memory};
    return dd_find_work_directories(dds, &plan, err) ? sort_open(&plan, err) : NULL;
}

bool dd_open_scratch(struct dd_table *dds, struct file *file, struct error *err)
{
    struct sort_plan plan = {0};
    const char *label = dd_find_work_directories(dds, &plan, err)
                            ? arena_print(dds->arena, err, "a work file in %s", plan.directories[0])
                            : NULL;
    return label != NULL && file_open_temporary(file, plan.directories[0], label, err);
}
