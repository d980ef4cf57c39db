/* One area that is to be formatted: its files, whether they may be replaced, and its size. */
#ifndef DBFUMIN0_TARGET_H
#define DBFUMIN0_TARGET_H

#include "control.h"
#include "database/definition.h"
#include "database/lineage/displacement.h"
#include "io/publish.h"
#include "recon/area_copies.h"

/* IBM's return codes, which tell in which stage the run failed. */
enum {
    RC_PARAMETERS = 4,
    RC_DEFINITION = 8,
    RC_DATA_SET = 12,
    RC_FORMATTING = 16,
    RC_SYSPRINT = 20
};

enum size_origin { SIZE_BY_DEFAULT, SIZE_BY_FILE, SIZE_BY_OPTION };

struct target {
    struct definition definition;
    struct layout layout;
    struct area_copies copies;
    struct file *files[MAX_REGISTERED_COPIES]; /* the shadows, which the publication owns */
    bool is_registered;
    bool needs_recovery;
    bool discards_data;
    char old_codepage[CODEPAGE_NAME_SIZE]; /* empty unless the area was formatted before */
    enum size_origin size_origin;
    struct header header;
    struct succession succession;
};

static inline const char *target_name(const struct target *target)
{
    return target->layout.sets[0].dd;
}

/*
 * Finds and locks the files of an area whose definition and layout are set, checks that they may be
 * replaced, and plans the new header. A failure raises the step's return code.
 */
bool target_prepare(struct step *step, const struct format_control *control, struct target *target,
                    struct publication *publication, struct error *err);

/* Within a change to RECON, records that the area is new and that all its copies are available. */
bool target_record(struct recon *recon, const struct target *target, struct error *err);

#endif
