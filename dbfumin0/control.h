/* What CONTROL, SYSIN and the command line ask for. */
#ifndef DBFUMIN0_CONTROL_H
#define DBFUMIN0_CONTROL_H

#include "step/step.h"
#include "text/cards.h"

struct named_area {
    char name[NAME_SIZE];
    struct place place;
};

struct format_control {
    char database[NAME_SIZE];
    bool has_dbd_statement;
    bool takes_all;
    struct named_area *areas; /* each once; in the step's arena */
    size_t area_count;
    bool says_active;
    bool says_shadow;
    uint64_t size; /* --size, or 0 */
    bool is_forced;
};

/* Also settles the DEDB's name, and lets a DBD statement overrule DBRC=N in the PARM. */
bool control_read(struct step *step, struct format_control *control, struct error *err);

bool control_selects(const struct format_control *control, const char *area);

#endif
