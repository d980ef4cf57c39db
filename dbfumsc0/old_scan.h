/*
 * Protects the file that SCANCOPY replaces.
 *
 * A LASTSCAN delete removes SDEPs on the grounds that some SCANCOPY holds them. So the old file is
 * kept (dd/keep.h) if it has SDEPs that still await that delete, and that the new scan does not
 * deliver again. Once they have been deleted, the old file is assumed to have been processed. The
 * exception is a new scan that is empty, which suggests that the whole job has been run twice.
 */
#ifndef DBFUMSC0_OLD_SCAN_H
#define DBFUMSC0_OLD_SCAN_H

#include "step/dedb/sdep_job.h"

/*
 * Also tags `copy` with its ranges (recon/scans.h). The job has its tasks, and `copy` is not
 * published yet.
 */
bool old_scan_protect(const struct sdep_job *job, struct publication *publication,
                      const struct file *copy, struct error *err);

#endif
