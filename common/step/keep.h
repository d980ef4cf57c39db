/*
 * What a step does with files whose replacement would lose data. It replaces them all the same, as
 * it was told to. But the commit renames each, by adding KEPT_MARK and the time, and at its end the
 * step names them and raises its return code to 4. --force turns all of this off.
 */
#ifndef STEP_KEEP_H
#define STEP_KEEP_H

#include "io/publish.h"
#include "step/step.h"

#define KEPT_MARK ".kept-"

/*
 * `loss` is the warning. It is given if the files that these shadows replace come to be kept, or,
 * where there are no such files, if the step succeeds.
 */
bool step_keep(struct step *step, struct publication *publication,
               const struct file *const *shadows, size_t count, const struct error *loss,
               struct error *err);

/* For the step itself. */
void step_report_kept(struct step *step, bool has_succeeded);

#endif
