/*
 * What a job does with files whose replacement would lose data. It replaces them all the same, as
 * it was told to, but the commit renames each, by adding KEPT_MARK and the time. The option
 * `discards` turns this off.
 */
#ifndef DD_KEEP_H
#define DD_KEEP_H

#include "dd/table.h"
#include "io/publish.h"

#define KEPT_MARK ".kept-"

/*
 * `loss` is the warning. It is given if the files that these shadows replace come to be kept, or,
 * where there are no such files, if the step succeeds.
 */
bool dd_keep_replaced(struct dd_table *dds, struct publication *publication,
                      const struct file *const *shadows, size_t count, const struct error *loss,
                      struct error *err);

/* The table remembers each, for a report at the end. */
struct loss {
    enum message_id id;
    const char *text;
    const char *hint;
    const char **paths; /* under which its files are to be kept */
    size_t path_count;
};

struct losses {
    const char *suffix; /* one for the whole step, so that a pattern finds its files */
    struct loss *list;
    size_t count;
};

#endif
