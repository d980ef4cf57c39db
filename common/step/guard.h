/*
 * The output_guard (dd/table.h) of a step. It refuses an output that would replace a backup which
 * RECON has, and recognizes an unload or a SCANCOPY that is the only copy of its data. A program
 * that makes such checks itself is exempt from them: see `rewrites_backups` and `scan_output`.
 *
 * Private to step/.
 */
#ifndef STEP_GUARD_H
#define STEP_GUARD_H
#include "step/step.h"

struct output_guard step_guard(struct step *step);

#endif
