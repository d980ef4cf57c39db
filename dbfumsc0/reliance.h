/*
 * A LASTSCAN delete takes SDEPs because some SCANCOPY has them. So that file is kept if a scan
 * replaces it before they are deleted, and does not deliver them again. Once they are deleted it is
 * taken to have been processed, unless the new scan is empty, as when the whole job is run again.
 */
#ifndef DBFUMSC0_RELIANCE_H
#define DBFUMSC0_RELIANCE_H

#include "step/dedb/sdep_job.h"

/* Comes once the job has its tasks, and before `copy` is published. */
bool reliance_protect(const struct sdep_job *job, struct publication *publication,
                      const struct file *copy, struct error *err);

#endif
