/*
 * Keeps files whose replacement would lose data. The job replaces such a file as it was told to,
 * but the commit renames the old one, by adding KEPT_MARK, the time and a random number. The option
 * `discards` turns this off.
 */
#ifndef DD_KEEP_H
#define DD_KEEP_H

#include "dd/table.h"
#include "io/publish.h"

#define KEPT_MARK ".kept-"

/*
 * Has the publication keep the files that these shadows replace. The table stores the warning
 * `loss`, for its owner to issue at the end: if the files were indeed kept, or, where there were no
 * old files, if the job succeeded.
 */
bool dd_keep_replaced(struct dd_table *dds, struct publication *publication,
                      const struct file *const *shadows, size_t count, const struct error *loss,
                      struct error *err);

/* One call of dd_keep_replaced. */
struct loss {
    enum message_id id;
    const char *text;
    const char *hint;
    const char **paths; /* under which its files are to be kept */
    size_t path_count;
};

struct losses {
    const char *suffix; /* one for the whole job, so that one pattern matches all its files */
    struct loss *list;
    size_t count;
};

#endif
